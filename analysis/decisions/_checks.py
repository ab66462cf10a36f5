"""Checks of the columns and numbers that callers give."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from analysis.arrays import Floats, Integers
from analysis.data import LARGEST_AGE, SMALLEST_AGE
from analysis.messages import InputError, Message, gettext_noop


def _bad_column(name: str, length: int) -> InputError:
    template = gettext_noop("“%(name)s” must be a list of %(length)s values of one kind.")
    return InputError(Message("bad-list", template, {"name": name, "length": length}))


def column(name: str, values: ArrayLike | None, length: int, dtype: DTypeLike) -> NDArray[Any]:
    """`length` values, from a list of that many or from one value for all. None becomes NaN."""
    try:
        return np.broadcast_to(np.asarray(values, dtype=dtype), (length,))
    except (TypeError, ValueError):
        raise _bad_column(name, length) from None


def numbered(name: str, ids: ArrayLike, length: int) -> tuple[NDArray[Any], Integers]:
    """The sorted distinct ids, and each row's position among them."""
    try:
        distinct, position = np.unique(np.asarray(ids), return_inverse=True)
    except (TypeError, ValueError):
        raise _bad_column(name, length) from None
    if np.shape(ids) != (length,):
        raise _bad_column(name, length)
    return distinct, position


def amounts(name: str, values: ArrayLike, length: int, *, may_be_zero: bool = False) -> Floats:
    """A column of finite numbers above 0."""
    numbers = column(name, values, length, float)
    if not (((numbers >= SMALLEST_AGE) & (numbers <= LARGEST_AGE)) | (may_be_zero & (numbers == 0))).all():
        if may_be_zero:
            template = gettext_noop("“%(name)s” must be a number, 0 or more.")
        else:
            template = gettext_noop("“%(name)s” must be a number above 0.")
        raise InputError(Message("bad-amount", template, {"name": name}))
    return numbers


def intervals_or_infinity(interval: ArrayLike | None, length: int) -> Floats:
    """A column of intervals, in which a part that has none (None or NaN) never reaches it."""
    given = column("interval", interval, length, float)
    absent = np.isnan(given) | (given == np.inf)
    return np.where(absent, np.inf, amounts("interval", np.where(absent, 1, given), length))


def require_within(name: str, value: float, lowest: float, highest: float, *, whole: bool = True) -> None:
    if lowest <= value <= highest and (not whole or isinstance(value, int | np.integer)):
        return
    if whole:
        template = gettext_noop("“%(name)s” must be a whole number from %(lowest)s to %(highest)s.")
    else:
        template = gettext_noop("“%(name)s” must be a number from %(lowest)s to %(highest)s.")
    values = {"name": name, "lowest": f"{lowest:,}", "highest": f"{highest:,}"}
    raise InputError(Message("outside-limits", template, values))
