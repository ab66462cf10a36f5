"""Sorting rows into groups, and checking the columns that go with them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from analysis.arrays import Flags, Floats, Integers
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


def run_starts(*keys: NDArray[Any]) -> Flags:
    """True on each row where any key differs from the row before."""
    starts = np.zeros(len(keys[0]), dtype=bool)
    starts[:1] = True
    for key in keys:
        starts[1:] |= key[1:] != key[:-1]
    return starts


def sum_by(group: Integers, values: NDArray[Any], groups: int) -> Floats:
    return np.bincount(group, values, minlength=groups).astype(float)


def order_by_group_and_age(group: Integers, age: Floats) -> Integers:
    """As lexsort would give, but sooner: the two keys are packed into one integer."""
    age_rank = np.empty(len(age), dtype=np.int64)
    age_rank[np.argsort(age)] = np.arange(len(age))
    return np.argsort(group * len(age) + age_rank)
