"""What reading a log gives. Things that come by the million are tuples, to keep them small."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from itertools import repeat
from typing import Any, NamedTuple

from analysis.messages import InputError, Message, gettext_noop
from fleet.logs.fields import Field, SheetKind
from fleet.logs.options import SheetMapping
from fleet.logs.values.periods import Period as Period


class Row(NamedTuple):
    """One removal, or one installed unit. Absent text is "", and an absent date or interval is None."""

    part_number: str
    name: str  # without the position
    age: float  # in `unit`
    unit: str
    interval: float | None = None  # in `unit`
    failed: bool = True
    installed: bool = False  # still on the aircraft, at this age on `as_of`
    quantity: int = 1
    serial: str = ""
    position: str = ""
    aircraft: str = ""
    install_date: date | None = None
    removal_date: date | None = None
    as_of: date | None = None
    mode: str = ""
    note: str = ""
    squadron: str = ""  # only from a column; Log.squadron is the title's
    aircraft_type: str = ""  # likewise
    sheet: str = ""
    row: int = 0  # as the spreadsheet numbers it
    survivor: bool | None = None  # as an export states it; None leaves it to `shows_survivors`
    shop_result: str = ""  # "confirmed", "no-fault-found" or "pending"; it does not change `failed`


def rows_from(values: Iterable[tuple[Any, ...]]) -> list[Row]:
    """Each tuple holds every field. Three times as quick as calling Row."""
    return list(map(tuple.__new__, repeat(Row), values))


class ReportedResult(NamedTuple):
    """A β and α published without their log. With no interval the unit may be unknown, and is ""."""

    part_number: str
    name: str
    beta: float
    alpha: float
    interval: float | None
    unit: str
    sheet: str
    row: int
    delta: float | None = None  # as published; read only where there is no interval


class FlyingRow(NamedTuple):
    """What one aircraft, or several together, flew in a period. A figure that is not kept is None."""

    period: Period
    aircraft: str = ""  # "" for the squadron's type as a whole
    aircraft_count: int | None = None  # of a row for the type as a whole
    hours: float | None = None  # of all the row's aircraft together, as are the next four
    landings: float | None = None
    cycles: float | None = None
    starts: float | None = None
    apu_hours: float | None = None
    airframe_hours: float | None = None  # of one aircraft, at the period's end
    years_in_service: float | None = None  # likewise
    squadron: str = ""  # only from a column; Log.squadron is the title's
    aircraft_type: str = ""  # likewise
    sheet: str = ""
    row: int = 0


class ListedPart(NamedTuple):
    """A row of an aircraft type's parts list."""

    part_number: str
    name: str
    unit: str
    interval: float | None = None  # in `unit`
    quantity_per_aircraft: int | None = None
    chapter: str = ""  # ATA chapter or work unit code
    cost: float | None = None
    aircraft_type: str = ""  # only from a column; Log.aircraft_type is the title's
    sheet: str = ""
    row: int = 0


class Severity(StrEnum):
    LISTED = "listed"  # the row is not used until it is corrected
    WARNING = "warning"  # something could not be read, or was assumed; the row is used
    FLAG = "flag"  # read as written, but worth a look


class Problem(NamedTuple):
    sheet: str
    row: int | None  # None where it concerns the sheet or the file
    column: str | None  # the header as written
    message: Message
    severity: Severity
    field: Field | None = None


class ListedRow(NamedTuple):
    """A data row that cannot be used as it stands."""

    sheet: str
    row: int
    cells: tuple[str, ...]  # as written, under Sheet.headers
    field: Field  # the one to correct first
    message: Message


class Choice(NamedTuple):
    value: str
    label: Message


STATE_CHOICES = (
    Choice("failed", Message("failed", gettext_noop("Failed"))),
    Choice("suspended", Message("suspended", gettext_noop("Removed without failing"))),
    Choice("installed", Message("installed", gettext_noop("Still installed"))),
    Choice("left-out", Message("left-out", gettext_noop("Leave these rows out"))),
)


class AskedValue(NamedTuple):
    """A value whose meaning is asked. `ReadOptions.answered(key, choice.value)` takes STATE_CHOICES."""

    key: str
    text: str  # as the command line takes it
    label: Message
    rows: int  # how many have it
    suggested: str | None = None


@dataclass(frozen=True)
class Question:
    """Something that the file leaves open.

    `ReadOptions.answered(key, choice.value)` settles it, except for the key "columns", which has no
    choices and is settled by a SheetMapping for `sheet`. One with `values` is settled by a meaning for
    each of them. While a required question is open the log must not be used.
    Any other has been read as `assumed`, or has its rows listed.
    """

    key: str
    message: Message
    choices: tuple[Choice, ...] = ()
    sheet: str = ""
    required: bool = True
    assumed: str | None = None
    values: tuple[AskedValue, ...] = ()
    column: str = ""  # the header that it is about, if any
    offers_mapping: bool = False  # choosing the columns would settle it too


class OpenQuestion(InputError):
    """A data sheet gives no result until this is answered."""

    def __init__(self, question: Question) -> None:
        super().__init__(question.message)
        self.question = question


@dataclass
class Sheet:
    name: str  # "" for a text file
    kind: SheetKind
    headers: tuple[str, ...]  # one for each column; "" where it has none
    mapping: SheetMapping  # as used, with columns by index; for a skipped sheet, as it would be used
    signature: str  # equal for sheets with the same headers
    sample: list[tuple[int, tuple[str, ...]]]  # the first rows under the header: number and cells
    top: list[tuple[int, tuple[str, ...]]]  # the first rows of all, for choosing the header row
    title: str = ""
    skipped: Message | None = None  # the reason, where `kind` is SKIPPED
    decisions: list[Message] = field(default_factory=list)
    rows_read: int = 0
    unused: tuple[int, ...] = ()  # the columns that hold something and are not read
    answered: bool = False  # the user has mapped it or answered for it, so `mapping` is worth remembering
    state_assumed: bool = False  # its rows count as failures only because nothing says otherwise


@dataclass
class Log:
    format: str  # "workbook" or "text"
    encoding: str | None  # of a text file
    title: str = ""
    squadron: str = ""  # guessed from the title, as "601"
    wing: str = ""  # as "6"
    aircraft_type: str = ""  # as "C-130H"
    sheets: list[Sheet] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    reported: list[ReportedResult] = field(default_factory=list)
    duplicates: list[Row] = field(default_factory=list)  # rows that another sheet also holds
    listed: list[ListedRow] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    period: Period | None = None  # the time that its removals cover
    titled_period: Period | None = None  # as its titles give it, whatever the user has said
    flying: list[FlyingRow] = field(default_factory=list)
    parts_list: list[ListedPart] = field(default_factory=list)

    @property
    def rows_read(self) -> int:
        """Always the number of rows of every kind, duplicates and listed rows together."""
        return sum(sheet.rows_read for sheet in self.sheets)

    @property
    def refusal(self) -> Message | None:
        """Why nothing can be taken from the log as it stands, or None if something can."""
        for question in self.questions:
            if question.required:
                return question.message
        if self.rows or self.reported or self.flying or self.parts_list:
            return None
        if self.listed:
            first = self.listed[0]
            template = gettext_noop("No row can be used. Row %(row)s is the first: %(reason)s")
            return Message("no-usable-rows", template, {"row": first.row, "reason": first.message})
        return Message("no-rows", gettext_noop("The file has no rows of data under its header."))
