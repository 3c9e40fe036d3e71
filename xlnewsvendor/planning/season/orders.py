"""A season's buy as orders."""

import math

import numpy as np

from xlnewsvendor.models.history.remarks import shown
from xlnewsvendor.planning import standing
from xlnewsvendor.planning.across_items import Settled, SupplierOutcome, money
from xlnewsvendor.planning.orders import Order, Status
from xlnewsvendor.planning.season import remarks
from xlnewsvendor.planning.season.buy import Season
from xlnewsvendor.tables.wording import amount


@np.errstate(all="ignore")
def settle(season: Season) -> Settled:
    """An order for each item, and what became of each supplier's."""
    cost, placed, suppliers = season.goods.terms.cost, season.buy(), {}
    figures = np.array([season.rule().buy() * cost, season.unlimited.order * cost, placed.order * cost, placed.fee])
    for supplier in dict.fromkeys(item.supplier for item in season.items):
        needed, unlimited, value, fee = (
            figures[:, [item.supplier == supplier for item in season.items]].sum(axis=1).tolist()
        )
        suppliers[supplier] = SupplierOutcome(
            fee=fee, needed=needed, note=remarks.on_supplier(supplier, needed, unlimited, value, fee)
        )
    return Settled(_orders(season), suppliers, season.cost_of(season.unlimited))


def _orders(season: Season) -> list[Order]:
    totals, timeline, rule = season.totals, season.demand.timeline, season.rule()
    total, stock, units, outcome = totals.total, season.goods.stock, season.buy().order, season.outcome()
    level, wanted, high, notes = rule.level(), rule.buy(), total.high, remarks.on_buys(season)
    demand = totals.between(0 * totals.end, totals.end).mean
    last_year = totals.sold_last_year(0 * totals.end, totals.end)
    orders = []
    for at, (item, span, shelf) in enumerate(zip(season.items, season.spans, season.shelves, strict=True)):
        if item.problem:
            orders.append(Order(item, timeline.today, notes=(notes[at],)))
            continue
        sold, excess = season.demand.sold_by(item), min(max(math.floor(stock[at] - high[at]), 0), shelf.on_hand)
        status = Status.of_stock(shelf.on_hand, excess)
        status = status if high[at] > 0 or span.last < span.first else Status.NOT_SELLING
        status = Status.DISCONTINUED if item.terms.discontinued else Status.ORDER if units[at] > 0 else status
        lasts = np.sum(np.cumsum(totals.outlook.mean[at]) <= shelf.on_hand)
        prospects = (
            f"It should earn {money(round(outcome.profit[at]))} and leave {shown(outcome.leftover[at])} over; "
            f"a bad season would bring {money(round(outcome.bad_profit[at]))}."
            if units[at] > 0 and item.terms.price is not None
            else ""
        )
        working = (
            f"The season itself should sell {shown(total.mean[at])} and calls for {shown(level[at])}, of which the "
            f"stock should supply {amount(stock[at])}.",
            standing.rounding(item, level[at] - stock[at], units[at]) if units[at] == wanted[at] else "",
        )
        orders.append(
            Order(
                item,
                timeline.today,
                status,
                units=float(units[at]),
                ideal=float(max(level[at] - stock[at], 0)) * bool(season.is_bought[at]),
                policy=rule.policy,
                forecast=float(total.mean[at]),
                history=float(np.sum(~np.isnan(sold))),
                order_by=span.order_by,
                delivery=span.delivery,
                covers_until=span.last,
                covered=(float(totals.start[at]), float(totals.end[at])),
                demand=float(demand[at]),
                safety_stock=float(level[at] - total.mean[at]) if season.is_bought[at] else math.nan,
                on_hand=shelf.on_hand,
                on_order=shelf.on_order,
                stock_on_arrival=float(max(stock[at], 0)),
                last_year=float(last_year[at]),
                cover=float(lasts * timeline.period_days) if lasts < season.demand.periods else math.nan,
                excess=float(excess),
                notes=(prospects, notes[at]),
                working=working if season.is_bought[at] else (),
            )
        )
    return orders
