"""Asking whether a column really is the age: its cells may not fit its unit, its interval or a sum."""

from analysis.messages import Message, gettext_noop
from fleet.logs.fields import AGE_SUM_FIELDS, AGE_SUM_LABELS, AgeSum, Field
from fleet.logs.layout.headers import ANY_HOURS, SINCE_INSTALL, SINCE_NEW, UNSURE_HOURS
from fleet.logs.results import Choice, Question
from fleet.logs.rows.age_columns import mostly_past
from fleet.logs.rows.age_sums import Figures, Sums
from fleet.logs.values.amounts import Amount
from fleet.logs.values.cells import indices_of, quoted
from fleet.logs.values.units import CLOCK_HOURS, COUNTED_UNITS, are_alike, unit_label

_ROWS_COMPARED = 500
_UNIT_CHOICES = (
    Choice("interval", Message("interval", gettext_noop("They are in the unit of their TBO"))),
    Choice("header", Message("header", gettext_noop("They are not: fit these rows apart, with no TBO"))),
)


def possible_sums(sums: Sums) -> list[AgeSum]:
    ways = AgeSum.INTERVAL_MINUS_REMAINING, AgeSum.OFF_MINUS_ON
    return [way for way in ways if set(AGE_SUM_FIELDS[way]) <= sums.reader.table.layout.columns.keys()]


def differences(sums: Sums, figures: Figures, way: AgeSum) -> list[float]:
    """The sum less the written age, in the first rows that have both; 0 within rounding."""
    written = [(place, amount) for place, amount in enumerate(figures.amounts[:_ROWS_COMPARED]) if amount]
    pairs = [(sums.age(way, place), amount) for place, amount in written]
    gaps = [age.value - amount.value for age, amount in pairs if isinstance(age, Amount)]
    return [gap if abs(gap) > 1 else 0 for gap in gaps]


def is_in_other_unit(sums: Sums, figures: Figures, place: int) -> bool:
    amount, headed, limit = figures.amounts[place], figures.headed[place], sums.limits[place]
    is_bare = amount and not amount.unit and not sums.reader.stated_units[place]
    return bool(is_bare and headed and limit and limit.unit and not are_alike(headed, limit.unit))


def settle_units(sums: Sums, figures: Figures) -> None:
    """Hours must not pass for the landings of a part that is limited in landings."""
    reader, table = sums.reader, sums.reader.table
    answer = sums.options.answers.get("age_unit")
    headers = set(figures.headed)
    odd = {
        limit
        for limit in set(sums.limits)
        if limit
        and limit.unit
        and any(
            not are_alike(each, limit.unit) if each else limit.unit.name in COUNTED_UNITS for each in headers
        )
    }
    places = [place for place in indices_of(sums.limits, odd) if place not in reader.unusable]
    headed = [place for place in places if is_in_other_unit(sums, figures, place)]
    bare = {
        place: amount
        for place in places
        if (amount := figures.amounts[place])
        and not amount.unit
        and not figures.headed[place]
        and not reader.stated_units[place]
        and (limit := sums.limits[place])
        and limit.unit
        and limit.unit.name in COUNTED_UNITS
    }
    has_fractions = sum(not amount.value.is_integer() for amount in bare.values()) > max(2, len(bare) / 2)
    doubtful = headed or (list(bare) if has_fractions else [])
    for place in doubtful if answer else ():
        amount, unit = figures.amounts[place], figures.headed[place] or CLOCK_HOURS
        figures.amounts[place] = amount and Amount(amount.value, unit if answer == "header" else None)
        figures.headed[place] = None
    if doubtful and not answer and (limit := sums.limits[doubtful[0]]) and limit.unit:
        template = gettext_noop(
            "Ages such as “%(value)s” in row %(row)s seem to be in %(other)s, but their TBO is in %(unit)s. "
            "Say which they are in, or choose the column of %(unit)s."
        )
        values = {
            "value": quoted(table.cell(Field.AGE, doubtful[0])),
            "row": table.number(doubtful[0]),
            "other": unit_label((figures.headed[doubtful[0]] or CLOCK_HOURS).name),
            "unit": unit_label(limit.unit.name),
        }
        message, assumed = Message("age-unit", template, values), None if headed else "interval"
        reader.questions.append(
            Question(
                "age_unit",
                message,
                _UNIT_CHOICES,
                table.grid.name,
                bool(headed),
                assumed,
                offers_mapping=True,
            )
        )


def ask_if_not_the_age(sums: Sums, figures: Figures) -> None:
    """By its cells, the column may be the aircraft's hours, the TSN, or the TSO at installation."""
    reader, table, layout = sums.reader, sums.reader.table, sums.reader.table.layout
    rank, index = layout.rank(Field.AGE), layout.columns[Field.AGE]
    column = {"column": layout.name_of(index)}
    for way in possible_sums(sums):
        if rank < SINCE_INSTALL and way != AgeSum.OFF_MINUS_ON:
            continue
        gaps = differences(sums, figures, way)
        if rank < SINCE_INSTALL and sum(gap > 0 for gap in gaps) > len(gaps) / 2:
            template = gettext_noop(
                "“%(column)s” is less than the hours flown since installation, so it may be the TSO at "
                "installation. Say what it holds."
            )
            return reader.ask_about(
                index, Message("maybe-age-at-install", template, column), Field.AGE, Field.AGE_AT_INSTALL
            )
        if rank >= SINCE_INSTALL and sum(map(bool, gaps)) > len(gaps) / 5:
            return _ask_for_sum(sums, way)
    if rank >= ANY_HOURS and Field.AGE_AT_INSTALL in layout.columns:
        return _ask_for_sum(sums, AgeSum.SINCE_INSTALL)
    is_past = rank >= SINCE_NEW and mostly_past(table.column(Field.AGE), sums.limits)
    is_unchecked = not any(sums.limits) and (
        rank >= UNSURE_HOURS or (rank >= ANY_HOURS and Field.USAGE_AT_INSTALL in layout.columns)
    )
    if is_past or is_unchecked:
        template = gettext_noop(
            "“%(column)s” may be the aircraft's hours or the time since new, not the "
            "part's TSO. Say what it holds."
        )
        reader.ask_about(index, Message("maybe-not-age", template, column), Field.AGE)
    return None


def _ask_for_sum(sums: Sums, way: AgeSum) -> None:
    table = sums.reader.table
    template = gettext_noop("“%(column)s” is not the same as this sum: %(sum)s. Choose which is the age.")
    labels = {each: Message(each.value, AGE_SUM_LABELS[each]) for each in (way, AgeSum.COLUMN)}
    name = table.layout.column_name(Field.AGE) or ""
    message = Message("age-or-sum", template, {"column": name, "sum": labels[way]})
    choices = tuple(Choice(each.value, label) for each, label in labels.items())
    sums.reader.questions.append(
        Question(f"age:{table.grid.name}", message, choices, table.grid.name, column=name)
    )
