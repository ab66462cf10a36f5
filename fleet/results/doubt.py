"""That one line is wrong for these data, said once, with the button that fits what is right."""

from dataclasses import dataclass

from django.http import QueryDict
from django.utils.translation import gettext as _

from fleet.results.forms import link_with
from fleet.results.outcome import Outcome
from fleet.ui.formats import say, sentences


@dataclass(frozen=True)
class Doubt:
    """Nothing is computed until a template asks. `text` is empty where there is no doubt."""

    outcome: Outcome
    query: QueryDict

    @property
    def text(self) -> str:
        offer = self.outcome.offer
        said = (self.outcome.contradiction, *(offer.sentences if offer else ()))
        return sentences(*(say(each, self.outcome.subject.unit) for each in said))

    @property
    def link(self) -> str:
        if offer := self.outcome.offer:
            return link_with(
                self.query, distribution=offer.model.name, method="mle", bounds="likelihood-ratio"
            )
        return link_with(self.query, method="mle") if self.outcome.method.is_regression else ""

    @property
    def button(self) -> str:
        if offer := self.outcome.offer:
            return _("Fit this model: %(model)s") % {"model": _(offer.model.title)}
        return _("Fit by maximum likelihood")
