"""The frozen result of a fit. Whatever costs time is computed when first asked for."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import cast

from analysis.arrays import Floats
from analysis.bounds import Bounds, find_bounds, joint_contour
from analysis.bounds.choice import find_compound_bounds
from analysis.bounds.contours import NO_CONTOUR
from analysis.compound.offer import Offer, is_supported, richer_model
from analysis.compound.search import Peak
from analysis.data import LifeData
from analysis.distributions import LifeModel, Weibull3
from analysis.hints import plot_hints
from analysis.life_distribution import LifeDistribution
from analysis.likelihood import log_likelihood
from analysis.messages import InputError, Message, gettext_noop
from analysis.nonparametric import step_points
from analysis.options import FitOptions
from analysis.ranks import PlotPoints, ranked_points
from analysis.reading import dae_cautions
from analysis.reasons import MOST_UNGROUPED_POINTS
from analysis.reliasoft import reliasoft_points
from analysis.survivor_check import contradiction

_FAILURES_FOR_MINIMUM_LIFE = 20
_NOTABLE_SHARE_BELOW_ZERO = 0.01
_UNSUPPORTED = Message(
    "richer-model-unsupported",
    gettext_noop(
        "This model fits no better than chance would make it on one Weibull line. "
        "Rely on it only if there is a physical reason for it."
    ),
)


@dataclass(frozen=True, eq=False)
class Fit:
    """`data` holds the rows that were fitted. `r_squared` is None for maximum likelihood."""

    model: LifeModel
    options: FitOptions
    data: LifeData
    r_squared: float | None = None
    failures_at_zero: int = 0
    """Failures left out of `data` and `failures`, because age 0 has no logarithm."""

    @property
    def parameters(self) -> dict[str, float]:
        return self.model.parameters

    @property
    def failures(self) -> int:
        return self.data.failures

    @property
    def suspensions(self) -> int:
        return self.data.suspensions

    @property
    def is_one_weibull(self) -> bool:
        """Whether β and α of one line were both estimated."""
        return self.model.name == "weibull"

    @cached_property
    def log_likelihood(self) -> float:
        """At the fitted parameters, whichever method gave them."""
        return log_likelihood(self._line, self.data)

    @cached_property
    def plotted_data(self) -> LifeData:
        """`data`, with one row for each failure if the fit was ungrouped."""
        ungroup = self.options.ungroup and self.failures <= MOST_UNGROUPED_POINTS
        return self.data.ungrouped() if ungroup else self.data

    @cached_property
    def points(self) -> PlotPoints:
        data = self.plotted_data
        if not data.has_intervals and not data.has_entry:
            return ranked_points(data, self.options.ranks)
        if self.options.method == "mle":
            return step_points(data, self.model)
        return reliasoft_points(self._line, data, self.options.ranks)

    @cached_property
    def cautions(self) -> tuple[Message, ...]:
        usual = dae_cautions(self.failures, self.parameters.get("beta"), self.failures_at_zero)
        return (*filter(None, [self.contradiction]), *usual, *self._model_cautions())

    @cached_property
    def contradiction(self) -> Message | None:
        """The caution, if far more or far fewer units survived than this fit allows."""
        return contradiction(self.model, self.data)

    @cached_property
    def offer(self) -> Offer | None:
        """The richer model that the data support, where one Weibull line is not enough."""
        return richer_model(self.data) if self.is_one_weibull else None

    @cached_property
    def hints(self) -> tuple[Message, ...]:
        """What a bend in the plot of a two-parameter Weibull may mean."""
        return plot_hints(self.data) if self.is_one_weibull else ()

    def bounds(self, kind: str = "calibrated", confidence: float = 0.9, sides: str = "two") -> Bounds:
        """Confidence bounds. The work is done here, once: keep the result and ask it for each quantity.

        kind: "calibrated", "likelihood-ratio" or "fisher". sides: "two", "lower" or "upper".
        """
        return find_bounds(self._line, self.data, self.options, kind, confidence, sides)

    def contour(self, confidence: float = 0.9) -> dict[str, Floats]:
        """The closed outline of the joint likelihood-ratio region of two parameters, by their names."""
        return joint_contour(self.options.family, self.data, confidence)

    @property
    def _line(self) -> LifeDistribution:
        """The subclasses for other models replace whatever uses this."""
        return cast(LifeDistribution, self.model)

    def _model_cautions(self) -> list[Message]:
        model, cautions = self.model, []
        if isinstance(model, Weibull3) and model.gamma == 0:
            template = gettext_noop("The data show no minimum life: γ is 0. Use the two-parameter Weibull.")
            cautions.append(Message("no-minimum-life", template))
        elif isinstance(model, Weibull3) and self.failures < _FAILURES_FOR_MINIMUM_LIFE:
            template = gettext_noop(
                "With fewer than 20 failures a minimum life may be chance. "
                "Rely on it only if there is a physical reason for one."
            )
            cautions.append(Message("doubtful-minimum-life", template))
        if not model.log_time and model.cdf(0) > _NOTABLE_SHARE_BELOW_ZERO:
            template = gettext_noop(
                "This distribution has %(percent)s%% of units failing before age 0, so its early "
                "B-lives are not real. Try the Weibull or the lognormal."
            )
            cautions.append(Message("negative-lives", template, {"percent": round(100 * model.cdf(0), 1)}))
        return cautions


@dataclass(frozen=True, eq=False)
class CompoundFit(Fit):
    """A weak batch, two populations or two unnamed modes."""

    peak: Peak = field(kw_only=True, repr=False)

    @cached_property
    def log_likelihood(self) -> float:
        return self.peak.log_likelihood

    @property
    def is_supported(self) -> bool:
        """Whether it beats one Weibull line by more than chance would."""
        return is_supported(self.peak, self.data)

    def bounds(self, kind: str = "calibrated", confidence: float = 0.9, sides: str = "two") -> Bounds:
        return find_compound_bounds(self.peak, self.failures, kind, confidence, sides)

    def contour(self, confidence: float = 0.9) -> dict[str, Floats]:
        raise InputError(NO_CONTOUR)

    def _model_cautions(self) -> list[Message]:
        return [] if self.is_supported else [_UNSUPPORTED]
