"""Today's orders from a forecast, with their working."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from xlnewsvendor.models.arrays import Array, Index
from xlnewsvendor.models.stock import futures
from xlnewsvendor.models.stock.across import cut_to_budget
from xlnewsvendor.models.stock.cohorts import Cohort, Group, groups
from xlnewsvendor.models.stock.curves import Curves
from xlnewsvendor.models.stock.holdings import Lots
from xlnewsvendor.models.stock.ordering import Buyer
from xlnewsvendor.models.stock.outlook import Outlook, sold_by, time_to_sell
from xlnewsvendor.models.stock.quantities import KNOTS, Quantities
from xlnewsvendor.models.stock.schedule import OpenDays, ticks_per_period
from xlnewsvendor.models.stock.suppliers import Decision, Placed, not_placed
from xlnewsvendor.models.stock.terms import StockTerms

_STEPS_AT_ONCE = 256


class Advice(NamedTuple):
    """A value for each series. Times are in periods from the start of today. Wherever `ideal` is above 0,

    ideal = demand + safety_stock - available - lost_before + expired_before
    """

    order: Array
    ideal: Array  # the order before packs, the minimum and the maximum
    stock_on_arrival: Array  # expected on the shelf when the order arrives, apart from the order
    run_out_chance: Array  # that some demand goes unmet before the order arrives
    run_out_period: Array  # if it does, the middle of the step with the median first such time; else NaN
    lost_before: Array  # units of demand expected to go unmet before the order arrives
    expiring: Array  # units on hand or on the way that are expected to expire
    order_by: Array
    delivery: Array
    covers_until: Array  # the next delivery, or the end of the order's life if that is sooner
    demand: Array  # expected from today to covers_until
    safety_stock: Array
    available: Array  # on hand, and due before covers_until, less what is committed
    expired_before: Array  # of that, the units that are expected to expire before covers_until
    owed: Array  # committed units that neither the stock nor a delivery before the next order's can cover
    lasts: Array  # the time for which the stock on hand should last; inf if it does not sell
    most_profitable: Array  # what `wanted` would be without a target
    target_cost: Array  # the expected profit that the target gives up in this cycle
    wanted: Array  # the order before the step across items
    worth: Array  # its expected gain
    decision: Array  # a `Decision`, which a supplier's items repeat
    waits_for: Array  # about how long a supplier's order waits, if it does; else NaN
    fee: Array  # this and the next two are the item's shares of its supplier's
    fill_cost: Array
    waiting_cost: Array  # the margin that would be lost by waiting for the next chance to order
    knots: Array  # this and the next are `[series, knot]`: the item's `Curves`, for a budget
    worth_at_knots: Array

    def take(self, rows: Index | slice) -> "Advice":
        return Advice(*(field[rows] for field in self))

    @classmethod
    def joined(cls, parts: Sequence["Advice"]) -> "Advice":
        """The rows of one after those of another."""
        width = max(part.knots.shape[1] for part in parts)

        def widened(field: Array) -> Array:
            is_narrow = field.ndim == 2 and field.shape[1] < width
            return np.pad(field, [(0, 0), (0, width - field.shape[1])], "edge") if is_narrow else field

        return cls(*(np.concatenate([widened(field) for field in fields]) for fields in zip(*parts, strict=True)))


def periods_needed(terms: StockTerms, days: OpenDays | None = None) -> int:
    """How far an outlook should reach. Periods beyond its end are taken to be like its last seven."""
    terms = terms.spread(len(days.ordering) if days else max(map(np.size, terms)))
    count, no_outlook = len(terms.cost), Outlook(np.empty(0), np.empty(0), np.empty(0), np.empty(0, bool))
    ticks = ticks_per_period(terms, np.empty((count, 0)))
    needed = 1
    for group in groups(no_outlook, np.empty((count, 0)), terms, days, ticks, np.zeros(count, bool), most_steps=2**30):
        starts = range(7 * group.ticks if days else 1)  # in the replay, an order may fall on any day of the week
        ahead = max(cohort.horizon(now, group.intervals) for cohort in group.cohorts for now in starts)
        needed = max(needed, math.ceil(ahead / group.ticks) + (group.ticks > 1))
    return needed


def advise(
    outlook: Outlook,
    lots: Lots,
    terms: StockTerms,
    days: OpenDays | None = None,
    sales: Array | None = None,
    aims: Array | None = None,
) -> Advice:
    """A series' advice depends on no other, unless their supplier has a fee or a minimum value.

    `terms` may hold single values, and `outlook` no NaN. Goods without a shelf life need a holding cost above 0 or a
    target, and the others a salvage value below their cost. `sales[series, period]`, up to today, bound the orders of
    the series for which any are known. `aims` are the levels that targets aim at, if not the targets themselves.
    """
    terms = terms.spread(len(outlook.mean)).in_units(outlook.whole)
    lots, committed = lots.saleable(terms.shelf_life), np.fmax(terms.committed, 0)
    in_time = np.sum(lots.units * (lots.arrives < (terms.lead_time + terms.review)[:, None]), axis=1)
    owed, lots = np.maximum(committed - in_time, 0), lots.less(np.minimum(committed, in_time))
    events = np.where(np.tile(lots.units, 2) > 0, np.hstack([lots.arrives, lots.expires]), 0)
    span = np.fmax(terms.longest_cover * terms.is_joint, terms.review) + terms.lead_time
    ticks = ticks_per_period(terms, np.where((events > 0) & (events < span[:, None]), events, 0))
    late = np.any(np.isfinite(events) & (events > terms.lead_time[:, None]), axis=1)
    lots = Lots(
        lots.units, (lots.arrives * ticks[:, None]).round(), np.maximum((lots.expires * ticks[:, None]).round(), 1)
    )
    today = Outlook(outlook.mean[:, None], outlook.sd[:, None], outlook.drift[:, None], outlook.whole)

    result = Advice(*np.zeros((len(Advice._fields) - 2, len(owed))), *np.zeros((2, len(owed), KNOTS)))
    sales = np.empty((len(owed), 0)) if sales is None else sales
    for group in groups(
        today, sales, terms, days, ticks, late, _STEPS_AT_ONCE, None if aims is None else aims[:, None]
    ):
        for rows, figures in _advised(group, lots, owed * (terms.discontinued != 1)):
            for name, values in figures.items():
                getattr(result, name)[rows] = values
    # The ticks round the lead time and the review a little. The dates need not.
    lead_error, review_error = (time - (time * ticks).round() / ticks for time in (terms.lead_time, terms.review))
    delivery, until = result.delivery + lead_error, result.covers_until + lead_error + review_error
    return result._replace(owed=owed, available=result.available - owed, delivery=delivery, covers_until=until)


def within_budget(advice: Advice, terms: StockTerms, budget: float) -> Advice:
    """Of the whole shop. Fees count towards the budget. An order that was in whole units stays so."""
    terms, placed = terms.spread(len(advice.order)), Placed(advice.order, advice.decision, advice.fee, advice.fill_cost)
    terms = terms.in_units(np.all(advice.knots % 1 == 0, axis=1))
    curves = Curves(advice.knots, advice.worth_at_knots)
    return advice._replace(**cut_to_budget(placed, curves, terms, budget, advice.owed)._asdict())


def _advised(group: Group, lots: Lots, owed: Array) -> Iterator[tuple[Index, dict[str, Array]]]:
    """Some rows, and some fields of their `Advice`."""
    stock = lots.take(group.rows)
    buyer = Buyer(group, [0], futures.FUTURES, owed[group.rows])
    if not group.intervals:
        own = buyer.alone(stock)
        yield group.rows, _working(group.cohorts[0], [], own, own.curves(None), stock, owed[group.rows])
        yield group.rows, {"order": own.best.order, "waits_for": np.array(np.nan)}
        return
    choice = buyer.choose(0, stock)
    orders = buyer.own_orders(0, stock, choice.interval if choice.is_due else 0)
    curves, is_needed = buyer.curves(0, orders), any(own.best.order.any() for own in orders)
    placed = buyer.place(curves, choice)
    if choice.is_due and choice.interval:
        curves = buyer.for_a_budget(stock, orders, curves, choice.interval)
    for cohort, own, its_curves in zip(group.cohorts, orders, curves, strict=True):
        yield cohort.rows, _working(cohort, group.intervals, own, its_curves, lots.take(cohort.rows), owed[cohort.rows])
    if not choice.is_due and is_needed and placed.decision[0] != Decision.BELOW_MINIMUM:
        placed = not_placed(placed.order, Decision.WAITS)
    waits_for = np.array(np.nan if placed.order.any() else choice.waits_for / group.ticks)
    yield group.rows, {**placed._asdict(), "waiting_cost": choice.waiting_cost, "waits_for": waits_for}


def _working(
    cohort: Cohort, intervals: list[int], own: Quantities, curves: Curves, lots: Lots, owed: Array
) -> dict[str, Array]:
    timing, chance, (order, ideal) = own.timing, own.prospects.chance, own.best
    due_step = timing.lead + timing.cover_steps
    run_out, lost, expired, has_run_out = [0 * order], 0 * order, [], np.zeros(1, bool)
    can_expire = np.any(own.stock.in_date < own.stock.deliveries.cumsum(axis=0) - 1e-9)
    courses = futures.run_down(own.stock, own.prospects.demand)
    for step, course in enumerate(courses if can_expire else islice(courses, timing.lead + 1)):
        expired.append(course.expired @ chance)
        if step < timing.lead:
            has_run_out = has_run_out | (course.lost > 1e-9)
            run_out.append(has_run_out @ chance)
            lost += course.lost @ chance
        elif step == timing.lead:
            on_arrival = np.broadcast_to(course.opening, course.lost.shape) @ chance
    first_short = np.where(run_out[-1] > 0, np.argmax(np.array(run_out) >= run_out[-1] / 2, axis=0) - 0.5, np.nan)

    demand, available = own.prospects.mean[:, :due_step].sum(axis=1), own.stock.deliveries[:due_step].sum(axis=0)
    expired_before = np.sum([0 * order, *expired[: due_step - 1]], axis=0)
    left_over = ideal - owed + available - demand + lost - expired_before
    mean = cohort.outlook([0], cohort.horizon(0, intervals)).mean
    lasts, unsold = on_expected_demand(mean, lots)
    most_profitable = own.most_profitable.order
    gives_up = own.profit(most_profitable) - own.profit(order) if cohort.terms.has_target.any() else 0 * order
    times = {
        "run_out_period": first_short,
        "order_by": np.array(cohort.schedule.order_by(0)),
        "delivery": np.array(timing.lead),
        "covers_until": np.array(timing.due),
        "lasts": lasts,
    }
    return {name: time / cohort.ticks for name, time in times.items()} | {
        "ideal": ideal,
        "stock_on_arrival": on_arrival,
        "run_out_chance": np.minimum(run_out[-1], 1),
        "lost_before": lost,
        "expiring": np.maximum(np.sum(expired, axis=0), unsold),
        "demand": demand,
        "safety_stock": np.where(ideal > 0, left_over, np.minimum(left_over, np.maximum(own.base_stock - demand, 0))),
        "available": available,
        "expired_before": expired_before,
        "most_profitable": most_profitable,
        "target_cost": np.maximum(gives_up, 0),
        "wanted": order,
        "worth": curves.worth.max(axis=1),
        "knots": curves.quantity,
        "worth_at_knots": curves.worth,
    }


def on_expected_demand(mean: Array, lots: Lots) -> tuple[Array, Array]:
    """How long the stock on hand lasts, and how many of all the units expire unsold, however far ahead."""
    turn = lots.expires.argsort(axis=1)
    units, arrives, expires = (np.take_along_axis(part, turn, axis=1) for part in lots)
    is_dated, on_hand = np.isfinite(expires), units * (arrives <= 0)
    sold = sold_by(mean, np.where(is_dated, expires, 0))
    unsold, of_on_hand = (
        np.max((each.cumsum(axis=1) - sold) * is_dated, axis=1, initial=0) for each in (units, on_hand)
    )
    return time_to_sell(mean, (on_hand.sum(axis=1) - of_on_hand)[:, None])[:, 0], unsold
