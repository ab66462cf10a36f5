"""The frozen result of a fit. Whatever costs time is computed when first asked for."""

from dataclasses import dataclass
from functools import cached_property

from analysis.arrays import Floats
from analysis.bounds import Bounds, find_bounds, joint_contour
from analysis.data import LifeData
from analysis.distributions import LifeDistribution, Normal, Weibull3
from analysis.hints import plot_hints
from analysis.likelihood import log_likelihood
from analysis.messages import Message, gettext_noop
from analysis.nonparametric import step_points
from analysis.options import FitOptions
from analysis.ranks import PlotPoints, ranked_points
from analysis.reading import dae_cautions
from analysis.reasons import MOST_UNGROUPED_POINTS
from analysis.reliasoft import reliasoft_points

_FAILURES_FOR_MINIMUM_LIFE = 20
_NOTABLE_SHARE_BELOW_ZERO = 0.01


@dataclass(frozen=True, eq=False)
class Fit:
    """`data` holds the rows that were fitted. `r_squared` is None for maximum likelihood."""

    model: LifeDistribution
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

    @cached_property
    def log_likelihood(self) -> float:
        """At the fitted parameters, whichever method gave them."""
        return log_likelihood(self.model, self.data)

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
            return step_points(data)
        return reliasoft_points(self.model, data, self.options.ranks)

    @cached_property
    def cautions(self) -> tuple[Message, ...]:
        usual = dae_cautions(self.failures, self.parameters.get("beta"), self.failures_at_zero)
        return usual + tuple(self._model_cautions())

    @cached_property
    def hints(self) -> tuple[Message, ...]:
        """What a bend in the plot of a two-parameter Weibull may mean."""
        return plot_hints(self.data) if self.options.distribution == "weibull" else ()

    def bounds(self, kind: str = "calibrated", confidence: float = 0.9, sides: str = "two") -> Bounds:
        """Confidence bounds. The work is done here, once: keep the result and ask it for each quantity.

        kind: "calibrated", "likelihood-ratio" or "fisher". sides: "two", "lower" or "upper".
        """
        return find_bounds(self.model, self.data, self.options, kind, confidence, sides)

    def contour(self, confidence: float = 0.9) -> dict[str, Floats]:
        """The closed outline of the joint likelihood-ratio region of two parameters, by their names."""
        return joint_contour(self.options.family, self.data, confidence)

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
        if isinstance(model, Normal) and model.cdf(0) > _NOTABLE_SHARE_BELOW_ZERO:
            template = gettext_noop(
                "This normal distribution has %(percent)s%% of units failing before age 0, so its early "
                "B-lives are not real. Try the Weibull or the lognormal."
            )
            cautions.append(Message("negative-lives", template, {"percent": round(100 * model.cdf(0), 1)}))
        return cautions
