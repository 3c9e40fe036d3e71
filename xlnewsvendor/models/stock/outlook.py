"""A forecast of the periods ahead, and futures drawn from it."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlnewsvendor.models.arrays import Array, Index, Mask
from xlnewsvendor.models.distributions import Gamma, normal_cdf
from xlnewsvendor.models.stock.futures import Scores, scores_by_stretch, tail_scores
from xlnewsvendor.models.stock.terms import Timing

_LONGEST_TAIL = 14
_WEEK = 7
_REACH = 4.5
"""The tables of quantiles span normal scores of this size."""
_COUNTED_UP_TO, _MOST_COUNTS = 48, (16, 72)
_MOST_DISPERSION = 8
_SPREADS = np.geomspace(0.01, 30, 400)


class Outlook(NamedTuple):
    """Demand as `[series, ahead]`, where 0 ahead is the period in which the order is placed.

    `sd` is noise, independent between periods. `drift` is the sd, as a share of `mean`, of an error of level that the
    periods share. A closed period has a mean and an sd of 0. `whole[series]` says what is counted in whole units.
    """

    mean: Array
    sd: Array
    drift: Array
    whole: Mask

    def take(self, rows: Index | slice) -> "Outlook":
        return Outlook(self.mean[rows], self.sd[rows], self.drift[rows], self.whole[rows])


def reach(timing: Timing) -> int:
    """The periods that are read: to the end of the cover, and up to 14 more of a shelf life."""
    return min(int(timing.edges[-1]), timing.due + _LONGEST_TAIL)


def by_step(outlook: Outlook, timing: Timing) -> Outlook:
    """With a column for each step of the look ahead. How far it reaches beyond `reach` changes nothing."""
    known = min(outlook.mean.shape[1], reach(timing))
    edges = np.minimum(timing.edges, known)

    def summed(values: Array) -> Array:
        totals = np.hstack([np.zeros((len(values), 1)), values.cumsum(axis=1)])
        return np.diff(totals[:, edges] + (timing.edges - edges) * values[:, -_WEEK:].mean(axis=1, keepdims=True))

    ends = (timing.edges[:-1] + timing.edges[1:]) // 2 + 1 if timing.stops else timing.edges[1:]
    drift = outlook.drift[:, np.minimum(ends, known) - 1]
    mean, variance = summed(outlook.mean[:, :known]), summed(outlook.sd[:, :known] ** 2)
    return Outlook(np.maximum(mean, 0), np.sqrt(np.maximum(variance, 0)), drift, outlook.whole)


def sold_by(mean: Array, times: Array) -> Array:
    """`[series, n]`: the expected demand from today to these times. Later periods are like the last seven."""
    totals, rates = _running(mean)
    period = np.clip(times, 0, mean.shape[1]).astype(np.intp)
    rows = np.arange(len(mean))[:, None]
    return np.asarray(totals[rows, period] + (times - period) * rates[rows, period])


def time_to_sell(mean: Array, units: Array) -> Array:
    """The inverse of `sold_by`: inf for units that never sell."""
    totals, rates = _running(mean)
    period = np.array([np.searchsorted(own[1:], each) for own, each in zip(totals, units, strict=True)])
    rows = np.arange(len(mean))[:, None]
    rest, rate = units - totals[rows, period], rates[rows, period]
    return np.where(rate > 0, period + rest / np.maximum(rate, 1e-100), np.where(rest > 0, np.inf, 0))


def _running(mean: Array) -> tuple[Array, Array]:
    """The demand before each period, and in it, with one period more for all later ones."""
    totals = np.column_stack([np.zeros(len(mean)), mean.cumsum(axis=1)])
    return totals, np.column_stack([mean, mean[:, -_WEEK:].mean(axis=1)])


def draw_in_two_halves(steps: Outlook, lead: int, count: int) -> tuple[Array, Array]:
    """A quicker `draw` for a long lead time, and the futures' chances. Its demand is drawn for each half, and shared
    out by the means. The futures are spread most evenly over the first step after it.
    """
    starts = np.append(np.unique([0, lead // 2])[:lead], np.arange(lead, steps.mean.shape[1]))
    mean, variance, shared = (
        np.add.reduceat(each, starts, axis=1) for each in (steps.mean, steps.sd**2, steps.mean * steps.drift)
    )
    some = np.maximum(mean, 1e-100)
    scores = scores_by_stretch(min(lead, 2), 1, len(starts), count)
    source = np.searchsorted(starts, np.arange(steps.mean.shape[1]), "right") - 1
    demand = draw(Outlook(mean, np.sqrt(variance), shared / some, steps.whole), scores)[source]
    demand[:lead] *= (steps.mean / some[:, source]).T[:lead, :, None]
    return demand, scores.chance


def draw(steps: Outlook, scores: Scores) -> Array:
    """Demand as `[step, series, future]`: negative binomial for small counts, and gamma for the rest.

    The error of level widens each step's distribution, and ties the steps' scores together.
    """
    mean, shared = steps.mean.T, (steps.mean * steps.drift).T
    sd = np.hypot(steps.sd.T, shared)
    cells = _cells(len(scores.chance))
    tie = (shared / np.maximum(sd, 1e-300))[:, :, None]
    # The scores, in cells of the table. It is much of a replay's work, so it is done in place, in single precision.
    per_score, single = cells / (2 * _REACH), np.float32
    place = (per_score * np.sqrt(np.maximum(1 - tie**2, 0))).astype(single) * scores.noise[:, None].astype(single)
    place += (per_score * tie).astype(single) * scores.level.astype(single)
    place += cells / 2
    return _looked_up(mean, sd, steps.whole, place, cells)


def draw_totals(steps: Outlook, lead: int, end: int, count: int) -> tuple[Array, Array]:
    """The demand before step `lead`, and from there to `end`, as `[2, series, future]`; and the futures' chances."""
    mean, variance, shared = (
        np.array([each[:, :lead].sum(axis=1), each[:, lead:end].sum(axis=1)])
        for each in (steps.mean, steps.sd**2, steps.mean * steps.drift)
    )
    sd, ((before, after), chance) = np.sqrt(variance + shared**2), tail_scores(count)
    tie = np.prod(shared / np.maximum(sd, 1e-300), axis=0)[:, None].clip(max=1)
    scores = np.array([tie * after + np.sqrt(1 - tie**2) * before, after + 0 * tie])
    cells = _cells(count)
    return _looked_up(mean, sd, steps.whole, (scores / _REACH + 1) * cells / 2, cells), chance


def with_drawn_totals(steps: Outlook, timing: Timing, demand: Array) -> tuple[Array, Array]:
    """Futures up to the next delivery that hold far into the tail, and their chances.

    A sum of lumpy steps shows its tail poorly. So the totals are drawn whole, and shared out as they are in `demand`.
    """
    end = timing.lead + timing.cover_steps
    totals, chance = draw_totals(steps, timing.lead, end, demand.shape[2])
    parts = []
    for total, stretch in zip(totals, np.split(np.arange(end), [timing.lead]), strict=True):
        so_far = np.cumsum(demand[stretch] + 1e-9 * steps.mean.T[stretch, :, None], axis=0)
        so_far *= total / np.maximum(so_far[-1:], 1e-300)
        np.rint(so_far, out=so_far, where=steps.whole[:, None])
        parts.append(np.diff(so_far, axis=0, prepend=0))
    return np.concatenate(parts), chance


def _cells(futures: int) -> int:
    return 128 if futures < 500 else 512


def _looked_up(mean: Array, sd: Array, whole: Mask, place: NDArray[np.floating], cells: int) -> Array:
    """The demand at each `place[step, series, future]` in the table of quantiles. It overwrites `place`."""
    table = _quantiles(mean.ravel(), sd.ravel(), np.broadcast_to(whole, mean.shape).ravel(), cells)
    cell = place.clip(0, cells - 1, out=place).astype(np.intp)
    cell += cells * np.arange(mean.size).reshape(*mean.shape, 1)
    return table.take(cell)


def _quantiles(mean: Array, sd: Array, whole: Mask, cells: int) -> Array:
    """`[distribution, cell]`. Counts that are steadier than Poisson's are a rounded gamma, unless they are rare."""
    some = np.maximum(mean, 1e-12)
    counted = whole & (mean + 4 * sd < _COUNTED_UP_TO) & ((sd**2 > 0.8 * mean) | (mean < 0.9))
    counted &= sd**2 < _MOST_DISPERSION * some  # lumpier demand has a tail beyond the counts that are worked out
    table = np.empty((len(mean), cells))
    table[counted] = _count_quantiles(some[counted], sd[counted], cells)
    rest = ~counted
    nearest = np.searchsorted(_SPREADS[:-1], sd[rest] / some[rest])
    smooth = _gamma_scores(cells)[nearest]
    smooth *= sd[rest, None]
    smooth += mean[rest, None]
    np.maximum(smooth, 0, out=smooth)
    table[rest] = np.rint(smooth, out=smooth, where=whole[rest, None])
    table[mean <= 0] = 0
    return table


@cache
def _chances(cells: int) -> Array:
    return normal_cdf(((np.arange(cells) + 0.5) * 2 / cells - 1) * _REACH)


@cache
def _gamma_scores(cells: int) -> Array:
    """Quantiles in standard deviations from the mean, for each of _SPREADS, from a coarser table."""
    knots = np.linspace(0, cells - 1, 64).round().astype(np.intp)
    coarse = Gamma(np.array(1.0), _SPREADS[:, None]).quantile(_chances(cells)[knots])
    fine = np.array([np.interp(np.arange(cells), knots, row) for row in coarse])
    return np.asarray((fine - 1) / _SPREADS[:, None])


def _count_quantiles(mean: Array, sd: Array, cells: int) -> Array:
    """Of the negative binomial. Slow movers end within a few counts, and only the others are worked out in full."""
    excess = np.maximum(sd**2 / mean - 1, 1e-6)[:, None]
    size, odds = mean[:, None] / excess, excess / (1 + excess)
    table, rows = np.empty((len(mean), cells)), np.arange(len(mean))
    for most in _MOST_COUNTS:
        counts = np.arange(most + 1.0)
        ratios = (size[rows] + counts[:-1] - 1) * odds[rows] / np.maximum(counts[:-1], 1)
        ratios[:, :1] = np.exp(-size[rows] * np.log1p(excess[rows]))
        ends = np.searchsorted(_chances(cells), ratios.cumprod(axis=1).cumsum(axis=1))
        is_done = (ends[:, -1] == cells) | (most == _MOST_COUNTS[-1])
        runs = np.diff(ends[is_done], prepend=0, append=cells)
        table[rows[is_done]] = np.repeat(np.tile(counts, len(runs)), runs.ravel()).reshape(-1, cells)
        rows = rows[~is_done]
    return table
