"""A fixed set of futures, and what becomes of today's stock in each."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from xlnewsvendor.models.arrays import Array, Index
from xlnewsvendor.models.distributions import normal_quantile
from xlnewsvendor.models.stock.holdings import Movements
from xlnewsvendor.models.stock.terms import Timing

FUTURES = 2048
_MOST_CHECKPOINTS = 7
_SHIFT, _WIDTH = 1.1, 1.3
"""The mean and the sd with which `tail_scores` are spread."""


class Scores(NamedTuple):
    """Standard normal scores of demand: each step's own `noise[step, future]`, and a `level` that all steps share."""

    noise: Array
    level: Array
    chance: Array


def scores(timing: Timing, count: int) -> Scores:
    """The same `count` futures on every call.

    An order turns on the total demand before it arrives, while it is the latest, and after that. These three totals
    are spread evenly, by Halton's sequence, and more widely than chance would have them, so that a risk of one in
    100,000 still shows. `chance` weighs them back.
    """
    return scores_by_stretch(timing.lead, timing.cover_steps, len(timing.edges) - 1, count)


@lru_cache(maxsize=64)
def scores_by_stretch(lead: int, covered: int, steps: int, count: int) -> Scores:
    """As `scores`, from the numbers of steps: before the delivery, while it is the latest, and in all."""
    strata = normal_quantile((np.arange(count) + 0.5) / count)
    shuffle = np.random.RandomState(0)  # its stream is the same in every numpy
    noise = np.array([shuffle.permutation(strata) for _ in range(steps)])
    width = 1.7 if count > 200 else 1.25
    chance = np.ones(count)
    for base, stretch in zip((3, 2, 5), np.split(noise, [lead, lead + covered]), strict=True):
        if len(stretch):
            total = width * strata[_halton_ranks(count, base)]
            stretch += total / np.sqrt(len(stretch)) - stretch.mean(axis=0)
            chance *= np.exp(total**2 * (width**-2 - 1) / 2)
    return Scores(noise, strata[_halton_ranks(count, 7)], chance / chance.sum())


@lru_cache(maxsize=8)
def tail_scores(count: int) -> tuple[Array, Array]:
    """Two independent normal scores for each future, most of them high, and the chances that weigh them back."""
    strata = normal_quantile((np.arange(count) + 0.5) / count)
    totals = _SHIFT + _WIDTH * strata[[_halton_ranks(count, base) for base in (3, 2)]]
    chance = np.exp(np.sum(((totals - _SHIFT) / _WIDTH) ** 2 - totals**2, axis=0) / 2)
    return totals, chance / chance.sum()


def _halton_ranks(count: int, base: int) -> Index:
    powers = base ** np.arange(count.bit_length(), dtype=float)[:, None]
    points = (np.arange(count) // powers % base / powers).sum(axis=0)
    return np.asarray(points.argsort().argsort())


class Needs(NamedTuple):
    """The demand that would go unmet without today's order, from its arrival up to some later steps.

    `units[checkpoint, item, outcome]` has a row for each of `checkpoints(timing)`, and `chance` broadcasts against it.
    """

    units: Array
    chance: Array


@lru_cache(maxsize=1024)
def checkpoints(timing: Timing) -> Index:
    """The steps, counted from the order's arrival, at which its need is taken: some while it is the latest, which
    include the last of those, and then the end of its life.
    """
    return np.union1d(spaced(timing.cover_steps), [len(timing.edges) - 2 - timing.lead])


def spaced(count: int) -> Index:
    """A few of the numbers below `count`, evenly apart, with the first and the last."""
    return np.linspace(0, count - 1, min(count, _MOST_CHECKPOINTS)).round().astype(np.intp)


class Course(NamedTuple):
    """One step, if nothing more is ordered. Each is `[item, future]`."""

    opening: Array
    lost: Array
    expired: Array


def run_down(movements: Movements, demand: Array) -> Iterator[Course]:
    """Each step in turn, given `demand[step, item, future]`."""
    left: Array = np.zeros(1)
    for wanted, delivery, in_date in zip(demand, *movements, strict=True):
        opening = left + delivery[:, None]
        unsold = opening - wanted
        lost = np.maximum(-unsold, 0)
        unsold += lost
        left = np.minimum(unsold, in_date[:, None])
        yield Course(opening, lost, unsold - left)


def sampled_needs(movements: Movements, demand: Array, chance: Array, timing: Timing, at: Index | None = None) -> Needs:
    """As `run_down`, for the lost sales alone, `at` other steps than the checkpoints if given.

    Every order is made from this, so it works in place.
    """
    steps = timing.lead + (checkpoints(timing) if at is None else at)
    places = {step: place for place, step in enumerate(steps.tolist())}
    deliveries, in_date = movements
    units = np.empty((len(places), deliveries.shape[1], demand.shape[2]))
    left, lost, short = np.zeros((3, *units.shape[1:]))
    arrives, expires = np.any([deliveries > 0, in_date < deliveries.cumsum(axis=0)], axis=2).tolist()
    for step, wanted in enumerate(demand):
        if arrives[step]:
            left += deliveries[step, :, None]
        left -= wanted
        if step >= timing.lead:
            lost -= np.minimum(left, 0, out=short)
        np.maximum(left, 0, out=left)
        if expires[step]:
            np.minimum(left, in_date[step, :, None], out=left)
        if step in places:
            units[places[step]] = lost
    return Needs(units, chance)
