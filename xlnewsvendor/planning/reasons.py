"""Why an order is far from what the item has sold, in words."""

import math

import numpy as np

from xlnewsvendor.models.history.remarks import shown
from xlnewsvendor.models.stock.records import records
from xlnewsvendor.planning.demand import ShopDemand
from xlnewsvendor.planning.item import Item
from xlnewsvendor.planning.orders import Order
from xlnewsvendor.tables.wording import amount, counted

_LATELY = 28  # days
_MARKED, _FAR = 1.5, 2.0
"""Factors: a change of season that is worth a word, and a distance from past sales that needs its reason."""
_FEW = 5
"""So few units are never far from anything."""


def on_source(item: Item, demand: ShopDemand) -> str:
    """Where an item's demand is not simply the forecast of its own sales."""
    timeline, weight = demand.timeline, demand.own_weight(item)
    if item.terms.expected == 0 and item.series is None:
        return "No sales are expected, so only what is committed is ordered."
    if item.terms.expected is not None:
        return f"Planned for the {amount(item.terms.expected)} a {timeline.period} that you expect."
    if item.like_series is not None and (weight < 1 or item.replaces):
        own = f", and {weight:.0%} by its own sales" if 0 < weight < 1 else ""
        model = demand.sales.items[item.like_series]
        return (
            f"Takes over the demand of {model}, but not its stock." if item.replaces else f"Planned like {model}{own}."
        )
    if item.series is None or not demand.is_sold_out(item):
        return ""
    since = demand.shop.stopped_since(item.series)
    return (
        f"It has sold nothing since {timeline.given[since - 1]} and has no stock, so those "
        f"{counted(timeline.today - since, timeline.period)} are taken as sold out. "
        "If it has ended, mark it discontinued."
    )


def on_distance_from_sales(order: Order, demand: ShopDemand, expected: float, owed: float = 0.0) -> str:
    """`expected` is the demand in the time that the order covers. Empty if neither it nor the order is far off.

    The units that are `owed` to customers need no further reason.
    """
    series, timeline, (start, end) = order.item.series, demand.timeline, order.covered
    if order.item.like_series is not None or order.item.terms.expected is not None or demand.is_sold_out(order.item):
        return ""
    if series is None or end <= start or not (sold := demand.sold[series, : timeline.today]).size:
        return ""
    periods, recent = math.ceil(end - start - 1e-9), max(round(_LATELY / timeline.period_days), 3)
    record = float(records(np.nan_to_num(sold)[None], periods)[0, -1])
    as_lately = float(np.nansum(sold[-recent:]) / min(recent, len(sold)) * (end - start))
    season, drivers = demand.shop.changes(series, range(math.floor(start), math.ceil(end - 1e-9)))
    span = f"one {timeline.period}" if periods == 1 else counted(periods, timeline.period)

    if order.ideal - owed > _FAR * record + _FEW:
        causes = [
            (season > _MARKED, f"the season should bring {season:.2g} times the recent sales"),
            (drivers > _MARKED, f"the calendar should bring {drivers:.2g} times the usual sales"),
            (len(sold) < periods, "its sales so far span less than that"),
            (expected > record, "its sales are rising"),
            (True, "it has little stock, and a missed sale costs far more than a unit left over"),
        ]
        cause = next(text for holds, text in causes if holds)
        return f"This is far above its record of {shown(record)} in {span}: {cause}."
    if as_lately > _FAR * expected + _FEW and order.item.keeps:
        causes = [
            (season < 1 / _MARKED, "its season is ending"),
            (drivers < 1 / _MARKED, "the calendar should bring less"),
            (
                float(np.nanmax(sold[-recent:]) / np.nansum(sold[-recent:])) > 0.4,
                "one large sale is not expected again soon",
            ),
            (True, "they have fallen, or were above its usual"),
        ]
        cause = next(text for holds, text in causes if holds)
        return f"About {shown(expected)} are expected in {span}, against {shown(as_lately)} at recent sales: {cause}."
    if order.item.keeps and season > _MARKED and expected > _MARKED * as_lately + _FEW:
        return f"The season should bring about {shown(expected)} in {span}, against {shown(as_lately)} at recent sales."
    return ""
