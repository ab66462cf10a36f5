"""That one line is wrong for these data, said once, with the button that fits what is right."""

from dataclasses import dataclass

from django.http import QueryDict
from django.utils.translation import gettext as _

from fleet.results.forms import link_with
from fleet.results.outcome import Outcome
from fleet.ui.formats import say


@dataclass(frozen=True)
class Doubt:
    """Nothing is computed until a template asks. `sentences` is empty where there is no doubt."""

    outcome: Outcome
    query: QueryDict

    @property
    def sentences(self) -> list[str]:
        offer = self.outcome.offer
        return [say(each) for each in (self.outcome.contradiction, offer and offer.sentence) if each]

    @property
    def remedy(self) -> tuple[str, str] | None:
        """A button's label and address."""
        if offer := self.outcome.offer:
            label = _("Fit this model: %(model)s") % {"model": _(offer.model.title)}
            return label, link_with(
                self.query, distribution=offer.model.name, method="mle", combine_modes="0"
            )
        if self.outcome.method.is_regression:
            return _("Fit by maximum likelihood"), link_with(self.query, method="mle")
        return None
