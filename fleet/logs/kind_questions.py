"""Asking what a sheet holds, where its rows might be taken for failures by mistake."""

from collections import Counter
from collections.abc import Iterable, Sequence

from analysis.messages import Message, gettext_noop
from fleet.logs.fields import KIND_LABELS, RECORD_KINDS, SheetKind
from fleet.logs.results import Choice, Log, Question
from fleet.logs.values.identifiers import number_key, part_key
from fleet.logs.values.states import describes_a_fault


def kind_question(sheet: str, reason: Message, kinds: Sequence[SheetKind] = RECORD_KINDS) -> Question:
    choices = tuple(
        Choice(kind.value, Message(kind.value, KIND_LABELS[kind])) for kind in (*kinds, SheetKind.SKIPPED)
    )
    if sheet:
        template = gettext_noop("%(reason)s Say what the sheet “%(sheet)s” holds.")
    else:
        template = gettext_noop("%(reason)s Say what the file holds.")
    return Question(
        f"kind:{sheet}", Message(reason.code, template, {"reason": reason, "sheet": sheet}), choices, sheet
    )


def ask_if_installed(log: Log, installed: Iterable[tuple[str, str]]) -> None:
    """Ask about a sheet of assumed failures that are mostly among these P/Ns and serials."""
    asked = {question.key for question in log.questions}
    sheets = {sheet.name for sheet in log.sheets if sheet.state_assumed and f"kind:{sheet.name}" not in asked}
    known = (
        {(part_key(number), number_key(serial)) for number, serial in installed if serial} if sheets else ()
    )
    if not known:
        return
    rows = [
        row
        for row in log.rows
        if row.sheet in sheets
        and row.serial
        and not row.removal_date
        and not describes_a_fault(f"{row.note} {row.mode}")
    ]
    found = Counter(row.sheet for row in rows if (part_key(row.part_number), number_key(row.serial)) in known)
    with_serial = Counter(row.sheet for row in log.rows if row.serial)
    for sheet, count in found.items():
        if count > 1 and 2 * count > with_serial[sheet]:  # one is simply a removal
            template = gettext_noop(
                "Nothing says that these units failed, and %(count)s of their %(total)s serials are on "
                "the list of installed units."
            )
            reason = Message("serials-installed", template, {"count": count, "total": with_serial[sheet]})
            log.questions.insert(0, kind_question(sheet, reason))
