"""The figures that stand beside an order, for a buyer to check it by."""

import math

import numpy as np

from xlnewsvendor.models.arrays import Array
from xlnewsvendor.planning.item import Item
from xlnewsvendor.planning.timeline import PERIOD_DAYS, Timeline
from xlnewsvendor.tables.wording import amount, counted

SOON = 182  # days
"""Stock that will not sell in this time is excess, and an item that has not sold in it is not selling."""
_SHORTEST_STOP, _MISSED_IN_A_STOP = 28, 10
"""An item has also stopped selling after so many days without a sale, in which it would have sold so many units."""
QUARTER, LONGEST_COVER = 91, 3650  # days
_WEEK = 7
_TELLING_UNITS = 20
"""It takes about so many to tell that an item sells more, or less, than a year ago."""


def total(by_period: Array, start: float, end: float) -> float:
    """From one time to another, with a share of each period that is cut."""
    periods = np.arange(len(by_period))
    shares = np.clip(np.minimum(periods + 1, end) - np.maximum(periods, start), 0, 1)
    return float(np.nansum(shares * by_period))


def year_earlier(sold: Array, timeline: Timeline) -> Array:
    """By position, and a year further: what sold a year before. NaN where that is not known."""
    has_years = timeline.period in PERIOD_DAYS
    return np.append(np.full(timeline.year, np.nan), sold if has_years else np.nan * sold)


def sold_last_year(sold: Array, timeline: Timeline, start: float, end: float) -> float:
    """In that time from the start of today, a year earlier. NaN if the sales lack it, or the item came later."""
    earlier = year_earlier(sold, timeline)
    was_listed = not np.isnan(earlier[: timeline.today + math.ceil(end)]).all()
    has_begun = timeline.today + start >= timeline.year and was_listed
    is_over = timeline.today + end <= timeline.past[-1] + 1 + timeline.year + 1e-9
    return total(earlier[timeline.today :], start, end) if has_begun and is_over else math.nan


def is_out_of_season(sold: Array, timeline: Timeline) -> bool:
    """It has not sold lately, nor did it a year ago, but it did in the half year that followed."""
    lately, soon = (math.ceil(days / timeline.period_days) for days in (_SHORTEST_STOP, SOON))
    now, then = timeline.past[-1] + 1, timeline.past[-1] + 1 - timeline.year
    if not _was_quiet_last_year(sold, timeline) or np.nansum(sold[now - lately : now]):
        return False
    season = np.nan_to_num(sold[then : then + soon])
    idle = now - 1 - np.flatnonzero(sold > 0).max(initial=0)
    return bool(season.sum() >= _MISSED_IN_A_STOP and season.mean() * idle >= _MISSED_IN_A_STOP)


def _idle(sold: Array, timeline: Timeline) -> tuple[float, bool]:
    """The days on sale since its last sale, and whether it has stopped dead: that long a gap is no chance."""
    known = sold[~np.isnan(sold)]
    if not (sales := np.flatnonzero(known)).size:
        return math.inf, False
    idle = len(known) - 1 - sales[-1]
    days, missed = idle * timeline.period_days, idle * known[: sales[-1] + 1].mean()
    return days, bool(days >= _SHORTEST_STOP and missed >= _MISSED_IN_A_STOP and idle > np.diff(sales).max(initial=0))


def is_selling(sold: Array, timeline: Timeline) -> bool:
    """Not if it has never sold, or not for half a year, or has stopped dead, unless it is only out of season."""
    days, has_stopped = _idle(sold, timeline)
    return not (days >= SOON or has_stopped) or is_out_of_season(sold, timeline)


def has_stopped_for_good(sold: Array, timeline: Timeline) -> bool:
    """It stopped dead a quarter ago or more, and no season is known to explain that."""
    days, has_stopped = _idle(sold, timeline)
    return has_stopped and days >= QUARTER and not _was_quiet_last_year(sold, timeline)


def _was_quiet_last_year(sold: Array, timeline: Timeline) -> bool:
    then, lately = timeline.past[-1] + 1 - timeline.year, math.ceil(_SHORTEST_STOP / timeline.period_days)
    return bool(then > 0 and not np.nansum(sold[max(then - lately, 0) : then]))


def needed_soon(mean: Array, sold: Array, timeline: Timeline) -> float:
    """The demand of the next half year: at the forecast's rate, or last year's if that was more, as in a season."""
    periods = SOON / timeline.period_days
    expected = total(mean, 0, periods) + float(mean.mean()) * max(periods - len(mean), 0)
    is_steady = len(mean) >= periods or not is_selling(sold, timeline)
    return expected if is_steady else max(expected, total(year_earlier(sold, timeline)[timeline.today :], 0, periods))


def far_ahead(mean: Array, sold: Array, timeline: Timeline) -> Array | None:
    """The forecast, and then the last year of sales again and again, grown as the forecast has grown on that year.

    A forecast for the quiet season says little about growth. An item that no longer sells has no season ahead, and
    keeps its present rate. For any other the result is None, unless the shop is a year old.
    """
    now, year = int(timeline.past[-1]) + 1, timeline.year
    if not is_selling(sold, timeline) and not _was_quiet_last_year(sold, timeline):
        return mean[:_WEEK]
    if timeline.period not in PERIOD_DAYS or now < year:
        return None
    was_new = np.cumsum(~np.isnan(sold))[now - year : now] == 0
    is_seasonal = _idle(sold, timeline)[0] >= _SHORTEST_STOP and _was_quiet_last_year(sold, timeline)
    last_year = np.where(was_new & (not is_seasonal), mean.mean(), np.nan_to_num(sold[now - year : now]))
    periods = np.arange(max(math.ceil(LONGEST_COVER / timeline.period_days), len(mean)))
    again = last_year[(timeline.today - now + periods) % year]
    then = again[: len(mean)].sum()
    prior = _TELLING_UNITS + max(last_year.mean() * len(mean) - then, 0)
    return np.append(mean, again[len(mean) :] * (mean.sum() + prior) / (then + prior))


def rounding(item: Item, needed: float, units: float) -> str:
    """How packs or a minimum made an order of what is needed."""
    pack_size, minimum = item.terms.pack_size or 1, item.terms.minimum or 0
    if units <= 0 or abs(units - needed) < min(pack_size, 1):
        return ""
    if needed < minimum <= units:
        return f"Raised to the minimum of {amount(minimum)}."
    return f"Rounded to {counted(round(units / pack_size), 'pack')} of {amount(pack_size)}." * (pack_size != 1)
