"""Confidence bounds: calibrated, likelihood-ratio and Fisher."""

from analysis.bounds.choice import find_bounds
from analysis.bounds.contours import joint_contour
from analysis.bounds.quantities import Bounds, Estimate

__all__ = ["Bounds", "Estimate", "find_bounds", "joint_contour"]
