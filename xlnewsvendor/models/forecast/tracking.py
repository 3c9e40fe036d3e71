"""The season and the level as they were known at each period, from one walk through the blocks."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from xlnewsvendor.models.arrays import Array, Index
from xlnewsvendor.models.forecast import cleaning, groups, level, season
from xlnewsvendor.models.forecast.blocks import Blocks
from xlnewsvendor.models.forecast.cleaning import Retraction
from xlnewsvendor.models.forecast.fading import mean_before, ratio, running_totals, shifted, sums_before
from xlnewsvendor.models.forecast.level import Level
from xlnewsvendor.models.forecast.panel import Panel
from xlnewsvendor.models.forecast.recurrence import TAYLOR, splits
from xlnewsvendor.models.forecast.season import Season

_SOLD_OUT_MARGIN = 1.15
_GROWTH_BELIEVED = 0.7
"""The rest of the change from last year is taken for passing swings."""


class Estimates(NamedTuple):
    """The last axes are series and origin."""

    level: Level
    dispersion: Array
    """The variance of demand over its mean, without lumps."""
    season: Array
    """The usual season of the sales that showed it."""

    def dispersion_in(self, season: Array) -> Array:
        """With a further last axis. What is beyond the noise of counting grows with the season (Taylor, 1961)."""
        dispersion, usual = self.dispersion[..., None], self.season[..., None]
        return np.asarray(np.minimum(dispersion, 1) + np.maximum(dispersion - 1, 0) * (season / usual) ** TAYLOR)

    def at(self, series: Index | slice, origins: Index | slice) -> "Estimates":
        """One of the two is a slice."""
        return Estimates(self.level.at(series, origins), self.dispersion[series, origins], self.season[series, origins])


class Track(NamedTuple):
    estimates: Estimates
    """For each period."""
    seasons: list[Season]
    """One for each refit, after a flat one."""
    refit: Index
    """The one that holds in each block."""
    in_hindsight: Estimates | None
    """For the start of each block before the first season was known, as if it had been."""
    if_sold_out: Estimates
    """For today, if every open gap is for want of stock."""
    lumps: cleaning.Lumps
    gaps: cleaning.Gaps
    demand: Array
    """By series and block, without spikes."""
    spikes: Array


def track(panel: Panel, exposure: Array, blocks: Blocks, today: int) -> Track:
    ledger, gaps = _Ledger(panel, exposure, blocks), cleaning.gaps(panel)
    retractions = defaultdict(list)
    for each in (*gaps.stockouts, *ledger.false_starts):
        retractions[each.known].append(each)
    has_season = panel.dates is not None and blocks.per_year > 1
    refits = range(blocks.first_refit, (blocks.number[today] + 1) * has_season, blocks.refit_every)
    seasons, sums, in_hindsight = [Season(np.ones((len(exposure), blocks.per_year)))], [], None
    for block in range(blocks.number[-1] + 1):
        periods = blocks.periods_of(block)
        if block in refits:
            seasons.append(ledger.season(block, gaps.open_since[:, periods.start]))
            if block == refits.start:
                in_hindsight = ledger.estimates([ledger.sums(past, seasons[-1]).at(0) for past in range(block)])
        sums.append(ledger.sums(block, seasons[-1]))
        for place, period in enumerate(range(periods.start, periods.stop)):
            for each in retractions.get(period, ()):
                ledger.subtract(each, block, seasons[-1], sums[-1], place)
                ledger.strike(each)
            if period == today:
                if_sold_out = sums[-1].at(place)
                for series in np.flatnonzero(gaps.open_since[:, today] >= 0).tolist():
                    open_gap = Retraction(series, slice(gaps.open_since[series, today], today), today)
                    ledger.subtract(open_gap, block, seasons[-1], if_sold_out, 0)
    return Track(
        estimates=ledger.estimates(sums),
        seasons=seasons,
        refit=np.searchsorted(refits, np.arange(len(sums)), "right"),
        in_hindsight=in_hindsight,
        if_sold_out=ledger.estimates([if_sold_out]),
        lumps=ledger.lumps,
        gaps=gaps,
        demand=ledger.demand,
        spikes=ledger.spikes,
    )


class _Sums(NamedTuple):
    """The last axes are series and origin. The first two are discounted, and by half-life."""

    sold: Array
    exposure: Array
    dispersion: Array
    season: Array

    def at(self, origin: int) -> "_Sums":
        return _Sums(*(field[..., [origin]] for field in self))


class _Ledger:
    """Sales without their spikes, and exposure: the periods that were seen, each weighted by its shape."""

    def __init__(self, panel: Panel, exposure: Array, blocks: Blocks) -> None:
        self._blocks, self._groupings = blocks, groups.groupings(panel)
        self._exposure = exposure.copy()  # `strike` changes it
        sales = panel.known_sales
        usual = mean_before(ratio(sales, self._exposure), panel.has_begun, 0.05) * self._exposure
        sales = np.where(panel.sold_out & panel.seen, np.maximum(_SOLD_OUT_MARGIN * sales, usual), sales)
        spikes = cleaning.spikes(panel, sales, self._exposure)
        self._sales, self.lumps = sales - spikes.excess, cleaning.lumps(panel, sales, spikes.excess)
        self._block_sales, self._block_exposure = blocks.sums(self._sales), blocks.sums(self._exposure)
        self._capped = blocks.sums(np.minimum(sales, spikes.ceiling))
        self.demand, self.spikes = self._block_sales.copy(), blocks.sums(spikes.excess)
        self._launch = blocks.number[np.argmax(sales > 0, axis=1)]
        self._wait, self.false_starts = (
            _wait_for_first_sale(panel),
            cleaning.false_starts(sales, panel.period_days == 1),
        )
        self._prior_dispersion = _prior_dispersion(panel, self._sales, self._exposure, self._wait)
        if self.false_starts:
            counts, is_settled = np.ones(sales.shape), np.zeros(sales.shape, bool)
            for series, periods, known in self.false_starts:
                counts[series, periods], is_settled[series, known:] = 0, True
            without = _prior_dispersion(panel, counts * self._sales, counts * self._exposure, self._wait)
            self._prior_dispersion = np.where(is_settled, without, self._prior_dispersion)
        seen = running_totals(panel.has_begun)[:, :-1]
        self._prior_pairs = 2 + np.minimum(seen / 10, 12) * (panel.period_days == 1)

    def season(self, block: int, open_since: Index) -> Season:
        """From earlier blocks. A gap that is still open may be a stockout, and is left out."""
        in_gap = (open_since[:, None] >= 0) & (self._blocks.edges[1 : block + 1] > open_since[:, None])
        sales, exposure = (each[:, :block] * ~in_gap for each in (self._capped, self._block_exposure))
        if self._blocks.step < 1:
            least = 0.5 * self._prior_dispersion[:, self._blocks.edges[block]]
        else:
            least = _of_lone_sales(sales, self._blocks.per_year)
        factors, growth = season.estimate(sales, exposure, least, self._blocks.per_year, self._groupings)
        return Season(np.roll(factors, block, axis=1), growth)

    def _window(self, block: int) -> tuple[Index, Array]:
        """The blocks that count, up to this one, and their discounts by half-life."""
        window = np.arange(max(block - 3 * self._blocks.per_year - 8, 0), block + 1)
        return window, level.discounts(np.maximum(block - 0.5 - window, 0), self._blocks.weeks)

    def _in_terms_of(self, block: int, window: Index, known: Season) -> Array:
        """The size of the shop in earlier blocks beside this one, so that a level does not lag behind its growth."""
        years = np.minimum((block - window) / self._blocks.per_year, 1.25)
        return np.asarray(np.exp(-_GROWTH_BELIEVED * known.growth * years))

    def sums(self, block: int, known: Season) -> _Sums:
        """Before each period of a block, with the exposure weighted by this season."""
        blocks, (window, discounts) = self._blocks, self._window(block)
        periods, season_of = blocks.periods_of(block), known.factors[:, window % blocks.per_year]
        in_terms_of_now = self._in_terms_of(block, window, known)
        sold, exposed = self._block_sales[:, window[:-1]], self._block_exposure[:, window[:-1]] * season_of[:, :-1]
        sold_within, exposed_within = (
            running_totals(each[:, periods])[:, :-1] for each in (self._sales, self._exposure)
        )
        at_launch = level.discounts(np.maximum(block - 0.5 - self._launch, 0), blocks.weeks)
        at_launch *= known.factors[np.arange(len(sold)), self._launch % blocks.per_year]
        exposure = ((discounts * in_terms_of_now)[:, :-1] @ exposed.T)[..., None] + exposed_within * season_of[:, -1:]
        exposure += at_launch[..., None] * self._wait[:, periods]

        squares, variance = splits(sold, exposed)
        recency = 0.5 ** ((block - window[1:-1]) / max(26 / blocks.weeks, 12))
        pairs, prior_pairs = ((variance > 0) @ recency)[:, None], self._prior_pairs[:, periods]
        dispersion = pairs * ratio(squares @ recency, variance @ recency)[:, None]
        dispersion = (dispersion + prior_pairs * self._prior_dispersion[:, periods]) / (pairs + prior_pairs)
        usual_season = ratio((variance * season_of[:, 1:-1]) @ recency, variance @ recency, 1)[:, None]
        sold = (discounts[:, :-1] @ sold.T)[..., None] + sold_within
        return _Sums(sold, exposure, dispersion, np.broadcast_to(usual_season, dispersion.shape))

    def subtract(self, retraction: Retraction, block: int, known: Season, sums: _Sums, origin: int) -> None:
        """Takes its periods out of the sums of this block, from one of their origins on."""
        (series, periods, _), (window, discounts) = retraction, self._window(block)
        sold, exposed = (
            np.bincount(self._blocks.number[periods], each[series, periods], block + 1)[window]
            for each in (self._sales, self._exposure)
        )
        exposed *= known.factors[series, window % self._blocks.per_year] * self._in_terms_of(block, window, known)
        sums.sold[:, series, origin:] -= (discounts @ sold)[:, None]
        sums.exposure[:, series, origin:] -= (discounts @ exposed)[:, None]

    def strike(self, retraction: Retraction) -> None:
        """Takes its periods out of all later sums."""
        series, periods, _ = retraction
        for by_block in (self._block_sales, self._capped):
            by_block[series, self._blocks.number[periods.start]] -= self._sales[series, periods].sum()
        self._sales[series, periods] = self._exposure[series, periods] = 0
        self._block_exposure[series] = self._blocks.sums(self._exposure[series])

    def estimates(self, sums: list[_Sums]) -> Estimates:
        sold, exposure, dispersion, usual = (np.concatenate(each, axis=-1) for each in zip(*sums, strict=True))
        sold, exposure = np.maximum(sold, 0), np.maximum(exposure, 0)
        found = level.estimate(sold, exposure, dispersion, self._groupings, is_daily=self._blocks.step < 1)
        return Estimates(found, dispersion, usual)


def _of_lone_sales(sales: Array, per_year: int) -> Array:
    """The dispersion from sales with next to none beside them or a year away. Each may be one order, and no season."""
    around = np.max([shifted(sales, steps) for steps in (-1, 1, -per_year, per_year)], axis=0)
    return ratio(np.sum(sales**2 * (around < 0.05 * sales), axis=1), sales.sum(axis=1))


def _prior_dispersion(panel: Panel, sales: Array, exposure: Array, wait: Array) -> Array:
    """What the blocks' own estimate starts from: that of single days, and before those the size of a sale."""
    kept = 0.5 ** (min(panel.period_days, 31) / 182)
    sold = sums_before(sales, kept)
    size, mean = ratio(sums_before(sales**2, kept), sold), ratio(sold, sums_before(exposure, kept) + wait)
    squares, variance = (sums_before(np.pad(each, ((0, 0), (1, 0))), kept) for each in splits(sales, exposure))
    by_size = np.maximum(np.minimum(size, 1 + 0.05 * size), size - 1.05 * mean)
    # Sales that hardly vary at all, over several periods, overrule it.
    by_size = np.minimum(by_size, np.where(variance > 1.9 * size, 20 * ratio(squares, variance), np.inf))
    if panel.period_days > 1:
        return by_size
    return ratio(squares + 2 * size * by_size, variance + 2 * size)


def _wait_for_first_sale(panel: Panel) -> Array:
    """A history that starts at a sale overstates a slow seller, so a usual wait before that sale counts too: the mean
    of the later ones or, while there are none, up to three months of those in which the shop was open.
    """
    sold = panel.known_sales > 0
    sales, seen = (running_totals(each)[:, :-1] for each in (sold, panel.has_begun))
    could_have_sold = np.sum(panel.seen.any(axis=0) & (panel.least_sale == 0), axis=1, keepdims=True)
    unknown = 90 / panel.period_days * 0.1 ** np.clip(sales - 1, 0, 20)
    return np.asarray(np.minimum(could_have_sold, (seen - sales + unknown) / np.maximum(sales, 1)))
