"""The level of demand, free of the season: a long-run mean, and how the last quarter, month and week differ from it.

Each difference is a credibility estimate (Buhlmann, 1967) from discounted sums of sales and of exposure, so a slow or
lumpy seller stays near its long-run mean, which is unbiased, and a large one follows its latest weeks.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlnewsvendor.models.arrays import Array, Index
from xlnewsvendor.models.forecast.fading import ratio, sums_before
from xlnewsvendor.models.forecast.groups import Grouping

_HALF_LIVES, _MONTHLY_HALF_LIVES = (52, 13, 4, 1.3), (74, 26, 8, 2.6)
"""In weeks: of the long-run mean, and of the three differences. The next three have a value for each difference."""
_SHARED_VARIANCE = (0.05, 0.03, 0.01)
_OWN_VARIANCE = (0.07, 0.05, 0.04)
_LEAST_VARIANCE = (0.002, 0.002, 0.008)
"""Where its own is learnt. The last week stays freest to show a change."""
_CARRIED = np.array([1.0, 1.0, 0.8])
"""The share of a difference that holds for the next period."""
_LIFETIMES = np.array([[200.0, 20, 4], [200, 30, 5]])
"""The weeks in which a shared difference, and a series' own, fade to 1/e."""


class Level(NamedTuple):
    """The last axes are series and origin."""

    long_run: Array
    differences: Array
    """In logarithms: those shared with the series' groups and its own, by half-life."""
    variance: Array
    """Relative, of the level of the last quarter."""

    def at(self, series: Index | slice, origins: Index | slice) -> "Level":
        return Level(*(field[..., series, origins] for field in self))

    def ahead(self, weeks: Array, relevance: Array) -> Array:
        """With a last axis for the weeks ahead. A difference fades, but a large one is a new level, and lasts.

        `relevance`, up to 1, is how much the present says of that time: little, out of season.
        """
        total = np.zeros(relevance.shape)
        for is_own, (differences, lifetimes) in enumerate(zip(self.differences[..., None], _LIFETIMES, strict=True)):
            size = differences.sum(axis=0) ** 2
            for scale, difference in enumerate(differences):
                share = _CARRIED[scale] * np.exp(-weeks / lifetimes[scale])
                share = share + size / (size + 1) * np.maximum(np.exp(-weeks / 100) - share, 0)
                total += difference * share * relevance ** (1 if scale else is_own / 2)
        return np.asarray(self.long_run[..., None] * np.exp(total))


def discounts(age: Array, block_weeks: float) -> Array:
    """By half-life, and then as `age`, which is in blocks."""
    half_lives = np.maximum(np.divide(_HALF_LIVES if block_weeks < 3 else _MONTHLY_HALF_LIVES, block_weeks), 0.5)
    return np.asarray(0.5 ** np.multiply.outer(1 / half_lives, age))


def estimate(sold: Array, exposure: Array, dispersion: Array, groupings: Sequence[Grouping], is_daily: bool) -> Level:
    """From sums by half-life, series and origin. Each difference is (sold + k) / (expected + k), with k the noise over
    the prior variance: first from the other members of each group, and then from the series itself. Only daily
    sales show their noise well enough for that variance to be learnt.
    """
    noise = 0.5 * dispersion + 1e-12  # a discounted sum varies half as much as a plain one of its size
    level = long_run = ratio(sold[0], exposure[0])
    differences, variance = np.zeros((2, 3, *level.shape)), np.minimum(ratio(noise, sold[0]), 1)
    for scale, (lately, exposed) in enumerate(zip(sold[1:], exposure[1:], strict=True)):
        for grouping in groupings:
            expected = level * exposed
            precision = 1 / (noise + 0.1 * np.maximum(expected, lately))
            prior = 1 / _SHARED_VARIANCE[scale]
            factor = (grouping.others(precision * lately) + prior) / (grouping.others(precision * expected) + prior)
            differences[0, scale] += np.log(factor)
            level = level * factor
        expected = level * exposed
        squares = np.log((lately + noise / 2) / (expected + noise / 2)) ** 2
        by_chance = noise / (np.maximum(lately, expected) + 1e-9 * noise)
        usual: Array | float = _OWN_VARIANCE[scale]
        if is_daily:
            usual = np.maximum(_usual_variance(squares, by_chance, _OWN_VARIANCE[scale]), _LEAST_VARIANCE[scale])
        # The prior has heavy tails: a difference far beyond the noise widens it.
        prior_sales = noise / (usual + np.maximum(squares - 4 * by_chance, 0))
        differences[1, scale] = np.log((lately + prior_sales) / (expected + prior_sales))
        level = level * np.exp(differences[1, scale])
        if scale == 0:
            variance = (variance + usual) * prior_sales / (expected + prior_sales)
    return Level(long_run, differences, variance)


def _usual_variance(squares: Array, by_chance: Array, prior: float) -> Array:
    """A generous multiple of how far the differences have gone beyond chance so far: a series' own, drawn toward those
    of all. In a steady shop that is next to nothing, and the levels keep a long memory. Elsewhere the prior holds.
    """
    information = (0.01 / (0.01 + by_chance)) ** 2
    excess = information * (np.minimum(squares, 9 * (prior + by_chance)) - by_chance)
    excess, information = (sums_before(each, 0.998) for each in (excess, information))
    pooled = np.maximum((excess.sum(axis=0) + 2 * prior) / (information.sum(axis=0) + 2), 0)
    return np.asarray((4 * (excess + 1000 * pooled) / (information + 1000)).clip(max=prior))
