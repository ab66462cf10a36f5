"""What a workbook shows besides its values: hidden and struck cells, colours, errors, formulas with no value.

Calamine gives none of these. This runs in the child process, so it imports nothing of the project. Each
function gives, by sheet name, the arguments of `grid.Marks`.
"""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from typing import IO, Any, BinaryIO
from xml.etree import ElementTree
from xml.parsers import expat

NO_VALUE = "="
MOST_COLOURED_CELLS = 200_000
_CHUNK_BYTES = 4_000_000
_MOST_REPEATS = 20_000  # LibreOffice repeats a blank row's style to the sheet's end
_ODS_ERROR = re.compile(r"#\S+|Err:\d+")
_Style = tuple[bool, list[str]]  # whether it is struck, and its colours


class SheetMarks:
    def __init__(self) -> None:
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()
        self.struck: dict[int, list[int]] = defaultdict(list)
        self.colours: dict[int, list[tuple[int, str]]] = defaultdict(list)
        self.faults: dict[int, dict[int, str]] = defaultdict(dict)
        self.room = MOST_COLOURED_CELLS

    def style(self, row: int, column: int, style: _Style, is_filled: bool = True) -> None:
        if style[0] and is_filled:
            self.struck[row].append(column)
        if style[1] and self.room > 0:
            self.colours[row] += [(column, rgb) for rgb in style[1]]
            self.room -= 1

    def arguments(self) -> dict[str, Any]:
        return {
            "hidden_rows": self.hidden_rows,
            "hidden_columns": self.hidden_columns,
            "struck": dict(self.struck),
            "colours": dict(self.colours) if self.room > 0 else {},
            "has_colours": self.room > 0,
            "faults": dict(self.faults),
        }


def marks_of(file: BinaryIO) -> dict[str, dict[str, Any]]:
    file.seek(0)
    if file.read(2) != b"PK":
        file.seek(0)
        found = _of_xls(file.read())
    else:
        with zipfile.ZipFile(file) as archive:
            names = archive.namelist()
            found = (
                _of_xlsx(archive)
                if "xl/workbook.xml" in names
                else _of_ods(archive)
                if "content.xml" in names
                else {}
            )
    return {name: marks.arguments() for name, marks in found.items()}


def _colours(fill: str | None, font: str | None) -> list[str]:
    """White paper and black or grey letters are no colours."""
    is_grey = not font or font[:2] == font[2:4] == font[4:]
    return [rgb.upper() for rgb in (fill, None if is_grey else font) if rgb and rgb.upper() != "FFFFFF"]


def _xml(archive: zipfile.ZipFile, name: str) -> ElementTree.Element:
    return (
        ElementTree.fromstring(archive.read(name))
        if name in archive.namelist()
        else ElementTree.Element("none")
    )


def _of_xlsx(archive: zipfile.ZipFile) -> dict[str, SheetMarks]:
    workbook, styles = _xml(archive, "xl/workbook.xml"), _xlsx_styles(archive)
    targets = {each.get("Id"): each.get("Target", "") for each in _xml(archive, "xl/_rels/workbook.xml.rels")}
    # Libraries that cannot calculate write 0 for every formula, and ask Excel to do it on opening.
    uncalculated = any(each.get("fullCalcOnLoad") in ("1", "true") for each in workbook.iterfind("{*}calcPr"))
    found = {}
    for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
        target = next((targets.get(value, "") for key, value in sheet.items() if key.endswith("}id")), "")
        path = posixpath.normpath(posixpath.join("xl", target)).lstrip("/")
        if path in archive.namelist():
            with archive.open(path) as xml:
                found[sheet.get("name", "")] = _xlsx_sheet(xml, styles, uncalculated)
    return found


def _xlsx_styles(archive: zipfile.ZipFile) -> dict[bytes, _Style]:
    """Those that strike or colour, by number."""
    sheet = _xml(archive, "xl/styles.xml")
    scheme = _xml(archive, "xl/theme/theme1.xml").iterfind(".//{*}clrScheme/*/*")
    theme = [each.get("lastClr") or each.get("val", "") for each in scheme]
    theme[:4] = [theme[at] for at in (1, 0, 3, 2)] if len(theme) > 3 else []  # styles count light before dark

    def rgb(colour: ElementTree.Element | None) -> str | None:
        if colour is None:
            return None
        if (indexed := colour.get("indexed")) is not None:
            from xlrd.formatting import excel_default_palette_b8 as palette

            at = int(indexed) - 8 if int(indexed) >= 8 else int(indexed)
            return bytes(palette[at]).hex() if at < len(palette) else None
        at = int(colour.get("theme", len(theme)))
        text = theme[at] if at < len(theme) else colour.get("rgb", "")[-6:]
        if text.upper() == "FFFFFF" and float(colour.get("tint", 0)) < 0:
            return "D9D9D9"
        return text if re.fullmatch("[0-9A-Fa-f]{6}", text) else None

    fonts = [
        (
            any(each.get("val") not in ("0", "false") for each in font.iterfind("{*}strike")),
            rgb(font.find("{*}color")),
        )
        for font in sheet.iterfind("{*}fonts/{*}font")
    ]
    fills = [
        rgb(fill.find("{*}patternFill[@patternType='solid']/{*}fgColor"))
        for fill in sheet.iterfind("{*}fills/{*}fill")
    ]
    styles = {}
    for number, each in enumerate(sheet.iterfind("{*}cellXfs/{*}xf")):
        is_struck, font = fonts[int(each.get("fontId", 0))]
        colours = _colours(fills[int(each.get("fillId", 0))], font)
        if is_struck or colours:
            styles[b"%d" % number] = is_struck, colours
    return styles


def _whole_rows(xml: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while chunk := xml.read(_CHUNK_BYTES):
        rows, end, rest = (rest + chunk).rpartition(b"row>")
        yield rows + end
    yield rest


def _column_index(letters: bytes) -> int:
    index = 0
    for letter in letters:
        index = 26 * index + letter - 64
    return index - 1


def _xlsx_sheet(xml: IO[bytes], styles: dict[bytes, _Style], uncalculated: bool) -> SheetMarks:
    """By patterns, and only in pieces that have something to find: a parser would double the reading time."""
    marks, prefix = SheetMarks(), b""
    zeros: list[tuple[int, int]] = []
    for count, piece in enumerate(_whole_rows(xml)):
        if count == 0 and (found := re.search(rb"<(\w+:)worksheet", piece[:2000])):
            prefix = found[1]
        cell = b"<" + prefix + rb'c (?=[^>]*?\br="([A-Z]+)(\d+)")'
        if b"hidden=" in piece:
            _xlsx_hidden(piece, prefix, marks)
        wanted = [number for number, style in styles.items() if style[0] or marks.room > 0]
        if len(wanted) < 20:
            wanted = [number for number in wanted if b' s="%s"' % number in piece]
        if wanted:
            styled = cell + rb'(?=[^>]*?\bs="(' + b"|".join(wanted) + rb')")[^>]*?(/?)>'
            for letters, row, number, is_empty in re.findall(styled, piece):
                marks.style(int(row), _column_index(letters), styles[number], not is_empty)
        if b't="e"' in piece:
            error = cell + rb'(?=[^>]*?\bt="e")[^>]*(?<!/)>(?:<[^>]*>[^<]*){0,3}?<' + prefix + rb"v>([^<]*)"
            for letters, row, text in re.findall(error, piece):
                marks.faults[_column_index(letters)][int(row)] = text.decode(errors="replace")[:20]
        if b"<" + prefix + b"f" in piece:
            formula = (
                cell
                + rb"([^>]*)>\s*<"
                + prefix
                + rb"f\b(?:[^>]*/>|[^>]*>[^<]*<[^>]*>)\s*(?:<"
                + prefix
                + rb"v>([^<]*))?"
            )
            for letters, row, attributes, value in re.findall(formula, piece):
                if not value and b't="str"' not in attributes:
                    marks.faults[_column_index(letters)][int(row)] = NO_VALUE
                elif value == b"0" and uncalculated:
                    zeros.append((_column_index(letters), int(row)))
                else:
                    uncalculated = False
    for column, number in zeros if uncalculated else ():
        marks.faults[column][number] = NO_VALUE
    return marks


def _xlsx_hidden(piece: bytes, prefix: bytes, marks: SheetMarks) -> None:
    for tag, attributes in re.findall(
        b"<" + prefix + rb'(row|col)( [^>]*\bhidden="(?:1|true)"[^>]*)>', piece
    ):
        values = dict(re.findall(rb' (r|min|max)="(\d{1,7})"', attributes))
        if tag == b"row" and b"r" in values:
            marks.hidden_rows.add(int(values[b"r"]))
        elif b"min" in values and b"max" in values:
            marks.hidden_columns.update(range(int(values[b"min"]) - 1, int(values[b"max"])))


class _OdsReader:
    def __init__(self) -> None:
        self.found: dict[str, SheetMarks] = {}
        self.marks = SheetMarks()
        self.styles: dict[str, dict[str, str]] = {}
        self.style: dict[str, str] = {}
        self.column_styles: list[str] = []
        self.rows, self.column = range(1, 1), 0
        self.error_at: tuple[int, int] | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        is_hidden = attributes.get("table:visibility", "visible") != "visible"
        across = min(int(attributes.get("table:number-columns-repeated", 1)), _MOST_REPEATS)
        if tag == "style:style":
            self.style = self.styles.setdefault(attributes.get("style:name", ""), {})
        elif tag in ("style:text-properties", "style:table-cell-properties"):
            self.style.update(attributes)
        elif tag == "table:table":
            self.marks = self.found.setdefault(attributes.get("table:name", ""), SheetMarks())
            self.column_styles, self.rows = [], range(1, 1)
        elif tag == "table:table-column":
            if is_hidden:
                self.marks.hidden_columns.update(
                    range(len(self.column_styles), len(self.column_styles) + across)
                )
            self.column_styles += [attributes.get("table:default-cell-style-name", "")] * across
        elif tag == "table:table-row":
            self.rows = range(
                self.rows.stop, self.rows.stop + int(attributes.get("table:number-rows-repeated", 1))
            )
            self.column = 0
            self.marks.hidden_rows.update(self.rows[:_MOST_REPEATS] if is_hidden else ())
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.cell(attributes, across)
            self.column += across

    def cell(self, attributes: dict[str, str], across: int) -> None:
        is_filled = "office:value-type" in attributes
        place = self.column, self.rows.start
        self.error_at = place if attributes.get("calcext:value-type") == "error" else None
        if "table:formula" in attributes and not is_filled and "calcext:value-type" not in attributes:
            self.error_at = place
            self.marks.faults[self.column][self.rows.start] = NO_VALUE
        inherited = self.column_styles[self.column] if self.column < len(self.column_styles) else ""
        style = self.styles.get(attributes.get("table:style-name", inherited))
        if style and (is_filled or across * len(self.rows) == 1):
            fill, font = (style.get(name, "") for name in ("fo:background-color", "fo:color"))
            colours = _colours(
                *(text[1:] if re.fullmatch("#[0-9a-fA-F]{6}", text) else None for text in (fill, font))
            )
            is_struck = style.get("style:text-line-through-style", "none") != "none"
            for row in self.rows[:_MOST_REPEATS] if is_struck or colours else ():
                for column in range(self.column, self.column + across):
                    self.marks.style(row, column, (is_struck, colours), is_filled)

    def paragraph(self, text: str) -> None:
        if self.error_at and text.strip():
            column, row = self.error_at
            self.marks.faults[column].pop(row, None)
            if _ODS_ERROR.fullmatch(text):
                self.marks.faults[column][row] = text


def _of_ods(archive: zipfile.ZipFile) -> dict[str, SheetMarks]:
    reader, parser = _OdsReader(), expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = reader.start, reader.paragraph
    with archive.open("content.xml") as xml:
        parser.ParseFile(xml)
    return reader.found


def _of_xls(content: bytes) -> dict[str, SheetMarks]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )

    def rgb(index: int) -> str | None:
        return bytes(book.colour_map[index]).hex() if book.colour_map.get(index) else None

    styles = []
    for each in book.xf_list:
        font, fill = book.font_list[each.font_index], each.background
        shade = rgb(fill.pattern_colour_index) if fill.fill_pattern == 1 else None
        styles.append((bool(font.struck_out), _colours(shade, rgb(font.colour_index))))
    found = {}
    for name in book.sheet_names():
        sheet, marks = book.sheet_by_name(name), SheetMarks()
        marks.hidden_rows = {row + 1 for row, each in sheet.rowinfo_map.items() if each.hidden}
        marks.hidden_columns = {column for column, each in sheet.colinfo_map.items() if each.hidden}
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    marks.faults[column][row + 1] = xlrd.error_text_from_code.get(cell.value, "#VALUE!")
                if cell.ctype != xlrd.XL_CELL_EMPTY:
                    marks.style(row + 1, column, styles[cell.xf_index], cell.ctype != xlrd.XL_CELL_BLANK)
        found[name] = marks
        book.unload_sheet(name)
    return found


def has_password(file: BinaryIO) -> bool:
    """Calamine says so only of a file that it opens by name."""
    file.seek(0)
    content = file.read()
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            manifest = "META-INF/manifest.xml"
            return manifest in archive.namelist() and b"encryption-data" in archive.read(manifest)
    # An encrypted xlsx is a stream of this name. An xls has the record FilePass just after its first.
    after_first_record = rb"\x09\x08\x10\x00\x00\x06\x05\x00.{12}(?:\x86\x00\x00\x00)?\x2f\x00"
    return "EncryptedPackage".encode("utf-16-le") in content or bool(
        re.search(after_first_record, content, re.DOTALL)
    )
