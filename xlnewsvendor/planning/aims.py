"""The level that each item's target aims at, from the past of the whole shop."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from xlnewsvendor.models.arrays import Array
from xlnewsvendor.models.stock.calibration import Calibration, calibrate
from xlnewsvendor.planning import supply
from xlnewsvendor.planning.demand import ShopDemand
from xlnewsvendor.planning.item import Item

_TIMES = np.array([0, 1, 2, 3, 7, 14, 28, 56, 91])
"""In periods. Lead times and reviews are rounded down to these, so that few pasts have to be replayed."""
_MOST_SERIES, _MOST_ORDERS = 300, 25_000
"""A larger shop is sampled. The orders are the series times their reviews."""
_MOST_ON_ORDER = 7
"""Deliveries under way at once. A review is lengthened to keep to that."""


def aims_of(items: Sequence[Item], demand: ShopDemand) -> Array:
    """By item, for each replayed period and then for today; NaN without a target. No other item's terms count."""
    periods = np.arange(len(demand.timeline.replayed))
    aims = np.full((len(items), len(periods) + 1), np.nan)
    for row, item in enumerate(items):
        if (target := item.terms.service_level or item.terms.fill_rate) and not item.terms.discontinued:
            lead, review = _cycle(item, demand)
            case = lead, review, item.terms.fill_rate is not None
            learnt = demand.memo.get(("calibration", *case), partial(_calibration, demand, *case))
            aims[row] = learnt.aim(target)[np.append(periods // review, -1)]
    return aims


def _cycle(item: Item, demand: ShopDemand) -> tuple[int, int]:
    """About its lead time, and the periods for which one order has to last."""
    times, terms = supply.times_of(item, demand.sales), item.terms
    between_days = 7 / min(len(terms.delivery_days) or 7, len(terms.order_days) or 7) / demand.timeline.period_days
    cover = np.fmin(max(times.review, between_days, times.lead_time / _MOST_ON_ORDER), times.shelf_life)
    lead, review = _TIMES[np.searchsorted(_TIMES, [round(times.lead_time), max(round(cover), 1)], "right") - 1]
    return int(lead), int(review)


def _calibration(demand: ShopDemand, lead: int, review: int, is_fill_rate: bool) -> Calibration:
    timeline, count = demand.timeline, len(demand.shop.rows)
    step = math.ceil(max(count / _MOST_SERIES, count * len(timeline.replayed) / review / _MOST_ORDERS))
    series = np.argsort(demand.shop.rows)[::step]  # the forecast's sequence depends on no name
    sales = np.array([demand.sold_in_stock(each)[: timeline.today] for each in series.tolist()])
    outlooks = demand.past_outlooks(series, lead + review, step=review)
    return calibrate(outlooks, sales, timeline.replayed.start, lead, review, timeline.year, is_fill_rate)
