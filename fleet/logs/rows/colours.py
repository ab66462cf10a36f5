"""Rows whose colour tells their state. Colour counts only where a legend gives it a meaning."""

import colorsys
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from analysis.messages import Message, gettext_noop
from fleet.logs.layout.table import Table
from fleet.logs.options import ReadOptions
from fleet.logs.results import Choice, Question
from fleet.logs.rows.state_columns import StateColumn
from fleet.logs.rows.table_reader import TableReader
from fleet.logs.values.cells import Cell, fold, text_of
from fleet.logs.values.states import State, likely_state

_LABELS = {
    "red": gettext_noop("Red rows"),
    "orange": gettext_noop("Orange rows"),
    "yellow": gettext_noop("Yellow rows"),
    "green": gettext_noop("Green rows"),
    "blue": gettext_noop("Blue rows"),
    "purple": gettext_noop("Purple or pink rows"),
    "grey": gettext_noop("Grey rows"),
    "plain": gettext_noop("Rows with no colour"),
}
_HUES = (
    (15, "red"),
    (42, "orange"),
    (70, "yellow"),
    (170, "green"),
    (255, "blue"),
    (340, "purple"),
    (360, "red"),
)
_WORDS = {
    "red": r"\bred\b|แดง",
    "orange": r"\b(?:orange|amber)\b|ส้ม",
    "yellow": r"\byellow\b|เหลือง",
    "green": r"\bgreen\b|เขียว",
    "blue": r"\bblue\b|สีฟ้า|น้ำเงิน",
    "purple": r"\b(?:purple|pink)\b|ม่วง|ชมพู",
    "grey": r"\bgr[ae]y\b|สีเทา",
    "": r"\b(?:highlight\w*|shaded|shading|colou?r(?:ed|s)?)\b|แถบสี|ระบายสี|ไฮไล|แรเงา|มีสี",
}
_ANY_WORD = re.compile("|".join(_WORDS.values()))
_EXPLAINS = re.compile(
    r"[=:→]| - |\b(?:means?|are|is|rows?|cells?|text|font|denotes?|indicates?|shows?)\b|คือ|หมายถึง|แทน|แสดง|สี"
)
_IGNORE = Choice("ignore", Message("ignore", gettext_noop("Colour does not say whether a unit failed")))
_MOST_ROWS_SEARCHED = 200


def colour_name(rgb: str) -> str:
    hue, saturation, _ = colorsys.rgb_to_hsv(*(int(rgb[at : at + 2], 16) / 255 for at in (0, 2, 4)))
    return "grey" if saturation < 0.06 else next(name for most, name in _HUES if hue * 360 <= most)


def states_by_colour(
    reader: TableReader, options: ReadOptions, states: Sequence[State | None]
) -> dict[int, State]:
    """By place, for the rows whose state nothing else tells."""
    table = reader.table
    if options.answers.get("colours") or all(state not in (None, State.REMOVED) for state in states):
        return {}
    rgbs = _row_colours(table)
    legend = list(_legend(table, set(rgbs) - {""}))
    if not legend:
        return {}
    names = _names(set(rgbs))
    column = StateColumn("colour", "colour", "", [names[rgb] for rgb in rgbs], options.answers)
    places = [place for place, state in enumerate(states) if state in (None, State.REMOVED)]
    answers = {name: column.answer(name) for name in names.values()}
    asked = [place for place in places if not answers[names[rgbs[place]]]]
    if asked and (len(names) > 1 or not table.grid.marks.has_colours):
        reader.questions.append(_question(table, column, asked, legend, len(names) > 1))
    return {place: state for place in places if (state := answers[names[rgbs[place]]])}


def _row_colours(table: Table) -> list[str]:
    """Each row's commonest colour, leaving aside what colours a whole column."""
    colours = table.grid.marks.colours
    if not colours:
        return [""] * len(table)
    width = range(len(table.grid.columns))
    rows = [
        {each for each in colours.get(table.number(place), ()) if each[0] in width}
        for place in range(len(table))
    ]
    everywhere = set.intersection(*rows) if rows else set()
    counts = [Counter(rgb for _, rgb in sorted(row - everywhere)) for row in rows]
    return [count.most_common(1)[0][0] if count else "" for count in counts]


def _names(rgbs: set[str]) -> dict[str, str]:
    names = {rgb: colour_name(rgb) if rgb else "plain" for rgb in rgbs}
    counts = Counter(names.values())
    return {rgb: name if counts[name] == 1 else f"{name}-{rgb}" for rgb, name in names.items()}


def _legend(table: Table, in_use: set[str]) -> Iterator[tuple[str, str]]:
    """A colour's name, or "" for any, with the words about it: in words, or beside a sample of the colour."""
    grid, layout = table.grid, table.layout
    last = table.indices[-1] if table.indices else 0
    outside = [*range(layout.header_indices.stop), *range(last + 1, len(grid))][:_MOST_ROWS_SEARCHED]
    beside = [
        column
        for column, header in enumerate(layout.headers)
        if not header or re.search("legend|key|สัญลักษณ์", header.lower())
    ]
    spots = [(index, range(len(grid.columns))) for index in outside]
    figures = table.column(table.figure)
    spots += [
        (index, range(len(grid.columns)))
        for index, cell in zip(table.indices[-10:], figures[-10:], strict=True)
        if cell == "" and index == last
    ]
    for index, columns in [
        *spots,
        *((index, beside) for index in table.indices[:_MOST_ROWS_SEARCHED] if beside),
    ]:
        words = " ".join(text for column in columns if (text := text_of(grid.columns[column][index])))
        text = fold(words)
        is_header = index in layout.header_indices
        if (
            _ANY_WORD.search(text)
            and (_meaning(text) or (_EXPLAINS.search(text) and in_use))
            and (not is_header or "=" in text)
        ):
            for clause in re.split(r"[,;]", words):
                yield from (
                    (name, clause.strip()) for name, word in _WORDS.items() if re.search(word, fold(clause))
                )
        elif words and not is_header and (index > layout.header_indices.stop or _meaning(text)):
            samples = {
                rgb
                for column, rgb in grid.marks.colours.get(grid.numbers[index], ())
                if column in columns or columns is not beside
            }
            is_total = any(map(str.isdigit, text)) and not _meaning(text)
            yield from ((colour_name(rgb), words) for rgb in sorted(samples & in_use) if not is_total)


def _meaning(text: str) -> State | None:
    bare = _EXPLAINS.sub(" ", _ANY_WORD.sub(" ", fold(text)))
    return likely_state(bare.strip()) or next(
        filter(None, map(likely_state, re.findall(r"\S{4,}", bare))), None
    )


def _question(
    table: Table, column: StateColumn, places: list[int], legend: list[tuple[str, str]], has_colours: bool
) -> Question:
    words = {"legend": "; ".join(dict.fromkeys(text for _, text in legend))[:200]}
    if not has_colours:
        template = gettext_noop(
            "The sheet says “%(legend)s”, but this file keeps no colours that can be read. "
            "Send the workbook itself, or add a column with F or S."
        )
        return Question("colours", Message("colours-lost", template, words), (_IGNORE,), table.grid.name)
    suggested: dict[Cell, str] = {}
    for name in set(map(str, column.cells)) - {"plain"}:
        said = (_meaning(text) for colour, text in legend if name.startswith(colour))
        if state := next(filter(None, said), None):
            suggested[name] = "suspended" if state is State.REACHED_INTERVAL else state.value
    suggested = {
        name: state for name, state in suggested.items() if state in ("failed", "suspended", "installed")
    }
    if suggested and "failed" not in suggested.values():
        suggested["plain"] = "failed"
    values = tuple(
        each._replace(label=Message(each.text, _LABELS[each.text.partition("-")[0]]))
        for each in column.asked_values(places, suggested)
    )
    template = gettext_noop("The sheet says “%(legend)s”. Say what each colour of its rows means.")
    return Question(
        "colours", Message("colours", template, words), (_IGNORE,), table.grid.name, values=values
    )
