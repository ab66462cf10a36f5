"""Life-data statistics on NumPy and SciPy alone. The names listed here are the public interface."""

from analysis.bounds import Bounds, Estimate
from analysis.compound.models import COMPOUNDS, Mixture, TwoModes, WeakBatch
from analysis.compound.named_modes import CombinedModes
from analysis.compound.offer import Offer, richer_model
from analysis.data import LifeData
from analysis.designs import DesignComparison, compare_designs
from analysis.distributions import (
    DISTRIBUTIONS,
    Exponential,
    Gumbel,
    LifeDistribution,
    LifeModel,
    Loglogistic,
    Lognormal,
    Normal,
    Weibull,
    Weibull3,
)
from analysis.fitting import fit
from analysis.goodness import DistributionScore, compare_distributions
from analysis.groups import GroupFits, fit_groups
from analysis.hints import plot_hints
from analysis.mechanisms import MECHANISMS
from analysis.messages import InputError, Message
from analysis.modes import ModesFit
from analysis.nonparametric import StepCurve, kaplan_meier
from analysis.observed import ObservedComparison, compare_observed
from analysis.options import BOUND_KINDS, METHODS, MODELS, RANKS, SIDES, FitOptions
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
from analysis.survivor_check import contradiction
from analysis.warranty import WarrantyPrediction, predict_warranty
from analysis.weibayes import Weibayes, r90c90, r90c90_of, weibayes
from analysis.weibull_solver import solve_weibull
from analysis.working import RankRow, RegressionSummary, rank_table, regression_summary

__all__ = [
    "BOUND_KINDS",
    "COMPOUNDS",
    "DISTRIBUTIONS",
    "FAILURE_PATTERNS",
    "MECHANISMS",
    "METHODS",
    "MINIMUM_FAILURES_TO_RANK",
    "MODELS",
    "RANKS",
    "SIDES",
    "Bounds",
    "CombinedModes",
    "DesignComparison",
    "DistributionScore",
    "Estimate",
    "Exponential",
    "FailurePattern",
    "Fit",
    "FitOptions",
    "GroupFits",
    "Gumbel",
    "InputError",
    "LifeData",
    "LifeDistribution",
    "LifeModel",
    "Loglogistic",
    "Lognormal",
    "Message",
    "Mixture",
    "ModesFit",
    "Normal",
    "ObservedComparison",
    "Offer",
    "PlotPoints",
    "RankRow",
    "RegressionSummary",
    "StepCurve",
    "Summary",
    "TwoModes",
    "WarrantyPrediction",
    "WeakBatch",
    "Weibayes",
    "Weibull",
    "Weibull3",
    "compare_designs",
    "compare_distributions",
    "compare_observed",
    "contradiction",
    "dae_cautions",
    "failure_pattern",
    "fit",
    "fit_groups",
    "kaplan_meier",
    "plot_hints",
    "predict_warranty",
    "r90c90",
    "r90c90_of",
    "rank_table",
    "regression_summary",
    "richer_model",
    "solve_weibull",
    "summarise",
    "weibayes",
]
