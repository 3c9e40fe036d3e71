"""The most that an item has sold over some periods, and so the most demand that an order provides for."""

import numpy as np

from xlnewsvendor.models.arrays import Array

_TIMES_THE_RECORD, _TIMES_THE_MEAN = 3, 2


def records(sales: Array, periods: int) -> Array:
    """The most sold in so many periods in a row, before each period of `sales[series, period]` and after the last.

    It is inf while no sales are known.
    """
    totals = np.pad(np.nancumsum(sales, axis=1), [(0, 0), (periods + 1, 0)])
    is_known = np.logical_or.accumulate(np.pad(~np.isnan(sales), [(0, 0), (1, 0)]), axis=1)
    return np.where(is_known, np.maximum.accumulate(totals[:, periods:] - totals[:, :-periods], axis=1), np.inf)


def most_demand(record: Array, expected: Array) -> Array:
    """The far tail of a lumpy or a new item's futures is a guess, which a high margin or target would buy."""
    return np.maximum(_TIMES_THE_RECORD * record, _TIMES_THE_MEAN * expected)
