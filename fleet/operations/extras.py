"""The packages that a laptop does not need."""

from importlib.util import find_spec

from fleet.operations.errors import OperatorError


def require_extra(module: str, purpose: str) -> None:
    if find_spec(module) is None:
        raise OperatorError(
            "extra-missing",
            f"{purpose} needs the operator's extra packages. Install them once with: python3 run.py extras\n"
            "Without a checkout, install FleetLife's wheel with its extra, [operator].",
        )
