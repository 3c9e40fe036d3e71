"""Whether goods keep where nobody has said so, and what is said of terms of supply that have no effect."""

from collections.abc import Iterator, Mapping, Sequence
from math import inf
from typing import Any

import numpy as np

from xlnewsvendor.findings import Finding, Remedy, doubt, guess
from xlnewsvendor.planning import checks
from xlnewsvendor.planning.item import Item
from xlnewsvendor.planning.item_list.names import labels
from xlnewsvendor.planning.item_list.rows import Row
from xlnewsvendor.planning.timeline import PERIOD_DAYS
from xlnewsvendor.sales import Sales
from xlnewsvendor.tables.wording import counted

ASSUMED_RATE = 0.25
HOLDING = ("holding", "holding_rate")
_LONG_LIFE = 28  # days
_LONG_DAYS, _AMPLE_PERIODS, _RECENT_PERIODS = 2, 3, 28


def assumed_to_keep(sales: Sales, rows: Sequence[Row], flags: Mapping[str, Any]) -> tuple[set[int], Finding | None]:
    """Those without a shelf life or a holding cost that the input shows to keep, and the sentence that says so.

    A sign that most of them show holds for all. Otherwise a long wait counts for its own item, as flour among loaves.
    """
    terms = [{**flags, **row.terms} for row in rows]
    unsaid = [at for at, own in enumerate(terms) if own.keys().isdisjoint(("shelf_life", *HOLDING))]
    selling = [at for at in unsaid if rows[at].has_demand]
    waiting = [at for at in selling if _longest_wait(terms[at], sales.period) > _LONG_DAYS + 1e-9]
    stocked = [at for at in selling if _has_ample_stock(rows[at], sales)]
    if any("shelf_life" in row.terms for row in rows):
        kept, reason = unsaid, "other rows give a shelf life"
    elif 2 * len(stocked) > len(selling) and 2 * len(waiting) < len(selling):
        kept, reason = unsaid, f"most have stock for more than three {sales.period}s"
    else:
        kept = unsaid if waiting and 2 * len(waiting) >= len(selling) else waiting
        reason = "an order takes or has to last more than two days"
    if not (count := len({*kept} & {*selling})):
        return set(), None
    which = f"{counted(count, 'item')} without a shelf life {'are' if count > 1 else 'is'}"
    if len(kept) == len(rows):
        which = "The goods are"
    text = f"{which} taken to keep, at {ASSUMED_RATE:.0%} of cost a year, as {reason}"
    return set(kept), guess(text, Remedy("shelf_life", "1"), effect="undoes that")


def assumed_to_cost(sales: Sales, rows: Sequence[Row], flags: Mapping[str, Any]) -> tuple[set[int], list[Finding]]:
    """Those without a holding cost whose shelf life is so long that waste would hardly limit their orders."""
    longest = _LONG_LIFE / PERIOD_DAYS.get(sales.period, 1)

    def keeps_for_free(terms: Mapping[str, Any]) -> bool:
        life = terms.get("shelf_life")
        is_long = isinstance(life, int | float) and life > longest and checks.keeps(terms)
        return is_long and terms.keys().isdisjoint(HOLDING)

    found = {at for at, row in enumerate(rows) if row.has_demand and keeps_for_free({**flags, **row.terms})}
    which = f"{counted(len(found), 'item')} with a shelf life of over {_LONG_LIFE} days"
    text = f"holding was taken as {ASSUMED_RATE:.0%} of cost a year, for {which}"
    return found, [guess(text, Remedy("holding_rate", "NUMBER"), effect="gives your own")] * bool(found)


def _longest_wait(terms: Mapping[str, Any], period: str) -> float:
    """In days: the lead time, the review, or the longest gap between the supplier's weekdays."""
    times = [terms.get(name) for name in ("lead_time", "review")]
    days = [time * PERIOD_DAYS.get(period, 1) for time in times if isinstance(time, int | float)]
    for weekdays in (terms.get(name) for name in ("delivery_days", "order_days")):
        if isinstance(weekdays, tuple) and len(weekdays) < 5:  # a baker who rests at the weekend shows nothing
            days.append(np.diff([*weekdays, weekdays[0] + 7]).max())
    return float(max(days, default=0))


def _has_ample_stock(row: Row, sales: Sales) -> bool:
    if row.series is None:
        return False
    sold = sales.quantities[:, row.series]
    return bool(row.stock.on_hand > _AMPLE_PERIODS * sold[~np.isnan(sold)][-_RECENT_PERIODS:].mean())


def on_supply(planned: Sequence[Item], period: str) -> Iterator[Finding]:
    """Where what was given and what is planned may not be what the planner meant."""
    any_day = [item for item in planned if not (item.terms.delivery_days or item.terms.order_days)]
    supplied = {id(item) for item in any_day if item.terms.lead_time or item.terms.review or item.stock.deliveries}
    brief = [item for item in planned if not item.keeps]
    unused = "with no lead time or deliveries"
    if items := [item for item in brief if not item.terms.shelf_life and (id(item) in supplied or item.stock.batches)]:
        text = f"planned for one {period}, topping up what is on hand, {unused}: {labels(items, 4)}"
        remedies = Remedy("shelf_life", "NUMBER"), Remedy("holding_rate", "25%")
        yield doubt(text, *remedies, effect="is for goods that keep")
    if items := [item for item in brief if item.terms.shelf_life and id(item) in supplied]:
        text = f"planned for the next {period} alone, {unused}, as they last one: {labels(items, 4)}"
        yield guess(text, Remedy("day", "DATE"), Remedy("days", "N"), effect="plans later ones")
    if items := [item for item in planned if item.keeps and (item.terms.shelf_life or inf) < (item.terms.review or 0)]:
        yield doubt(
            f"ordered only for their shelf life, and so will run out before the next review: {labels(items, 4)}"
        )
    if items := [item for item in any_day if item.keeps and item.terms.lead_time is None]:
        text = f"without a lead time, and so taken to arrive at once: {labels(items, 4)}"
        yield doubt(text, Remedy("lead_time", '"3 days"'), effect="gives one")
