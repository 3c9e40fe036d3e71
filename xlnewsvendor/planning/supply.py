"""Items' terms and days of supply, as the stock rule takes them."""

import math
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from xlnewsvendor.models import stock
from xlnewsvendor.models.arrays import Array, Mask
from xlnewsvendor.planning.item import Item
from xlnewsvendor.planning.shelf import Lot, Shelf
from xlnewsvendor.planning.timeline import PERIOD_DAYS, Timeline, first_day
from xlnewsvendor.sales import Sales
from xlnewsvendor.sales.line_dates import is_numbered
from xlnewsvendor.sales.opening_days import weekdays

_LONGEST_COVER = 91  # days
"""No order is enlarged beyond this, to spread a fee or to reach a minimum."""
_FEWEST_IN_A_TASK = 24


class Times(NamedTuple):
    """In periods."""

    lead_time: float
    review: float
    shelf_life: float
    order_by: float = 0.0


def times_of(item: Item, sales: Sales) -> Times:
    """Days are rounded the safe way: a lead time and a review up, a shelf life down. Longer periods keep fractions.

    Goods that last one period arrive at once, unless they have days for orders or deliveries.
    """
    terms, period_days = item.terms, PERIOD_DAYS.get(sales.period, 1)
    has_weekdays = bool(terms.delivery_days or terms.order_days) and not is_numbered(sales.days)
    if not item.keeps and not has_weekdays:
        return Times(0, 1, 1)
    lead, life = terms.lead_time or 0, (terms.shelf_life or math.nan) if item.keeps else 1
    if period_days == 1:
        return Times(_up(lead), _up(terms.review or 1), float(np.floor(life + 1e-9)))
    if not has_weekdays:
        return Times(lead, terms.review or 1, life)

    today = int(weekdays(first_day(sales.days[-1:], sales.period))[0])

    def first(allowed: Sequence[int], earliest: int) -> int:
        return next(day for day in count(earliest) if not allowed or (today + day) % 7 in allowed)

    def delivery_of(ordered: int) -> int:
        return first(terms.delivery_days, first(terms.order_days, ordered) + _up(lead * period_days))

    delivery, shortest = delivery_of(0), max(_up((terms.review or 0) * period_days), 1)
    following = next(day for day in map(delivery_of, count(1)) if day >= delivery + shortest)
    order_by = max(
        day for day in range(delivery + 1) if first(terms.order_days, day) == day <= delivery == delivery_of(day)
    )
    return Times(delivery / period_days, (following - delivery) / period_days, life, order_by / period_days)


def _up(periods: float) -> int:
    return math.ceil(periods - 1e-9)


def terms_of(items: Sequence[Item], sales: Sales) -> stock.StockTerms:
    """A discontinued item may lack the figures that an order needs, and gets some that will do."""

    def column(records: Sequence[object], name: str, blank: float = math.nan) -> Array:
        figures = np.array([getattr(record, name) for record in records], float)
        return np.where(np.isnan(figures), blank, figures)

    terms, suppliers = [item.terms for item in items], [item.supplier for item in items]
    times, codes = [times_of(item, sales) for item in items], {each: code for code, each in enumerate(suppliers)}
    discontinued = column(terms, "discontinued")
    prices = {"price": 0, "cost": 1, "salvage": 0, "shortage": 0, "holding": 1}
    return stock.StockTerms(
        **{name: np.where(discontinued, stand_in, column(terms, name, 0)) for name, stand_in in prices.items()},
        **{name: column(times, name) for name in ("lead_time", "review", "shelf_life")},
        **{name: column(terms, name) for name in ("pack_size", "minimum", "maximum", "service_level", "fill_rate")},
        **{name: column(suppliers, name) for name in ("minimum_value", "order_fee", "free_from")},
        committed=np.array([max(item.stock.committed, 0) for item in items], float),
        discontinued=discontinued,
        supplier=np.array([codes[each] for each in suppliers], float),
        longest_cover=np.full(len(items), _LONGEST_COVER / PERIOD_DAYS.get(sales.period, 1)),
    )


def periods_needed(items: Sequence[Item], sales: Sales) -> int:
    """How far their orders look ahead, if the shop is never shut."""
    has_weekdays = sales.period == "day" and any(item.terms.delivery_days or item.terms.order_days for item in items)
    return stock.periods_needed(terms_of(items, sales)) + 21 * has_weekdays if items else 0


def open_days(items: Sequence[Item], is_open: Mask, timeline: Timeline, start: int) -> stock.OpenDays:
    """From the position `start` on: where the store is open, on the weekdays that each item is supplied.

    If the store is as a rule shut on all of those weekdays, they count all the same.
    """
    names = weekdays(timeline.dates[start:])
    has_weekdays = timeline.period == "day" and not is_numbered(timeline.dates)

    def on(days: Sequence[tuple[int, ...]]) -> Mask:
        allowed = np.array([[not (own and has_weekdays) or day in own for day in range(7)] for own in days])
        allowed, trading = allowed[:, names], is_open[:, start:]
        both, by_chance = allowed & trading, allowed.mean(axis=1) * trading.mean(axis=1)
        is_shut = ~allowed.all(axis=1) & (both.mean(axis=1) <= by_chance / 4)
        return np.where(is_shut[:, None], allowed, both)

    return stock.OpenDays(
        on([item.terms.order_days for item in items]), on([item.terms.delivery_days for item in items])
    )


def lots_of(items: Sequence[Item], shelves: Sequence[Shelf]) -> stock.Lots:
    """Goods that last one period have no use for later deliveries."""
    rows = [
        [lot for lot in shelf.lots if item.keeps or lot.arrives <= 0]
        for item, shelf in zip(items, shelves, strict=True)
    ]
    width = max(*map(len, rows), 1)
    return stock.Lots(*np.array([row + [Lot(0, 0)] * (width - len(row)) for row in rows], float).transpose(2, 0, 1))


def tied(items: Sequence[Item], sales: Sales) -> list[list[Item]]:
    """Each item alone, or with the others of a supplier whose fee or minimum ties their orders together."""
    return [[items[at] for at in rows] for rows in stock.batches(terms_of(items, sales), 1)] if items else []


def schedule_of(batch: Sequence[Item]) -> tuple[float, ...]:
    """The stock rule works on items of one schedule together, so they are best sorted by it."""
    terms = batch[0].terms
    return terms.lead_time or 0, terms.review or 0, terms.shelf_life or 0


def as_tasks(batches: Sequence[Sequence[Item]], most: int) -> list[list[Item]]:
    """Their items in order, cut between batches into tasks of at `most` so many, or where the schedule changes."""
    tasks: list[list[Item]] = [[]]
    for batch in batches:
        last = tasks[-1]
        is_other = len(last) >= _FEWEST_IN_A_TASK and schedule_of(batch) != schedule_of(last[-1:])
        if is_other or (last and len(last) + len(batch) > most):
            tasks.append([])
        tasks[-1] += batch
    return tasks
