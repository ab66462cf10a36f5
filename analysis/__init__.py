"""Life-data statistics on NumPy and SciPy alone. The names listed here are the public interface."""

from analysis.bounds import Bounds, Estimate
from analysis.data import LifeData
from analysis.designs import DesignComparison, compare_designs
from analysis.distributions import (
    DISTRIBUTIONS,
    Exponential,
    LifeDistribution,
    Lognormal,
    Normal,
    Weibull,
    Weibull3,
)
from analysis.fitting import fit
from analysis.goodness import DistributionScore, compare_distributions
from analysis.groups import GroupFits, fit_groups
from analysis.hints import plot_hints
from analysis.messages import InputError, Message
from analysis.nonparametric import StepCurve, kaplan_meier
from analysis.options import BOUND_KINDS, METHODS, RANKS, SIDES, FitOptions
from analysis.ranks import PlotPoints
from analysis.reading import (
    FAILURE_PATTERNS,
    MINIMUM_FAILURES_TO_RANK,
    FailurePattern,
    dae_cautions,
    failure_pattern,
)
from analysis.result import Fit
from analysis.summary import Summary, summarise
from analysis.warranty import WarrantyPrediction, predict_warranty
from analysis.weibayes import Weibayes, r90c90, weibayes
from analysis.weibull_solver import solve_weibull
from analysis.working import RankRow, RegressionSummary, rank_table, regression_summary

__all__ = [
    "BOUND_KINDS",
    "DISTRIBUTIONS",
    "FAILURE_PATTERNS",
    "METHODS",
    "MINIMUM_FAILURES_TO_RANK",
    "RANKS",
    "SIDES",
    "Bounds",
    "DesignComparison",
    "DistributionScore",
    "Estimate",
    "Exponential",
    "FailurePattern",
    "Fit",
    "FitOptions",
    "GroupFits",
    "InputError",
    "LifeData",
    "LifeDistribution",
    "Lognormal",
    "Message",
    "Normal",
    "PlotPoints",
    "RankRow",
    "RegressionSummary",
    "StepCurve",
    "Summary",
    "WarrantyPrediction",
    "Weibayes",
    "Weibull",
    "Weibull3",
    "compare_designs",
    "compare_distributions",
    "dae_cautions",
    "failure_pattern",
    "fit",
    "fit_groups",
    "kaplan_meier",
    "plot_hints",
    "predict_warranty",
    "r90c90",
    "rank_table",
    "regression_summary",
    "solve_weibull",
    "summarise",
    "weibayes",
]
