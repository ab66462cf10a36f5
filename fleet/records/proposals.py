"""An engineer proposes a change to a part for the whole force, and headquarters decides."""

from collections.abc import Mapping, Sequence

from django.core.exceptions import ValidationError
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _

from fleet.accounts.models import User
from fleet.accounts.scope import require
from fleet.logs.likeness import label_of
from fleet.records import regrouping, upkeep
from fleet.records.catalogue import current_part, visible_part
from fleet.records.ledger import changing_records
from fleet.records.models import Proposal, ProposalKind, ProposalState
from fleet.ui.formats import quantity


def may_propose(user: User) -> bool:
    return user.can_upload and not user.reads_all_wings


def propose(
    user: User,
    part_id: int,
    kind: str,
    *,
    name: str = "",
    interval: float | None = None,
    logged_interval_was_wrong: bool = False,
    absorbed: int | None = None,
    numbers: Sequence[str] = (),
    reason: str = "",
) -> Proposal:
    """Nothing changes yet. The same proposal, made again while it waits, is the same one."""
    if not may_propose(user):
        raise Http404
    part = visible_part(user, part_id)
    proposal = Proposal(part=part, part_label=label_of(part), kind=kind, squadron_id=user.squadron_id or 0)
    if kind == ProposalKind.DETAILS:
        if not name and not interval:
            raise ValidationError({"name": _("Give the name, the TBO or both.")})
        proposal.name, proposal.interval = name, interval
        proposal.logged_interval_was_wrong = logged_interval_was_wrong
    elif kind == ProposalKind.MERGE:
        if absorbed is None:
            raise ValidationError({"absorbed": _("Choose another part than this one.")})
        proposal.absorbed = other = visible_part(user, absorbed)
        regrouping.require_mergeable(part, other)
        proposal.absorbed_label = label_of(other)
    elif kind == ProposalKind.SPLIT:
        regrouping.require_splittable(part, numbers)
        proposal.name, proposal.numbers = name or part.name, sorted(numbers)
    elif not part.part_numbers:
        raise ValidationError(_("This part has no P/N."))
    else:
        proposal.numbers = part.part_numbers
    waiting = part.proposals.filter(squadron=proposal.squadron_id, state=ProposalState.OPEN)
    proposal = next((each for each in waiting if _content(each) == _content(proposal)), proposal)
    proposal.reason, proposal.proposed_by = reason or proposal.reason, user
    proposal.save()
    return proposal


def _content(proposal: Proposal) -> tuple[object, ...]:
    figures = proposal.interval, proposal.logged_interval_was_wrong
    return proposal.kind, proposal.name, *figures, proposal.absorbed_id, proposal.numbers


def decide(
    user: User, pk: int | str, *, accept: bool, answer: str = "", survivors: Mapping[int, int] | None = None
) -> Proposal:
    """`survivors` is for a split, as `split_part` takes it."""
    require(user, "reads_all_wings")
    with changing_records(user) as entry:
        proposal = get_object_or_404(Proposal, pk=pk)
        if proposal.state != ProposalState.OPEN:
            raise ValidationError(_("This proposal has been decided already."))
        part = current_part(proposal.part_id)
        if not accept:
            pass
        elif proposal.kind == ProposalKind.DETAILS:
            values = {name: value for name in ("name", "interval") if (value := getattr(proposal, name))}
            was_wrong = proposal.logged_interval_was_wrong
            upkeep.change_part(user, part.pk, values, logged_interval_was_wrong=was_wrong, publish=True)
        elif proposal.kind == ProposalKind.SPLIT:
            upkeep.split_part(user, part.pk, proposal.numbers, proposal.name, survivors)
        elif proposal.kind == ProposalKind.NUMBERS:
            regrouping.gather_numbers(entry, user, part, proposal.numbers)
            upkeep.note_publication(user, part)
        elif (other := current_part(proposal.absorbed_id or 0)) != part:
            upkeep.merge_parts(user, part.pk, other.pk)
        proposal.state = ProposalState.ACCEPTED if accept else ProposalState.DECLINED
        proposal.answer, proposal.decided_by, proposal.decided_at = answer, user, timezone.now()
        proposal.save()
    return proposal


def describe(proposal: Proposal) -> str:
    """What accepting it does, in the reader's language."""
    values = {
        "part": proposal.part_label,
        "other": proposal.absorbed_label,
        "name": proposal.name,
        "tbo": quantity(proposal.interval, proposal.part.unit),
        "numbers": ", ".join(proposal.numbers),
    }
    if proposal.kind == ProposalKind.MERGE:
        return _("Merge %(other)s into %(part)s.") % values
    if proposal.kind == ProposalKind.SPLIT:
        return _("Split P/N %(numbers)s from %(part)s, as “%(name)s”.") % values
    if proposal.kind == ProposalKind.NUMBERS:
        return _("Make %(part)s one part, with these P/Ns, in every wing.") % values
    if not proposal.interval:
        return _("Publish the name “%(name)s” for %(part)s.") % values
    if not proposal.name:
        return _("Publish the TBO %(tbo)s for %(part)s.") % values
    return _("Publish the name “%(name)s” and the TBO %(tbo)s for %(part)s.") % values
