"""What each size of an item's order is worth."""

from typing import NamedTuple

import numpy as np

from xlnewsvendor.models.arrays import Array, Index
from xlnewsvendor.models.stock.terms import StockTerms

_MOST_SIZES = 1000


class Curves(NamedTuple):
    """`[item, knot]`: the expected gain from an order over ordering nothing. It is concave, and straight between knots.

    The knots rise from 0 to the most that may be ordered, which is repeated to fill the row.
    """

    quantity: Array
    worth: Array

    def take(self, rows: Index | slice) -> "Curves":
        return Curves(self.quantity[rows], self.worth[rows])

    def at(self, order: Array) -> Array:
        return np.array([np.interp(*each) for each in zip(order, self.quantity, self.worth, strict=True)])

    def when_money_is_short(self, until_next: "Curves", cost: Array, saving: float) -> "Curves":
        """For an order that lasts long, where `until_next` are the curves of one that lasts until it could be followed.

        What is needed later could be ordered later. So it is worth only the `saving` on each unit of money, on average,
        and the more the sooner it is needed.
        """
        best, needed = (
            np.take_along_axis(knots, worth.argmax(axis=1)[:, None], 1) for knots, worth in (self, until_next)
        )
        steps, gains = np.diff(self.quantity), np.diff(self.worth)
        lateness = (self.quantity[:, 1:] - steps / 2 - needed).clip(0) / np.maximum(best - needed, 1e-9)
        later = 2 * saving * (1 - lateness) * cost[:, None] * steps + 1e-6 * gains
        lowered = np.maximum(np.diff(until_next.at(self.quantity)), np.minimum(gains, later))
        gains = np.where(self.quantity[:, 1:] <= best, lowered, gains)
        return Curves(self.quantity, np.column_stack([0 * best, gains.cumsum(axis=1)]))


class Sizes(NamedTuple):
    """The orders that one item allows, from 0 up."""

    order: Array
    value: Array
    worth: Array

    @property
    def best(self) -> int:
        return int(self.worth.argmax())

    def between(self, first: int, last: int) -> "Sizes":
        return Sizes(*(part[first : last + 1] for part in self))

    def filling(self, gap: float) -> int:
        """The size that adds `gap` to the value of the best, or the largest."""
        return max(min(int(np.searchsorted(self.value, self.value[self.best] + gap)), len(self.value) - 1), self.best)


def allowed_sizes(curves: Curves, terms: StockTerms, first: Array | float = 0.0) -> list[Sizes]:
    """All that are allowed, or a thousand on each side of the best. The `first` units come before any other."""
    knots, worth = curves.quantity.T, curves.worth
    peak, most = knots[worth.argmax(axis=1), np.arange(len(worth))], terms.round_down(knots[-1])
    found = []
    near_knots = np.vstack([terms.round_down(knots), terms.round_up(knots), terms.round_up(first + 0 * peak)]).T
    priority = 1e3 * np.max(worth[:, 1:] / np.maximum(curves.quantity[:, 1:] * terms.cost[:, None], 1e-9), initial=1)
    columns = terms.pack_size, terms.smallest_order, terms.cost, np.broadcast_to(first, len(peak))
    for row, (pack, smallest, cost, owed) in enumerate(zip(*columns, strict=True)):
        if most[row] <= _MOST_SIZES * pack:
            spread = np.arange(round(most[row] / pack) + 1) * pack
        else:
            shares = np.linspace(0, 1, _MOST_SIZES)
            spread = np.append(shares * peak[row], peak[row] + shares**2 * (most[row] - peak[row]))
            spread = spread if np.isnan(pack) else (spread / pack).round() * pack
        order = np.unique(np.concatenate([[0], spread[spread >= smallest], near_knots[row]]))
        order = order[order <= most[row]]
        gain = np.interp(order, curves.quantity[row], worth[row]) + priority * cost * np.minimum(order, owed)
        found.append(Sizes(order, order * cost, gain))
    return found
