"""What the user has told the reader. Stored with an upload, so that it is read the same way again."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from typing import Any, Self

from analysis.messages import InputError, Message, gettext_noop
from fleet.logs.fields import AgeSum, Field, SheetKind
from fleet.logs.values.periods import Period
from fleet.logs.values.units import UNITS

EVERY_SHEET = "*"  # Excel forbids this character in a sheet's name

ANSWERS: dict[str, tuple[str, ...]] = {
    "decimal_mark": ("point", "comma"),
    "date_order": ("day-first", "month-first"),
    "unit": (*UNITS, "years"),
    "blank_parts": ("list", "as-above"),
}
# The choices for `ReadOptions.answers`, by the start of the key. What follows its colon says of what.
LAYOUT_ANSWERS: dict[str, tuple[str, ...]] = {
    "state": ("failed", "suspended", "installed", "left-out"),  # state:COLUMN:VALUE; any column if blank
    "column": ("unused", *Field),  # column:COLUMN
    "kind": tuple(SheetKind),  # kind:SHEET; without it, as remembered
    "age": tuple(AgeSum),  # age:SHEET
    "age_format": ("decimal", "hours-minutes"),  # age_format:COLUMN; any column without it
    "age_unit": ("interval", "header"),
    "blank_ages": ("since-new", "as-written"),
    "struck_rows": ("list", "use"),
    "hidden_rows": ("use", "list"),
    "colours": ("ignore",),
}
# Those that are offered where the encoding is in doubt. `ReadOptions.encoding` takes any other too.
CODE_PAGES = {
    "cp874": gettext_noop("Thai (cp874)"),
    "cp1252": gettext_noop("Western (cp1252)"),
    "gb18030": gettext_noop("Simplified Chinese (gb18030)"),
    "cp950": gettext_noop("Traditional Chinese (cp950)"),
    "cp932": gettext_noop("Japanese (cp932)"),
    "euc-jp": gettext_noop("Japanese (euc-jp)"),
    "cp949": gettext_noop("Korean (cp949)"),
    "cp1251": gettext_noop("Cyrillic (cp1251)"),
}


def _check_answer(key: str, value: str | None) -> None:
    choices = ANSWERS.get(key) or LAYOUT_ANSWERS.get(key.partition(":")[0], ())
    if value is not None and value not in choices:
        template = gettext_noop("“%(value)s” is not a choice for %(key)s. Choose from: %(choices)s.")
        values = {"value": value, "key": key, "choices": ", ".join(choices)}
        raise InputError(Message("bad-answer", template, values))


@dataclass(frozen=True)
class SheetMapping:
    """How to read one sheet. Whatever is left out is recognised from the sheet.

    A column is its index from 0, its header's text or its letter; None means no column.
    """

    columns: Mapping[Field, int | str | None] = field(default_factory=dict)
    header_row: int | None = None  # as the spreadsheet numbers it; 0 for a sheet with no header
    kind: SheetKind | None = None
    unit: str | None = None  # of this sheet's bare ages with no interval
    recognise_others: bool = False  # whether fields absent from `columns` are still looked for
    age_sum: AgeSum | None = None
    answers: Mapping[str, str] = field(default_factory=dict)  # as ReadOptions.answers, which outrank these

    def __post_init__(self) -> None:
        _check_answer("unit", self.unit)

    def to_json(self) -> dict[str, Any]:
        columns = {str(name): column for name, column in self.columns.items()}
        named = {"kind": self.kind and self.kind.value, "age_sum": self.age_sum and self.age_sum.value}
        return {**asdict(self), "columns": columns, **named}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        return cls(
            columns={Field(name): column for name, column in stored.get("columns", {}).items()},
            header_row=stored.get("header_row"),
            kind=SheetKind(stored["kind"]) if stored.get("kind") else None,
            unit=stored.get("unit"),
            recognise_others=stored.get("recognise_others", False),
            age_sum=AgeSum(stored["age_sum"]) if stored.get("age_sum") else None,
            answers=dict(stored.get("answers", {})),
        )


@dataclass(frozen=True)
class Correction:
    """Text to read in place of one cell. The field need not have a column in the sheet."""

    sheet: str
    row: int
    field: Field
    value: str


@dataclass(frozen=True)
class ReadOptions:
    encoding: str | None = None
    decimal_mark: str | None = None  # this and the next three take the values in ANSWERS
    date_order: str | None = None
    unit: str | None = None
    blank_parts: str | None = None
    sheets: tuple[str, ...] = ()  # read only these
    mappings: Mapping[str, SheetMapping] = field(default_factory=dict)  # by sheet name, or EVERY_SHEET
    remembered: Mapping[str, SheetMapping] = field(default_factory=dict)  # by Sheet.signature
    corrections: tuple[Correction, ...] = ()
    as_of: date | None = None  # for installed units whose sheet gives no date
    today: date | None = None  # settles two-digit years; store it, so that they stay settled
    period: Period | None = None  # that the removals cover; it corrects the title's
    keep_titled_period: bool = False  # `period` is only for a log whose title has none
    survivors: bool = False  # the file was sent as survivors: a row is a failure only if it says so
    answers: Mapping[str, str] = field(default_factory=dict)  # to the questions in LAYOUT_ANSWERS

    def __post_init__(self) -> None:
        for key in ANSWERS:
            _check_answer(key, getattr(self, key))
        for key, value in self.answers.items():
            _check_answer(key, value)

    def answered(self, key: str, value: str) -> Self:
        """These options, with a Question's `key` settled by the `value` of one of its choices."""
        if key != "encoding":
            _check_answer(key, value)
        is_own = key == "encoding" or key in ANSWERS
        answer: dict[str, Any] = {key: value} if is_own else {"answers": {**self.answers, key: value}}
        return replace(self, **answer)

    def to_json(self) -> dict[str, Any]:
        return {
            "encoding": self.encoding,
            **{key: getattr(self, key) for key in ANSWERS},
            "sheets": list(self.sheets),
            "mappings": {name: mapping.to_json() for name, mapping in self.mappings.items()},
            "remembered": {name: mapping.to_json() for name, mapping in self.remembered.items()},
            "corrections": [{**asdict(each), "field": str(each.field)} for each in self.corrections],
            "as_of": self.as_of.isoformat() if self.as_of else None,
            "today": self.today.isoformat() if self.today else None,
            "period": [day.isoformat() for day in self.period] if self.period else None,
            "keep_titled_period": self.keep_titled_period,
            "survivors": self.survivors,
            "answers": dict(self.answers),
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        def mappings(key: str) -> dict[str, SheetMapping]:
            return {name: SheetMapping.from_json(each) for name, each in stored.get(key, {}).items()}

        def day(key: str) -> date | None:
            return date.fromisoformat(stored[key]) if stored.get(key) else None

        answers: dict[str, Any] = {key: stored.get(key) for key in ANSWERS}
        return cls(
            encoding=stored.get("encoding"),
            sheets=tuple(stored.get("sheets", ())),
            mappings=mappings("mappings"),
            remembered=mappings("remembered"),
            corrections=tuple(
                Correction(each["sheet"], each["row"], Field(each["field"]), each["value"])
                for each in stored.get("corrections", ())
            ),
            as_of=day("as_of"),
            today=day("today"),
            period=Period(*map(date.fromisoformat, stored["period"])) if stored.get("period") else None,
            keep_titled_period=stored.get("keep_titled_period", False),
            survivors=stored.get("survivors", False),
            answers=dict(stored.get("answers", {})),
            **answers,
        )
