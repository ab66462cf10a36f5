"""Every change to a study, from pages and API alike."""

from collections.abc import Mapping
from copy import copy as shallow_copy
from dataclasses import replace

from django.db import transaction
from django.utils.translation import gettext as _

from analysis import InputError, LifeData, Message
from analysis.messages import gettext_noop
from fleet.accounts.models import User
from fleet.ranking.notes import verdict_notes
from fleet.ranking.part import fitted_part
from fleet.ranking.selection import Selection
from fleet.records.models import Part
from fleet.results.method import Method
from fleet.studies import limits
from fleet.studies.columns import Columns, life_columns
from fleet.studies.models import Kind, Sharing, Study
from fleet.studies.selectors import warranty_prediction

_TOO_MANY_STUDIES = Message(
    "too-many-studies",
    gettext_noop("You have reached the limit of %(limit)s studies. Delete one that you no longer need."),
    {"limit": limits.MOST_STUDIES},
)
_TOO_MANY_ROWS = Message(
    "too-many-rows",
    gettext_noop("A study holds at most %(limit)s rows. Group equal ages with a count, or narrow the data."),
    {"limit": f"{limits.MOST_ROWS:,}"},
)
_TOO_MANY_PERIODS = Message(
    "too-many-periods",
    gettext_noop("Warranty counts hold at most %(limit)s periods. Join some of them."),
    {"limit": limits.MOST_PERIODS},
)
_LONG_MODE = gettext_noop("The failure mode “%(start)s…” is longer than %(limit)s characters. Shorten it.")
_NO_WING = Message(
    "no-wing", gettext_noop("You belong to no wing. Share the study with everyone, or keep it private.")
)
_NO_RECORDS = Message(
    "no-records", gettext_noop("This part has no records to copy under these filters. Widen the filters.")
)
_STILL_MISSING = Message(
    "survivors-still-missing",
    gettext_noop(
        "The records that this study was copied from lack their survivors. Add the survivors as "
        "suspensions before you take that mark off."
    ),
)
# The verdict of copied records holds only while these are as they were.
_JUDGED = ("columns", "interval", "survivors_missing")


def save_study(study: Study, columns: Columns | None = None) -> Study:
    """Store a new or changed study, with new data if given. Raises InputError, and then stores nothing."""
    if columns is not None:
        _set_data(study, columns)
    with transaction.atomic():
        # The owner's row is the lock that keeps two saves from passing the limit together.
        owner = User.objects.select_for_update().get(pk=study.owner_id)
        before = Study.objects.filter(pk=study.pk).first()
        if before:
            _carry_marks(before, study)
        elif Study.objects.editable_by(owner).count() >= limits.MOST_STUDIES:
            raise InputError(_TOO_MANY_STUDIES)
        if study.sharing != Sharing.WING:
            study.shared_wing = None
        elif not study.shared_wing_id:
            if not owner.wing_id:
                raise InputError(_NO_WING)
            study.shared_wing_id = owner.wing_id
        study.save()
    return study


def create_studies(draft: Study, designs: Mapping[str, Columns]) -> list[Study]:
    """A study for each design, with the draft's settings: all of them, or none."""
    studies = []
    with transaction.atomic():
        for name, columns in designs.items():
            study = shallow_copy(draft)
            if len(designs) > 1:
                study.name = f"{draft.name[:120]}: {name[:78]}"
            # The DAE method, unless the data are of a kind that it cannot take.
            study.saved_method = (Method(method="mle") if "entry" in columns else Method()).to_json()
            studies.append(save_study(study, columns))
    return studies


def save_method(study: Study, method: Method) -> Study:
    study.saved_method = method.to_json()
    study.save(update_fields=["saved_method", "changed_at"])
    return study


def copy_study(user: User, original: Study, method: Method) -> Study:
    """A private copy, which keeps every mark and limit that came with the data."""
    renewed = {"id", "owner_id", "sharing", "shared_wing_id", "saved_method", "created_at", "changed_at"}
    kept = {field.attname for field in Study._meta.concrete_fields} - renewed
    copy = Study(
        owner=user, saved_method=method.to_json(), **{name: getattr(original, name) for name in kept}
    )
    return save_study(copy, original.columns)


def copy_part(user: User, part: Part, selection: Selection, method: Method) -> Study:
    """`selection` must be the user's own, from `selection_of`."""
    if selection.records().counted().filter(part=part).count() > limits.MOST_ROWS:
        raise InputError(_TOO_MANY_ROWS)
    fitted = fitted_part(part, selection)
    evidence = fitted.evidence
    if not len(evidence.units):
        raise InputError(_NO_RECORDS)
    data, assessed, wings = fitted.subject.with_entry_ages, fitted.row, set(evidence.wing.tolist())
    study = Study(
        owner=user,
        name=part.name,
        notes=_("Copied from the records of %(numbers)s: %(selection)s.")
        % {
            "numbers": ", ".join(evidence.part_numbers.get(part.pk, [part.name])[:20]),
            "selection": selection.describe(),
        },
        unit=part.unit,
        interval=fitted.subject.interval or None,
        saved_method=replace(method, ungroup=False).to_json(),
        survivors_missing=not assessed.survivors_known,
        origin=part.origin,
        from_records=True,
        records_wing_id=wings.pop() if len(wings) == 1 else None,
        copied_suspensions=data.suspensions,
    )
    if assessed.verdict:
        study.copied_verdict = {
            "verdict": assessed.verdict,
            "lower": assessed.beta_lower,
            "upper": assessed.beta_upper,
            "notes": [note.to_json() for note in verdict_notes(assessed)],
        }
    return save_study(study, life_columns(data.select(data.time.argsort(kind="stable"))))


def _set_data(study: Study, columns: Columns) -> None:
    study.columns = columns
    if study.kind == Kind.WARRANTY:
        if len(columns["months"]) > limits.MOST_PERIODS:
            raise InputError(_TOO_MANY_PERIODS)
        population = warranty_prediction(study).population
        study.failures = sum(columns["failures"])
        study.suspensions = population - study.failures
        return
    if len(columns["time"]) > limits.MOST_ROWS:
        raise InputError(_TOO_MANY_ROWS)
    longest = max(columns.get("mode", [""]), key=len)
    if len(longest) > limits.LONGEST_MODE:
        raise InputError(
            Message("long-mode", _LONG_MODE, {"start": longest[:30], "limit": limits.LONGEST_MODE})
        )
    data = LifeData(**columns)
    study.failures, study.suspensions = data.failures, data.suspensions


def _carry_marks(before: Study, study: Study) -> None:
    unmarked = before.from_records and before.survivors_missing and not study.survivors_missing
    if unmarked and study.suspensions <= study.copied_suspensions:
        raise InputError(_STILL_MISSING)
    if any(getattr(before, name) != getattr(study, name) for name in _JUDGED):
        study.copied_verdict = {}
