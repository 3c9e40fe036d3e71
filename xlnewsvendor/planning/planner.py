"""From the tables and options of `plan` to a plan: read, forecast, order each item, and settle across items.

Each step is a pure function, whose result is kept by its inputs. The backtest waits until `Plan.backtest` is read.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from xlnewsvendor.findings import Finding, Remedy, Weight, doubt, note
from xlnewsvendor.models.stock import Decision
from xlnewsvendor.planning import closures, keeping, one_period, standing, supply
from xlnewsvendor.planning.across_items import Settled, money, settle
from xlnewsvendor.planning.demand import ShopDemand
from xlnewsvendor.planning.drivers.calendar import read_calendar
from xlnewsvendor.planning.drivers.choosing import Drivers
from xlnewsvendor.planning.forecasting import Progress, quietly
from xlnewsvendor.planning.item import Item
from xlnewsvendor.planning.item_list import check_mapping, item_names, items_to_plan
from xlnewsvendor.planning.item_list.items import UNSOLD
from xlnewsvendor.planning.memo import Memo, Same
from xlnewsvendor.planning.options import Options
from xlnewsvendor.planning.orders import Order, Status
from xlnewsvendor.planning.plan import Account, Plan
from xlnewsvendor.planning.season import orders as season_orders
from xlnewsvendor.planning.season import remarks as season_remarks
from xlnewsvendor.planning.season import span
from xlnewsvendor.planning.season.buy import Season
from xlnewsvendor.planning.shelf import counts_as_fresh, prepare
from xlnewsvendor.planning.timeline import PERIOD_DAYS, PERIODS_AHEAD, Timeline
from xlnewsvendor.sales import Sales, read_sales
from xlnewsvendor.tables import Table
from xlnewsvendor.tables.grid import quoted
from xlnewsvendor.tables.headers import named_in
from xlnewsvendor.tables.wording import some

_SALES, _DEMANDS = Memo(4), Memo(4)


def plan_from_tables(
    table: Table,
    item_list: Table | None,
    calendar_table: Table | None,
    options: Options,
    progress: Progress[Any] = quietly,
) -> Plan:
    """The tables were found with `sales_vocabulary`, `item_vocabulary` and `calendar_vocabulary`."""
    options.check(item_list is not None)
    given = table, item_list, calendar_table
    tables = [each for each in given if each is not None]
    headers = [header for each in tables for header in each.headers]
    check_mapping(options.headers, headers)
    named = named_in(options.drivers, headers)
    choices = replace(options.choices, reserved=named)
    names = () if item_list is None else tuple(item_names(item_list))
    sales = _SALES.get((Same(table), repr(choices), names), lambda: read_sales(table, choices, names))
    listed = items_to_plan(sales, item_list, options)

    stocked = [item for item in listed.items if not item.problem and not one_period.follows_policy(item)]
    until = options.until
    ahead = span.periods_needed(until, options, sales) if until else supply.periods_needed(stocked, sales)
    key = Same(sales), Same(calendar_table), options.days, options.holidays, tuple(named), ahead
    demand, drivers, of_calendar = _DEMANDS.get(
        key, lambda: _forecast(sales, calendar_table, options, named, ahead, progress)
    )

    season = Season(demand, listed.items, until, options) if until else None
    if season:
        settled = season_orders.settle(season)
        orders, on_orders = settled.orders, [*season_remarks.findings(season), *_on_orders([], settled, options)]
    else:
        orders, settled = _orders(listed.items, stocked, demand, options, progress)
        on_orders = [*_on_orders(stocked, settled, options), *_on_age(stocked, demand.timeline.period_days)]
    of_tables = [*sales.findings, *(item_list.findings if item_list else ()), *of_calendar]
    findings = [
        *options.findings,
        *_on_bare_times(options, sales.period),
        *listed.findings,
        *of_tables,
        *drivers.findings,
        *on_orders,
    ]
    readings = [sales.reading.with_role("drivers", [each.name for each in drivers.columns]), listed.reading]
    account = Account([*filter(None, readings)], listed.assumed_to_keep, findings, [*sales.problems, *listed.problems])
    return Plan(demand, listed.items, orders, settled, options, given, account, progress, season)


def _forecast(
    sales: Sales, table: Table | None, options: Options, named: Sequence[str], ahead: int, progress: Progress[Any]
) -> tuple[ShopDemand, Drivers, Sequence[Finding]]:
    """For orders that look `ahead` over so many open periods. `table` is the calendar, whose findings come last."""
    calendar = None if table is None else read_calendar(table, sales)
    timeline, drivers = closures.lay_out(sales, calendar, options, named, ahead)
    later = int(timeline.planned[-1]) - timeline.today
    periods = max(closures.with_closures(ahead, timeline.longest_closure), PERIODS_AHEAD) + later
    demand = ShopDemand.forecast(sales, timeline, drivers, min(periods, len(timeline.dates) - timeline.today), progress)
    return demand, drivers, calendar.findings if calendar else ()


def _orders(
    items: Sequence[Item], stocked: Sequence[Item], demand: ShopDemand, options: Options, progress: Progress[Any]
) -> tuple[list[Order], Settled]:
    """Period by period, in the sequence of the items."""
    today = demand.timeline.today
    own = [item for item in items if not item.problem and one_period.follows_policy(item)]

    def compute(batches: list[Sequence[Item]]) -> list[list[Order]]:
        return [one_period.orders_of(item, demand, options) for [item] in progress(batches, "planned {} of {} items")]

    kept = demand.memo.by_batch(("orders", options.policy_name, options.alpha), [[item] for item in own], compute)
    by_policy = [replace(order, item=item) for item, [orders] in zip(own, kept, strict=True) for order in orders]
    settled = settle(stocked, [order for order in by_policy if order.period == today], demand, options.budget)
    brief = [item for item in stocked if _lasts_one_period(item)] if options.days > 1 else []
    orders = [
        *settled.orders,
        *(keeping.later_orders(brief, demand) if brief else []),
        *(order for order in by_policy if order.period > today),
        *(_not_planned(item, demand.timeline) for item in items if item.problem),
    ]
    places = {id(item): at for at, item in enumerate(items)}
    return sorted(orders, key=lambda order: (order.period, places[id(order.item)])), settled


def _not_planned(item: Item, timeline: Timeline) -> Order:
    """Stock of an item that has not sold at all, in a long enough export, is still money lying idle."""
    order = Order(item, timeline.today, notes=(f"Not planned: {item.problem}.",))
    is_idle = item.problem == UNSOLD and timeline.today * timeline.period_days >= standing.QUARTER
    on_hand = prepare(item, timeline).on_hand
    return replace(order, on_hand=on_hand, excess=on_hand) if is_idle and on_hand else order


def _lasts_one_period(item: Item) -> bool:
    """And can be had in each."""
    return not (item.keeps or item.terms.delivery_days or item.terms.order_days or item.terms.discontinued)


def _on_orders(stocked: Sequence[Item], settled: Settled, options: Options) -> list[Finding]:
    """Where the orders may not be what the planner meant."""
    findings = []
    ordered = [item for item in stocked if not item.terms.discontinued]
    if ordered and options.policy_name not in ("auto", "adaptive"):
        text = f"it is for goods that last one period and have no further terms, and not for {_names(ordered)}"
        findings.append(Finding(Weight.GUESS, text, about=Remedy("policy")))
    if options.days > 1 and (once := [item for item in ordered if not _lasts_one_period(item)]):
        text = f"it is for goods that last one period and come in each, and not for {_names(once)}"
        findings.append(Finding(Weight.GUESS, text, about=Remedy("days")))
    for supplier, outcome in settled.suppliers.items():
        whose = f"the minimum of {money(supplier.minimum_value)}" + f" of {quoted(supplier.name)}" * bool(supplier.name)
        is_urgent = any(order.status is Status.URGENT and order.item.supplier == supplier for order in settled.orders)
        if outcome.needed and options.budget is not None and options.budget < (supplier.minimum_value or 0):
            text = f"it is below {whose}, so nothing is ordered there"
            findings.append(Finding(Weight.DOUBT, text, about=Remedy("budget", f"{options.budget:.15g}")))
        elif outcome.decision == Decision.BELOW_MINIMUM and is_urgent:
            findings.append(doubt(f"goods are running out, but no sensible order reaches {whose}"))
    return findings


def _on_bare_times(options: Options, period: str) -> list[Finding]:
    """A time without a unit is in the sales' periods, but a large one was more likely meant in days."""
    days, findings = PERIOD_DAYS.get(period, 1), []
    for name in ("lead_time", "review"):
        time = options.terms.get(name)
        if days > 1 and isinstance(time, float) and time > 2 and (time >= 7 or time * days > 120):
            text, in_days = f"it was read in {period}s, as the sales are", Remedy(name, f'"{time:g} days"')
            findings.append(Finding(Weight.DOUBT, text, (in_days,), "gives days", about=Remedy(name, f"{time:g}")))
    return findings


def _on_age(items: Sequence[Item], period_days: float) -> list[Finding]:
    fresh = [item for item in items if counts_as_fresh(item, period_days)]
    return [note(f"stock without a column expiry counts as fresh: {_names(fresh)}")] if fresh else []


def _names(items: Sequence[Item]) -> str:
    return some([quoted(item.label) for item in items], 4)
