"""The orders of one group at each of its reviews. Today's advice and the replay both come from here."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from xlnewsvendor.models.arrays import Array
from xlnewsvendor.models.stock import interval, suppliers
from xlnewsvendor.models.stock.cohorts import Cohort, Group, Prospects
from xlnewsvendor.models.stock.curves import Curves
from xlnewsvendor.models.stock.holdings import Movements
from xlnewsvendor.models.stock.quantities import Quantities
from xlnewsvendor.models.stock.suppliers import Placed
from xlnewsvendor.models.stock.terms import Timing

_MOST_FUTURES_FOR_INTERVALS = 512
_LEAST_SAVING = 1e-3
"""Of its value, what a long order saves where there is no fee."""


class Holdings(Protocol):
    """A group's stock at one time."""

    @property
    def position(self) -> Array: ...

    def take(self, rows: slice) -> "Holdings": ...

    def movements(self, timing: Timing) -> Movements: ...


class Buyer:
    """Orders for a group at the given `times`, over `count` futures. `owed` is by the group's rows.

    At each time in turn, call `alone` for items that are ordered on their own, or else `choose`.
    """

    def __init__(self, group: Group, times: list[int], count: int, owed: Array) -> None:
        self._group, self._parts, self._count, self._owed = group, group.parts, count, owed
        self._ahead = [self._prospects(cohort, times) for cohort in group.cohorts]

    def _prospects(self, cohort: Cohort, times: list[int]) -> Iterator[Prospects]:
        if not (intervals := self._group.intervals):
            return cohort.prospects(times, [cohort.timing(now) for now in times], self._count)
        timings = [cohort.timing_of_all(now, intervals) for now in times]
        return cohort.prospects(times, timings, min(self._count, _MOST_FUTURES_FOR_INTERVALS), is_rough=True)

    def alone(self, stock: Holdings) -> Quantities:
        prospects, terms = next(self._ahead[0]), self._group.terms
        return Quantities(prospects, terms, stock.movements(prospects.timing), terms.room(stock.position), self._owed)

    def choose(self, now: int, stock: Holdings) -> interval.Choice:
        """Whether a joint order is due, and its interval. Units that are owed do not wait."""
        room, tables = self._group.terms.room(stock.position), []
        for cohort, part, ahead in zip(self._group.cohorts, self._parts, self._ahead, strict=True):
            prospects, covers = next(ahead), cohort.covers(now, self._group.intervals)
            movements = stock.take(part).movements(prospects.timing)
            tables.append(interval.cycles(prospects, covers, cohort.terms, movements, room[part], self._owed[part]))
        choice = interval.choose(interval.Cycles(*np.concatenate(tables, axis=2)), self._group.terms)
        return choice._replace(is_due=True, allowance=np.inf) if self._owed.any() else choice

    def own_orders(self, now: int, stock: Holdings, place: int) -> list[Quantities]:
        """Each cohort's, for the interval in that `place`."""
        room, found = self._group.terms.room(stock.position), []
        for cohort, part in zip(self._group.cohorts, self._parts, strict=True):
            timing = cohort.timing(now, self._group.intervals[place])
            prospects, movements = (
                next(cohort.prospects([now], [timing], self._count)),
                stock.take(part).movements(timing),
            )
            found.append(Quantities(prospects, cohort.terms, movements, room[part], self._owed[part]))
        return found

    def curves(self, now: int, own: list[Quantities]) -> list[Curves]:
        group = self._group
        means = (cohort.outlook([now], cohort.horizon(now, group.intervals)).mean for cohort in group.cohorts)
        return [each.curves(mean) for each, mean in zip(own, means, strict=True)]

    def for_a_budget(self, stock: Holdings, own: list[Quantities], curves: list[Curves], place: int) -> list[Curves]:
        """Today's `curves` for the interval in that `place`, of which the later part is worth only a share of the fee.

        An order that is cut is taken to be followed by another after a quarter of its interval, or the next review.
        """
        intervals, value = self._group.intervals, sum(float(each.best.order @ each.terms.cost) for each in own)
        saving = suppliers.Charges.of(self._group.terms).fee / max(value, 1e-9) + _LEAST_SAVING
        sooner = self.own_orders(0, stock, int(np.searchsorted(intervals, intervals[place] / 4)))
        return [
            long.when_money_is_short(short.curves(None), short.terms.cost, saving)
            for long, short in zip(curves, sooner, strict=True)
        ]

    def place(self, curves: list[Curves], choice: interval.Choice) -> Placed:
        return suppliers.place(Curves(*np.concatenate(curves, axis=1)), self._group.terms, choice.allowance)
