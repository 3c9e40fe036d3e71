"""The step across items: what the suppliers' terms and the budget make of each item's order, and why."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlnewsvendor.models import stock
from xlnewsvendor.models.stock import Decision
from xlnewsvendor.planning import keeping, supply
from xlnewsvendor.planning.demand import ShopDemand
from xlnewsvendor.planning.item import Item, Supplier
from xlnewsvendor.planning.orders import Order, Status, SupplierOrder
from xlnewsvendor.sales.names import name_key
from xlnewsvendor.tables.wording import amount, counted


class SupplierOutcome(NamedTuple):
    """What became of one supplier's order."""

    decision: Decision = Decision.AS_NEEDED
    waits_for: float = math.nan
    """In days."""
    fee: float = 0.0
    needed: float = 0.0
    """The value of its items' own orders."""
    fill_cost: float = 0.0
    waiting_cost: float = 0.0
    budget: float | None = None
    """The shop's, if it has cut this order."""
    note: str = ""
    """In place of what the decision would have said."""


class Settled(NamedTuple):
    orders: list[Order]
    """Today's."""
    suppliers: dict[Supplier, SupplierOutcome]
    unlimited: float = 0.0
    """What the orders would cost without a budget, with fees."""
    target_cost: float = math.nan
    """The profit that targets give up, from one delivery to the next; NaN if no item has both a target and a price."""
    target_stock: float = 0.0
    """What they add to the cost of these orders."""


def settle(items: Sequence[Item], by_policy: Sequence[Order], demand: ShopDemand, budget: float | None) -> Settled:
    """The stock rule orders `items`. Where the budget binds, the orders `by_policy` compete with them for it."""
    advised = keeping.advise(items, demand)
    unlimited: float = sum(order.value_of(own.order.item()) + own.fee.item() for order, own in advised)
    unlimited += sum(order.cost for order in by_policy if order.units > 0)
    is_limited = budget is not None and unlimited > budget
    competing = [order for order in by_policy if is_limited and order.units > 0]
    rivals = keeping.advise([_capped(order) for order in competing], demand)
    advised += [each._replace(order=order) for order, each in zip(competing, rivals, strict=True)]
    others = [order for order in by_policy if not (is_limited and order.units > 0)]
    if not advised:
        return Settled(others, {}, unlimited)

    advice = before = stock.Advice.joined([each.advice for each in advised])
    if budget is not None and is_limited:
        terms = supply.terms_of([*items, *(each.order.item for each in rivals)], demand.sales)
        advice = stock.within_budget(advice, terms, budget)
    lines = [each.order for each in advised]
    wanted = np.append(advice.wanted[: len(items)], [order.units for order in competing])
    orders = [
        _settled(order, *figures)
        for order, *figures in zip(lines, advice.order, wanted, before.order, advice.decision, strict=True)
    ]
    costs = np.array([order.item.terms.cost or 0 for order in lines])
    rows: defaultdict[Supplier, list[int]] = defaultdict(list)
    for at, order in enumerate(lines):
        rows[order.item.supplier].append(at)
    waits = np.where([order.item.keeps for order in lines], advice.waits_for * demand.timeline.period_days, np.nan)
    shares = np.array([advice.fee, wanted * costs, advice.fill_cost, advice.waiting_cost])
    suppliers = {
        supplier: SupplierOutcome(
            Decision(int(advice.decision[own].max())), float(waits[own[0]]), *shares[:, own].sum(axis=1).tolist()
        )._replace(budget=budget if any(orders[at].is_cut for at in own) else None)
        for supplier, own in rows.items()
    }
    priced = [order.item.terms.has_target and order.item.terms.price is not None for order in lines]
    target_cost = float(advice.target_cost[priced].sum()) if any(priced) else math.nan
    target_stock = float(((advice.wanted - advice.most_profitable) * costs)[priced].sum())
    return Settled([*orders, *others], suppliers, unlimited, target_cost, target_stock)


def _capped(order: Order) -> Item:
    """So that a budget never raises what its policy would order."""
    return replace(order.item, terms=replace(order.item.terms, maximum=order.on_hand + order.units))


def _settled(order: Order, units: float, wanted: float, unlimited: float, decision: Decision) -> Order:
    """`wanted` is the item's own order, and `unlimited` what its supplier's terms made of that."""
    status = order.status
    if order.policy != keeping.STOCK_POLICY:
        status, unlimited = Status.ENOUGH, wanted
    is_cut, adjustment = units < min(wanted, unlimited), ""
    if is_cut:
        adjustment = f"The budget cuts it from {amount(min(wanted, unlimited))}."
    elif units > wanted:
        goal = "free freight" if decision == Decision.FILLED_TO_FREE else "the supplier's minimum"
        adjustment = f"Includes {amount(units - wanted)} more, to reach {goal}."
    elif units < wanted:
        adjustment = f"It could use {amount(wanted)}, but this supplier's order is not placed today."
    goes_short = bool(not units and wanted and order.on_hand + order.on_order + 0.5 < order.demand)
    if is_denied := goes_short and status is not Status.URGENT:
        status = Status.URGENT
    elif units > 0 and status is not Status.URGENT:
        status = Status.ORDER
    return replace(
        order, units=float(units), status=status, is_cut=bool(is_cut), is_denied=is_denied, adjustment=adjustment
    )


def supplier_orders(orders: Sequence[Order], outcomes: dict[Supplier, SupplierOutcome]) -> list[SupplierOrder]:
    """From today's orders; by name, and last the items that name none."""
    by_supplier: defaultdict[Supplier, list[Order]] = defaultdict(list)
    for order in orders:
        by_supplier[order.item.supplier].append(order)
    found = []
    for supplier in sorted(by_supplier, key=by_name):
        lines, own = (
            [order for order in by_supplier[supplier] if order.units > 0],
            outcomes.get(supplier, SupplierOutcome()),
        )
        cost = float(sum(order.cost for order in lines))
        order_by = min((order.order_by for order in lines if order.order_by is not None), default=None)
        delivery = min((order.delivery for order in lines if order.delivery is not None), default=None)
        found.append(
            SupplierOrder(
                supplier, len(lines), cost, own.fee, order_by, delivery, own.note or _note(supplier, own, cost)
            )
        )
    return found


def by_name(supplier: Supplier) -> tuple[bool, str]:
    return not supplier.name, name_key(supplier.name)


def money(value: float | None) -> str:
    return f"{value or 0:,.2f}".removesuffix(".00")


def _note(supplier: Supplier, outcome: SupplierOutcome, cost: float) -> str:
    minimum, needed, fee = money(supplier.minimum_value), money(outcome.needed), money(supplier.order_fee)
    filled = f"with what is needed soonest, which costs about {money(outcome.fill_cost)} in holding and waste"
    at_risk = f"Waiting puts about {money(outcome.waiting_cost)} of margin at risk."
    if outcome.budget is not None and outcome.decision != Decision.NO_BUDGET:
        return f"The budget cuts it from {needed}." + f" It pays the fee of {fee}." * bool(outcome.fee)
    match outcome.decision:
        case Decision.PAYS_FEE if supplier.free_from:
            return f"Pays the fee of {fee}, as that beats filling up to {money(supplier.free_from)} for free freight."
        case Decision.PAYS_FEE:
            return f"Pays the fee of {fee}, and lasts long enough to be worth it."
        case Decision.FILLED_TO_MINIMUM:
            return f"Filled up from {needed} to the minimum of {minimum} {filled}."
        case Decision.FILLED_TO_FREE:
            return f"Filled up from {needed} to free freight at {money(supplier.free_from)} {filled}. That saves {fee}."
        case Decision.WAITS if outcome.needed:
            hurdle = f"the minimum of {minimum}" if outcome.needed < (supplier.minimum_value or 0) else "another order"
            wait = f" about {counted(math.ceil(outcome.waits_for), 'day')}" if 0 < outcome.waits_for < math.inf else ""
            return f"Waits{wait}, as the {needed} that it could use is not yet worth {hurdle}. {at_risk}"
        case Decision.BELOW_MINIMUM:
            return f"Not placed: it needs {needed}, and cannot sensibly reach the minimum of {minimum}. {at_risk}"
        case Decision.NO_BUDGET if (outcome.budget or 0) < (supplier.minimum_value or 0):
            return f"Not placed: it needs {needed}, and the budget does not reach to its minimum of {minimum}."
        case Decision.NO_BUDGET:
            return f"Not placed: it needs {needed}, and the budget earns more elsewhere."
    if cost and supplier.order_fee:
        return f"Large enough for free freight, from {money(supplier.free_from)}."
    return "" if cost else "Nothing is ordered today."
