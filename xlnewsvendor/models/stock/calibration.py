"""What a target has to aim at, as the shop's own past shows.

Real errors have other tails than the futures. So the past is replayed under a range of targets, and after each cycle
the aim of each moves by what the whole shop missed beyond its allowance (Gibbs and Candes, 2021). That replay is of
the plain case: goods that keep, without packs or fees. Arrays are first by the risk that a target allows.
"""

from typing import NamedTuple

import numpy as np

from xlnewsvendor.models.arrays import Array
from xlnewsvendor.models.stock.outlook import Outlook, draw_totals
from xlnewsvendor.models.stock.records import most_demand, records
from xlnewsvendor.models.stock.targets import NeedDistribution

_ALLOWED = np.array([0.002, 0.01, 0.02, 0.05, 0.1, 0.25])
"""The risks that are replayed: chances of a shortage in a cycle, or shares of demand that are lost."""
_TAIL_FROM, _SERVICE_TAIL, _FILL_RATE_TAIL, _FEW_SPANS = 0.05, 0.45, 0.2, 3
"""The shape of the first aim."""
_GAIN = 3
"""Misses of a year's allowance too many cut the risk that is aimed at by e to this power."""
_PRIOR_YEARS, _PRIOR_MISSES = 0.15, 3
"""Added to the allowance so far, so that the first cycles, or a small shop's few misses, do not move an aim far."""
_FEWEST_MISSES, _MOST_MISSES = 0.65, 0.9
"""Shares of the allowance. While the misses are between them, an aim returns to where it began."""
_MOST_DARING, _MOST_CAUTION = 3, 50
"""Factors on the risk of the first aim."""
_FUTURES = 128


class Calibration(NamedTuple):
    """The risks to aim at, as `[review, allowed risk]`, with one review more for the time after the last."""

    risks: Array

    def aim(self, target: float) -> Array:
        """The level to aim at, by review. It rises with the target."""
        allowed = np.clip(1 - target, _ALLOWED[0], _ALLOWED[-1])
        shares = [np.interp(np.log(allowed), np.log(_ALLOWED), row) for row in np.eye(len(_ALLOWED))]
        risk = np.exp(np.log(self.risks) @ shares)
        is_low = 1 - target > allowed
        return np.asarray((1 - risk) * target / (1 - allowed) if is_low else 1 - risk * (1 - target) / allowed)


def calibrate(
    outlooks: Outlook, sales: Array, start: int, lead: int, review: int, year: int, is_fill_rate: bool
) -> Calibration:
    """`sales[series, period]` are NaN where unknown, and the first review is in the period `start`.

    `outlooks` are `[series, review, ahead]`, and NaN before a series' first. Each aim rests on earlier sales alone.
    """
    feedback, span = _Feedback(max(year, 12) / review, is_fill_rate), lead + review
    record = records(sales, span)[:, start:]
    aims: list[Array] = []
    orders: list[_Orders] = []
    shelf, lost = np.zeros((2, len(_ALLOWED), len(sales)))
    due = np.zeros((sales.shape[1] - start + lead, *shelf.shape))
    for now, demand in enumerate(np.nan_to_num(sales[:, start:]).clip(0).T):
        if now % review == 0:
            aims.append(feedback.aim((start + now) / span))
            mean, sd, drift = (np.nan_to_num(each[:, now // review]) for each in outlooks[:3])
            outlook = Outlook(mean, sd, drift, outlooks.whole)
            orders.append(
                _ordered(outlook, shelf, due[now : now + lead], review, aims[-1], record[:, now], is_fill_rate)
            )
            due[now + lead] = orders[-1].units
        shelf += due[now] - demand
        lost -= np.minimum(shelf, 0)
        shelf = np.maximum(shelf, 0)
        cycle, phase = divmod(now + 1 - span, review)
        if phase == 0:  # the next delivery comes tomorrow
            if cycle >= 0:
                feedback.learn(orders[cycle], lost, sales[:, start + now + 1 - review : start + now + 1])
            lost[:] = 0
    return Calibration(np.array([*aims, feedback.aim(sales.shape[1] / span)]))


class _Orders(NamedTuple):
    """One review's. The last axis is the series."""

    units: Array
    expected: Array  # the misses in their cycle, scaled to those of an aim at the target itself
    sd: Array  # of the demand up to the next delivery, by series alone


class _Feedback:
    """`caution` is the logarithm of the first aim's risk over the present one's."""

    def __init__(self, cycles_a_year: float, is_fill_rate: bool) -> None:
        self.caution, self._usual_allowance = np.zeros((2, len(_ALLOWED)))
        self._cycles, self._cycles_a_year, self._is_fill_rate = 0, cycles_a_year, is_fill_rate

    def aim(self, spans_seen: float) -> Array:
        """The risks to aim at. The first aim, without evidence, is the target's own down to 5%, and below that less.

        The tails are longest while the sales span only a few times the lead time and review, as with Student's t.
        """
        power = (_FILL_RATE_TAIL if self._is_fill_rate else _SERVICE_TAIL) * (1 + _FEW_SPANS / max(spans_seen, 1))
        first = _ALLOWED * np.minimum(_ALLOWED / _TAIL_FROM, 1) ** power
        return np.maximum.accumulate(first * np.exp(-self.caution)).clip(max=0.5)

    def learn(self, orders: _Orders, lost: Array, sales: Array) -> None:
        """From one cycle. A series of which nothing was expected does not count, as no aim would have ordered it."""
        counts = (orders.sd > 0) & ~np.isnan(sales).all(axis=1)
        if not counts.any():
            return
        allowed = _ALLOWED * (np.nansum(sales[counts].clip(0)) if self._is_fill_rate else counts.sum())
        self._cycles += 1
        self._usual_allowance += (allowed - self._usual_allowance) / min(self._cycles, self._cycles_a_year)
        cycles = min(self._cycles + _PRIOR_YEARS * self._cycles_a_year, self._cycles_a_year)
        one_miss = np.average(orders.sd[counts], weights=orders.sd[counts]) / 2 if self._is_fill_rate else 1
        step = _GAIN / (cycles * self._usual_allowance + _PRIOR_MISSES * one_miss)
        missed = _misses(lost[:, counts], self._is_fill_rate).sum(axis=1)

        # Whole units and spare stock make slow movers miss less than they may. That is no reason to starve the others.
        fewest = np.minimum(_FEWEST_MISSES * allowed, orders.expected @ counts)
        lowest, highest = (self.caution + step * (missed - each) for each in (_MOST_MISSES * allowed, fewest))
        self.caution = np.clip(0, lowest, highest).clip(-np.log(_MOST_DARING), np.log(_MOST_CAUTION))


def _ordered(
    outlook: Outlook, shelf: Array, coming: Array, review: int, risks: Array, record: Array, is_fill_rate: bool
) -> _Orders:
    """`coming` has the deliveries in each period of the lead time, whose demand is shared out by the means."""
    lead = len(coming)
    (before, after), chance = draw_totals(outlook, lead, lead + review, _FUTURES)
    to_sell, to_come = (each[::-1].cumsum(axis=0)[::-1] for each in (outlook.mean[:, :lead].T, coming))
    position = shelf + coming.sum(axis=0)
    left = np.maximum(position[..., None] - before, 0)
    for arrival in range(lead % review or review, lead, review):  # the shelf may be empty when each comes
        share = to_sell[arrival] / np.maximum(to_sell[0], 1e-300)
        left = np.maximum(left, to_come[arrival, ..., None] - share[:, None] * before)
    needs, covered = np.maximum(after - left, 0), outlook.mean[:, lead : lead + review].sum(axis=1)
    need = NeedDistribution(needs, chance)
    least = need.for_shortfall(risks[:, None] * covered) if is_fill_rate else need.quantile(1 - risks[:, None])
    room = np.maximum(most_demand(record, outlook.mean[:, : lead + review].sum(axis=1)) - position, 0)
    units = np.minimum(least, room)
    units = np.where(outlook.whole, np.ceil(units - 1e-9), units)
    expected = _misses(np.maximum(needs - units[..., None], 0), is_fill_rate) @ chance * (_ALLOWED / risks)[:, None]
    total = before + after
    return _Orders(units, expected, np.sqrt((total - (total @ chance)[:, None]) ** 2 @ chance))


def _misses(lost: Array, is_fill_rate: bool) -> Array:
    """A service level counts shortages, and a fill rate units."""
    return lost if is_fill_rate else (lost > 1e-9).astype(float)
