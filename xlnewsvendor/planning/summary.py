"""A plan in sentences, each under its subject."""

import math
from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from xlnewsvendor.findings import Remedy, Spelling, as_flag
from xlnewsvendor.planning.across_items import money
from xlnewsvendor.planning.backtest import REORDER_SHEET, TUNED_RULE, Score
from xlnewsvendor.planning.keeping import STOCK_POLICY
from xlnewsvendor.planning.orders import Order, Status
from xlnewsvendor.planning.plan import Plan
from xlnewsvendor.planning.season import remarks as season_remarks
from xlnewsvendor.tables.wording import counted, some

_LONG_AGO = 14  # days, and at least two periods


def summary(plan: Plan, clock: date | None = None, spell: Spelling = as_flag) -> dict[str, str]:
    """What a buyer should know first. With the date by the `clock`, it says if the export has grown old."""
    said = {
        "Assumed": _as_sentence(assumed.worded(spell)) if (assumed := plan.account.assumed_to_keep) else "",
        "Export": _export(plan, clock),
        "Orders": _orders(plan),
        "Season": season_remarks.in_words(plan.season) if plan.season else "",
        "Urgent": _urgent(plan.today),
        "Next order": "" if plan.season else _next_order(plan, spell),
        "Target": _target(plan),
        "Budget": _budget(plan),
        "Overstock": "" if plan.season else _overstock(plan.today),
    }
    return {subject: text for subject, text in said.items() if text}


def _as_sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def _export(plan: Plan, clock: date | None) -> str:
    timeline = plan.timeline
    last, planned = timeline.day_before(int(timeline.past[-1]) + 1 - timeline.today), timeline.day_at(0)
    if not isinstance(last, date) or not isinstance(planned, date):
        return ""
    long_ago = timedelta(max(_LONG_AGO, 2 * timeline.period_days))
    if clock and clock - planned > long_ago:
        return (
            f"The sales end on {last}, {_span(clock - last)} ago, and these orders are for that time. "
            "Export them again before you order."
        )
    if planned - last > long_ago:
        return f"The sales end on {last}, {_span(planned - last)} before the day that is planned."
    return ""


def _span(time: timedelta) -> str:
    if time.days < 60:
        return counted(time.days, "day")
    return counted(round(time.days / 30.44), "month") if time.days < 730 else counted(round(time.days / 365.25), "year")


def _orders(plan: Plan) -> str:
    if not (placed := [each for each in plan.suppliers if each.lines]):
        return "Nothing is to be ordered today."
    lines, cost, fees = np.sum([(each.lines, each.cost, each.fee) for each in placed], axis=0)
    named = sum(bool(each.supplier.name) for each in placed)
    source = f" from {counted(named, 'supplier')}" * (named == len(placed))
    beside = f" and {money(fees)} in fees" if fees else ""
    return f"{counted(int(lines), 'item')}{source}, for {money(cost)}{beside}."


def _urgent(orders: Sequence[Order]) -> str:
    urgent = sorted((order for order in orders if order.status is Status.URGENT), key=lambda order: order.urgency)
    said = []
    for is_denied, when in ((False, "before a delivery can come"), (True, "for want of an order today")):
        if names := [order.item.label for order in urgent if order.is_denied is is_denied]:
            said.append(f"{counted(len(names), 'item')} will likely run out {when}: {some(names, 3)}.")
    return " ".join(said)


def _next_order(plan: Plan, spell: Spelling) -> str:
    """The later it is, the larger are today's orders."""
    period, period_days = plan.timeline.period, plan.timeline.period_days
    kept = [order for order in plan.today if order.item.keeps and order.delivery is not None]
    if not kept:
        return ""
    covers = np.array([order.covered[1] - order.covered[0] for order in kept])
    is_whole = np.allclose(covers, covers.round())
    unit, lengths = (period, covers) if is_whole else ("day", covers * period_days)
    least, most = (max(round(each), 1) for each in (lengths.min(), lengths.max()))
    when = counted(most, unit) if least == most else f"{least} to {counted(most, unit)}, depending on the item"
    could_be_weekly = [
        not (terms.review or terms.delivery_days or terms.order_days) and cover < 7 <= (terms.shelf_life or 7)
        for terms, cover in zip((order.item.terms for order in kept), covers.tolist(), strict=True)
    ]
    text = f"Each order lasts until the next, which is taken to follow in {when}."
    if period == "day" and np.mean(could_be_weekly) >= 0.25:
        return f"{text} If you order once a week, add {spell(Remedy('review', '7'))}."
    return text


def _target(plan: Plan) -> str:
    settled = plan.settled
    if cut := [order.item.label for order in plan.today if order.is_cut and order.item.terms.has_target]:
        return f"The budget leaves {counted(len(cut), 'item')} short of it: {some(cut, 3)}."
    if math.isnan(settled.target_cost):
        return ""
    change = f"{money(abs(settled.target_stock))} {'more' if settled.target_stock >= 0 else 'less'}"
    return (
        f"To meet it, these orders cost {change} than the most profitable ones, and should earn about "
        f"{money(settled.target_cost)} less until the next delivery."
    )


def _budget(plan: Plan) -> str:
    budget, spent = plan.options.budget, sum(each.cost + each.fee for each in plan.suppliers)
    if budget is None:
        return ""
    if plan.settled.unlimited <= budget:
        return f"{money(spent)} of {money(budget)} is spent, and nothing had to be cut."
    return (
        f"{money(spent)} of {money(budget)} is spent, where it earns most. Without it the orders would cost "
        f"{money(plan.settled.unlimited)}.{'' if plan.season else ' What was cut will not last as long.'}"
    )


def _overstock(orders: Sequence[Order]) -> str:
    money_in = [(order.value_of(order.excess), order.item.label) for order in orders if order.is_overstocked]
    over = sorted((each for each in money_in if each[0] > 0), key=lambda each: -each[0])
    value, names = money(sum(value for value, _ in over)), some([label for _, label in over], 3)
    return f"{value} is in stock that will not sell within half a year, or before it expires: {names}." * bool(over)


def verdicts(plan: Plan) -> dict[str, str]:
    """The backtest in words, by the policy that was followed: for goods that last one period, and the stock rule."""
    backtest, policy, period, said = plan.backtest, plan.options.policy_name, plan.sales.period, {}
    totals = backtest.totals()

    def dates(name: str) -> str:
        first, last = zip(*(each.span for each in backtest.tested(name)), strict=True)
        return f"{plan.timeline.given[min(first)]} to {plan.timeline.given[max(last)]}"

    def result(score: Score) -> str:
        waste = f", {score.waste:,.1f} wasted" * any(
            totals[name].waste >= 0.05 for name in (STOCK_POLICY, REORDER_SHEET)
        )
        units = f"{score.missed:,.1f} units of sales lost{waste} and {score.held:,.0f} held"
        outcome = f"{score.fill_rate:.1%} of demand" if math.isnan(score.profit) else f"{score.profit:,.2f}"
        return f"{outcome}, with {units}"

    def goods(name: str) -> str:
        """Where each verdict is on a part of the shop."""
        kind = "other item" if name == STOCK_POLICY else f"one-{period} item"
        is_mixed = policy in totals and STOCK_POLICY in totals
        return f", on the {counted(len(backtest.tested(name)), kind)}" * is_mixed

    if policy in totals:
        said[policy] = (
            f"From {dates(policy)}{goods(policy)}, {policy} would have earned {totals[policy].profit:,.2f} a {period}, "
            f"and the usual NORM.INV rule {totals['normal'].profit:,.2f}."
        )
    if STOCK_POLICY in totals:
        count, ours = len(backtest.tested(STOCK_POLICY)), totals[STOCK_POLICY]
        sample = f", on a sample of {count:,} of the {count + backtest.left_out:,} items" * (backtest.left_out > 0)
        verb, tuned, usual = "met" if math.isnan(ours.profit) else "earned", totals[TUNED_RULE], totals[REORDER_SHEET]
        said[STOCK_POLICY] = (
            f"In the average {period} from {dates(STOCK_POLICY)}{sample or goods(STOCK_POLICY)}, orders like these "
            f"would have {verb} {result(ours)}; a reorder rule tuned on your earlier sales {result(tuned)}; "
            f"the usual reorder sheet {result(usual)}."
        )
    return said
