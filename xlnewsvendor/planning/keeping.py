"""Orders by the stock rule: of goods that keep, and of any with a target, supplier's terms or borrowed demand."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from xlnewsvendor.models import stock
from xlnewsvendor.models.arrays import Array
from xlnewsvendor.models.history import remarks
from xlnewsvendor.models.history.remarks import shown
from xlnewsvendor.planning import reasons, standing, supply, workers
from xlnewsvendor.planning.aims import aims_of
from xlnewsvendor.planning.demand import ShopDemand
from xlnewsvendor.planning.item import Item, ItemStock
from xlnewsvendor.planning.one_period import AT_MAXIMUM, CLOSED, prices_of
from xlnewsvendor.planning.orders import Order, Status
from xlnewsvendor.planning.shelf import Shelf, prepare
from xlnewsvendor.planning.timeline import Timeline
from xlnewsvendor.sales.line_dates import is_numbered
from xlnewsvendor.tables.wording import amount

STOCK_POLICY = "stock"
_MOST_AT_ONCE = 256  # items


class Advised(NamedTuple):
    """One item, before any budget."""

    order: Order
    """All that a budget cannot change. The step across items adds the rest."""
    advice: stock.Advice
    """Of one row."""


def advise(items: Sequence[Item], demand: ShopDemand) -> list[Advised]:
    """Only the items that have changed since the last call are advised again, with those tied to them."""

    def task(some: Sequence[Item]) -> tuple[object, ...]:
        shelves = [prepare(item, demand.timeline) for item in some]
        days = supply.open_days(some, demand.is_open(some), demand.timeline, demand.timeline.today)
        as_ordered = [_as_discontinued(item) if _has_ended(item, demand) else item for item in some]
        lots, terms = supply.lots_of(some, shelves), supply.terms_of(as_ordered, demand.sales)
        return demand.outlook(some), lots, terms, days, _sales_to_go_by(some, demand), aims_of(some, demand)[:, -1]

    def compute(batches: list[Sequence[Item]]) -> list[Advised]:
        parts, advised = supply.as_tasks(batches, _MOST_AT_ONCE), []
        for some, advice in zip(parts, workers.each(stock.advise, map(task, parts), demand.sold.size), strict=True):
            for at, (item, mean) in enumerate(zip(some, demand.outlook(some).mean, strict=True)):
                row = advice.take(np.array([at]))
                advised.append(Advised(_unsettled(item, prepare(item, demand.timeline), row, mean, demand), row))
        return advised

    batches = sorted(supply.tied(items, demand.sales), key=supply.schedule_of)
    found = {
        id(item): Advised(replace(order, item=item), advice)
        for batch, results in zip(batches, demand.memo.by_batch("advice", batches, compute), strict=True)
        for item, (order, advice) in zip(batch, results, strict=True)
    }
    return [found[id(item)] for item in items]


def _has_ended(item: Item, demand: ShopDemand) -> bool:
    """A steady seller has long lain unsold on the shelf, and nothing in the item list says that it is still wanted."""
    terms, given = item.terms, item.stock
    is_wanted = terms.has_target or terms.expected is not None or item.like_series is not None or given.deliveries
    if is_wanted or item.series is None or not item.keeps or given.on_hand <= 0 or given.committed > 0:
        return False
    return standing.has_stopped_for_good(demand.sold_in_stock(item.series), demand.timeline)


def _as_discontinued(item: Item) -> Item:
    return replace(item, terms=replace(item.terms, discontinued=True))


def _sales_to_go_by(items: Sequence[Item], demand: ShopDemand) -> Array:
    """Those that bound each item's order. `like` and `expected` say that its own do not."""
    sold = np.array([demand.sold_by(item)[: demand.timeline.today] for item in items])
    sold[[item.like_series is not None or item.terms.expected is not None for item in items]] = np.nan
    return sold


def _unsettled(item: Item, shelf: Shelf, advice: stock.Advice, mean: Array, demand: ShopDemand) -> Order:
    timeline, sold, terms = demand.timeline, demand.sold_by(item), item.terms
    delivery, end = advice.delivery.item(), advice.covers_until.item()
    lasts, expiring = _fate_of_stock(item, shelf, advice, mean, demand)
    level = advice.demand.item() + max(advice.safety_stock.item(), 0)
    is_selling = standing.is_selling(sold, timeline) or item.like_series is not None or bool(terms.expected)
    is_selling |= demand.is_sold_out(item)
    needed = max(standing.needed_soon(mean, sold, timeline), 0 if terms.discontinued else level, terms.pack_size or 1)
    spare = max(shelf.on_hand - needed * is_selling, min(expiring, shelf.on_hand) * item.keeps)
    excess = float(np.floor(spare + 1e-9))
    status = Status.of_stock(shelf.on_hand, excess)
    order = Order(
        item,
        timeline.today,
        Status.DISCONTINUED if terms.discontinued else status if is_selling else Status.NOT_SELLING,
        ideal=advice.ideal.item(),
        policy=STOCK_POLICY,
        forecast=float(mean[0]),
        history=_history(item, demand),
        demand=advice.demand.item(),
        on_hand=shelf.on_hand,
        on_order=shelf.on_order * item.keeps,
        last_year=standing.sold_last_year(sold, timeline, 0, end),
        cover=min(lasts * timeline.period_days, standing.LONGEST_COVER),
        excess=excess,
        covers_until=timeline.day_before(end),
        covered=(delivery, end),
    )
    if terms.discontinued:
        owed = f"{amount(shelf.owed)} are committed and not in stock." * (shelf.owed > 0)
        return replace(order, ideal=0.0, notes=tuple(filter(None, ["Discontinued, and never ordered.", owed])))
    if _has_ended(item, demand):
        held_back = "It is not ordered until it sells again, or has a figure under expected."
        said = tuple(filter(None, [*_on_demand(item, demand), held_back]))
        return replace(order, status=Status.NOT_SELLING, ideal=0.0, notes=said)
    shortage = _on_shortage(advice, shelf, timeline)
    is_said_to_be_empty = demand.is_sold_out(item) or not (item.stock.batches or shelf.on_hand)
    notes = [
        *_on_demand(item, demand),
        reasons.on_distance_from_sales(order, demand, standing.total(mean, delivery, end), shelf.owed),
        "" if is_said_to_be_empty else shortage,
        f"About {shown(expiring)} on hand or on the way will likely expire." * (expiring >= 1),
        _on_limits(item, advice, shelf),
        "A delivery is due after this order, and counts only from then."
        * (item.keeps and any(lot.arrives > delivery + 1e-9 for lot in shelf.lots)),
        _on_times(item, timeline),
        *shelf.notes,
    ]
    lost, working = shown(advice.lost_before.item()), _working(order, advice, shelf)
    units = "unit" if lost == "1" else "units"
    missed = f"About {lost} {units} of sales will be missed before the delivery." * bool(shortage)
    return replace(
        order,
        status=Status.URGENT if _runs_out(advice) else order.status,
        order_by=timeline.day_at(advice.order_by.item() + supply.times_of(item, demand.sales).order_by),
        delivery=timeline.day_at(delivery),
        safety_stock=advice.safety_stock.item(),
        stock_on_arrival=advice.stock_on_arrival.item() if item.keeps else math.nan,
        missed=advice.lost_before.item(),
        notes=tuple(filter(None, notes if working else [*notes, missed])),
        working=(working, standing.rounding(item, advice.ideal.item(), advice.wanted.item())),
        without_working=missed if working else "",
    )


def _fate_of_stock(
    item: Item, shelf: Shelf, advice: stock.Advice, mean: Array, demand: ShopDemand
) -> tuple[float, float]:
    """The periods for which it lasts, and the units that expire. Stock that outlasts the order meets later seasons."""
    lasts, expiring, end = advice.lasts.item(), advice.expiring.item(), advice.covers_until.item()
    is_own = item.like_series is None and item.terms.expected is None
    ahead = standing.far_ahead(mean, demand.sold_by(item), demand.timeline) if is_own and lasts > end else None
    if ahead is None or not ahead.any():
        return lasts if mean.any() else math.nan, expiring
    lots = supply.lots_of([item], [shelf]).saleable(supply.terms_of([item], demand.sales).shelf_life)
    time, unsold = stock.on_expected_demand(ahead[None], lots.less(np.array([shelf.committed])))
    return time.item(), max(unsold.item(), advice.expired_before.item())


def later_orders(items: Sequence[Item], demand: ShopDemand) -> list[Order]:
    """Of goods that last one period, for the planned periods after today's, which start without stock."""
    timeline, orders = demand.timeline, []
    bare = [replace(item, stock=ItemStock()) for item in items]
    shelves, terms = [prepare(item, timeline) for item in bare], supply.terms_of(bare, demand.sales)
    outlook, is_open = demand.outlook(items), demand.is_open(items)
    sales, aims = _sales_to_go_by(items, demand), aims_of(items, demand)[:, -1]
    for at in timeline.planned[1:].tolist():
        ahead = at - timeline.today
        then = outlook._replace(**{name: getattr(outlook, name)[:, ahead:] for name in ("mean", "sd", "drift")})
        advice = stock.advise(then, supply.lots_of(bare, shelves), terms, sales=sales, aims=aims)
        for row, item in enumerate(items):
            units, ideal, forecast = (float(each[row]) for each in (advice.order, advice.ideal, then.mean[:, 0]))
            status, day = Status.ORDER if units else Status.ENOUGH, timeline.given[at]
            order = Order(item, at, status, units, ideal, STOCK_POLICY, forecast, _history(item, demand), day, day)
            orders.append(order if is_open[row, at] else Order(item, at, notes=(CLOSED,)))
    return orders


def _history(item: Item, demand: ShopDemand) -> float:
    return float(np.sum(~np.isnan(demand.sold_by(item))))


def _runs_out(advice: stock.Advice) -> bool:
    """Before the delivery. A slow mover with an empty shelf is not urgent until a sale is likely."""
    is_owed = advice.owed.item() > 0 and advice.delivery.item() > 0
    return bool(is_owed or advice.run_out_chance.item() >= 0.5)


def _on_demand(item: Item, demand: ShopDemand) -> list[str]:
    terms, period = item.terms, demand.timeline.period
    if source := reasons.on_source(item, demand):
        return [source]
    assert item.series is not None
    own_demand, prices = demand.of_series(item.series), prices_of(item)
    if terms.has_target or item.stock.committed > item.stock.on_hand:  # it is ordered whatever its margin
        prices = prices._replace(price=prices.cost + 1)
    history = demand.history(item.series)
    if standing.is_out_of_season(demand.sold_by(item), demand.timeline):
        return ["It has been out of season, as it was a year ago."]
    return [*remarks.on_sales(history, own_demand, prices, period), remarks.on_last_days(own_demand, period)]


def _on_shortage(advice: stock.Advice, shelf: Shelf, timeline: Timeline) -> str:
    chance = advice.run_out_chance.item()
    if chance < (0.25 if advice.lost_before.item() >= 1 else 0.5):
        return ""
    if not shelf.on_hand:
        return "It is out of stock."
    days = math.floor(advice.run_out_period.item() * timeline.period_days)
    how = "will" if chance > 0.9 else f"may ({chance:.0%})"
    return f"Stock {how} run out before this delivery, around {timeline.day_at(days / timeline.period_days)}."


def _on_limits(item: Item, advice: stock.Advice, shelf: Shelf) -> str:
    terms, ideal = item.terms, advice.ideal.item()
    room = max((terms.maximum or math.inf) - shelf.on_hand - shelf.on_order, 0)
    if ideal > room or (ideal > 0 and room < max(terms.pack_size or 0, terms.minimum or 0)):
        return AT_MAXIMUM
    return "Ordering nothing beats the smallest order allowed." if ideal >= 1 and advice.wanted.item() == 0 else ""


def _on_times(item: Item, timeline: Timeline) -> str:
    terms, given, lead = item.terms, item.stock, item.terms.lead_time or 0
    has_dates = any(batch.expiry for batch in given.batches) or any(isinstance(it.due, date) for it in given.deliveries)
    if is_numbered(timeline.dates) and (has_dates or terms.delivery_days or terms.order_days):
        return "Its dates and weekdays are not used, as the sales have no dates."
    is_rounded = timeline.period_days == 1 and abs(lead - round(lead)) > 1e-9
    return f"The lead time is rounded up to whole {timeline.period}s." if is_rounded else ""


def _working(order: Order, advice: stock.Advice, shelf: Shelf) -> str:
    """The whole sum, if it has terms that the row does not show."""
    too_late = order.on_hand + order.on_order - shelf.owed - advice.available.item()
    in_row = [(advice.safety_stock.item(), "safety stock"), (-order.on_hand, "on hand"), (-order.on_order, "on order")]
    further = [
        (shelf.owed, "owed to customers"),
        (too_late, "due too late"),
        (advice.expired_before.item(), "that will expire"),
        (-advice.lost_before.item(), "missed before the delivery"),
    ]
    if order.ideal <= 0 or sum(abs(units) for units, _ in further) < 0.25:
        return ""
    terms = [f"{'+-'[units < 0]} {_figure(units)} {name}" for units, name in in_row + further if abs(units) >= 0.05]
    return f"It needs {_figure(order.demand)} demand {' '.join(terms)} = {_figure(order.ideal)}."


def _figure(units: float) -> str:
    return amount(round(abs(units), 1))
