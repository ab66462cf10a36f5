"""That one line is wrong for these data, said once, with the button that fits what is right."""

from django.http import QueryDict
from django.utils.translation import gettext as _

from fleet.results.forms import link_with
from fleet.results.outcome import Outcome
from fleet.ui.doubts import Doubt
from fleet.ui.formats import say, sentences


def doubt_of(outcome: Outcome, query: QueryDict) -> Doubt | None:
    offer = outcome.offer
    said = (outcome.contradiction, *(offer.sentences if offer else ()))
    if not (text := sentences(*(say(each, outcome.subject.unit) for each in said))):
        return None
    if offer:
        url = link_with(query, distribution=offer.model.name, method="mle", bounds="likelihood-ratio")
        return Doubt(text, url, _("Fit this model: %(model)s") % {"model": _(offer.model.title)})
    url = link_with(query, method="mle") if outcome.method.is_regression else ""
    return Doubt(text, url, _("Fit by maximum likelihood"))
