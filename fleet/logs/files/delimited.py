"""CSV, TSV and pasted cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, zip_longest

from analysis.messages import InputError, Message, gettext_noop
from fleet.logs import limits
from fleet.logs.export_layout import unprotect_text
from fleet.logs.files.grid import CHUNK_ROWS, Grid, Progress
from fleet.logs.values.cells import each_distinct

_DELIMITERS = "\t;,|"
_DECLARED = re.compile(rb'"?sep=([\t;,|])"?[\t;,|]*(?:\r\n|\r|\n)', re.IGNORECASE)
_LONGEST_LINE = 131_072  # the csv module's own limit on a cell
_MOST_LINES_IN_A_CELL = 200


def read_delimited(utf8: bytes, progress: Progress) -> Grid:
    declared = _DECLARED.match(utf8)
    if declared:
        utf8 = utf8[declared.end() :]  # Excel does not count this line as a row
    utf8 = utf8.replace(b"\r\r\n", b"\n")  # Windows line ends, translated twice
    grid = Grid(delimiter=declared[1].decode() if declared else _find_delimiter(utf8))
    stream = io.BytesIO(utf8)
    numbered = enumerate(_records(_lines(stream), grid.delimiter), 1)
    while chunk := list(islice(numbered, CHUNK_ROWS)):
        limits.check_table_size(chunk[-1][0] // 2, 0, 0)  # every other line may be blank
        filled = [(number, cells) for number, cells in chunk if "".join(cells).strip()]
        grid.lengths += [len(cells) for _, cells in filled]
        columns = list(zip_longest(*(cells for _, cells in filled), fillvalue=""))
        while columns and not any(columns[-1]):
            columns.pop()
        grid.extend([number for number, _ in filled], [each_distinct(each, _clean) for each in columns])
        progress(1 if stream.closed else stream.tell() / len(utf8))
    return grid


def _clean(cell: str) -> str:
    return unprotect_text(cell.strip())


def _lines(stream: io.BytesIO) -> Iterator[str]:
    with io.TextIOWrapper(stream, encoding="utf-8", errors="replace") as text:
        while line := text.readline(_LONGEST_LINE):
            if len(line) == _LONGEST_LINE:
                template = gettext_noop(
                    "The file has a line of more than %(limit)s characters, so it is not a table. "
                    "Use an Excel workbook or a CSV file."
                )
                raise InputError(Message("line-too-long", template, {"limit": f"{_LONGEST_LINE:,}"}))
            yield line


def _records(lines: Iterator[str], delimiter: str) -> Iterator[list[str]]:
    """Like csv.reader, except that a stray quotation mark cannot swallow the rows below it."""
    waiting: list[str] = []  # lines looked at but not used, the next one last
    width = 0

    def next_line() -> str:
        return waiting.pop() if waiting else next(lines, "")

    while line := next_line():
        cells = _split([line], delimiter) if '"' in line else line.rstrip("\n").split(delimiter)
        taken = [line]
        while cells is None and len(taken) < _MOST_LINES_IN_A_CELL and (more := next_line()):
            taken.append(more)
            cells = _split(taken, delimiter) if '"' in more else None
        whole_rows = (
            len(taken) > 1 and width > 1 and all(each.count(delimiter) >= width - 1 for each in taken)
        )
        if cells is None or whole_rows:
            waiting.extend(reversed(taken[1:]))
            cells = _split_with_stray_quote(line, delimiter)
        if len(cells) > limits.MAX_COLUMNS:
            limits.check_table_size(0, len(cells), 0)
        width = len(cells) if len(cells) > 1 else width
        yield cells


def _split(lines: list[str], delimiter: str) -> list[str] | None:
    """The cells of one record, or None if a quoted cell is still open at its end."""
    reader = csv.reader([*lines, ""], delimiter=delimiter, skipinitialspace=True)
    try:
        cells = next(reader)
    except csv.Error:
        return None
    return cells if reader.line_num == len(lines) else None


def _split_with_stray_quote(line: str, delimiter: str) -> list[str]:
    line = line.rstrip("\n")
    mark = re.escape(delimiter)
    cells = re.findall(rf'{mark}(?:"((?:[^"]|"")+)"(?={mark}|$)|([^{mark}]*))', delimiter + line)
    return [within.replace('""', '"') or bare for within, bare in cells]


def _find_delimiter(utf8: bytes) -> str:
    """The one that parts the most lines alike. Decimal commas lose, because the header has none."""
    sample = utf8[:65_536].decode(errors="ignore")
    sample = re.sub(r'(?<![^\t;,|\r\n ])"(?:[^"]|""){0,2000}"', "q", sample)
    lines = [line for line in re.split(r"[\r\n]+", sample)[:200] if line.strip()]

    def evenness(delimiter: str) -> float:
        counts = Counter(line.count(delimiter) for line in lines)
        counts.pop(0, None)
        if not counts:
            return 0
        # A tab or semicolon on most lines is no accident, whereas commas abound in names and numbers.
        return (counts.total() + max(counts.values())) * (1 if delimiter in ",|" else 1.5)

    best = max(_DELIMITERS, key=evenness)
    if not evenness(best):
        return ","
    one_column = (
        best == "," and "," not in lines[0] and all(re.fullmatch(r"[\d.,\s]+", each) for each in lines[1:])
    )
    return "\t" if one_column else best
