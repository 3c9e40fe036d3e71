"""What our orders, and the usual rules', would have done on past sales."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from xlnewsvendor.models import stock
from xlnewsvendor.models.arrays import Array, Index
from xlnewsvendor.models.history import backtest as by_policy
from xlnewsvendor.models.history.policies import POLICIES
from xlnewsvendor.planning import supply, workers
from xlnewsvendor.planning.aims import aims_of
from xlnewsvendor.planning.demand import ShopDemand
from xlnewsvendor.planning.forecasting import Progress
from xlnewsvendor.planning.item import Item, ItemStock
from xlnewsvendor.planning.keeping import STOCK_POLICY
from xlnewsvendor.planning.one_period import PoliciesInput, follows_policy, policies_input
from xlnewsvendor.planning.options import Options

REORDER_SHEET, TUNED_RULE = "reorder_sheet", "tuned_rule"
"""The stock rule's rivals: the usual sheet, and the best reorder rule that the shop's earlier sales would tune."""
STOCK_POLICIES = STOCK_POLICY, REORDER_SHEET, TUNED_RULE

_MOST_ORDERS, _MOST_FIGURES = 110_000, 8_000_000
"""Items times past periods, and those times the periods ahead. No more are replayed, unless every item is wanted."""


class Score(NamedTuple):
    """What a policy would have done in past periods, as means a period. Without a price, the profits are NaN."""

    profit: float
    cvar: float
    """The profit in the worst `alpha` of them."""
    in_stock: float
    fill_rate: float
    waste: float
    missed: float
    held: float


class Tested(NamedTuple):
    """One item."""

    orders: Array
    """By position on the timeline, the order that would have been placed; NaN where there is none."""
    scores: dict[str, Score]
    """By policy; empty if there are too few periods to test."""
    span: tuple[int, int]
    """The first and the last position that was scored."""
    demand: float = math.nan
    """Its mean in those periods, for the stock rule."""


@dataclass(frozen=True)
class Backtest:
    items: list[Tested | None]
    """For each item of the plan."""
    left_out: int = 0
    """The items of the stock rule that are not in the sample."""

    def tested(self, policy: str) -> list[Tested]:
        return [each for each in self.items if each and policy in each.scores]

    def totals(self) -> dict[str, Score]:
        """Each policy over the items that it was tested on: sums, but the shares are means over the items.

        The fill rate of the stock rule and its rivals is the share of all their demand.
        """
        totals = {}
        for policy in (*POLICIES, *STOCK_POLICIES):
            if scores := [each.scores[policy] for each in self.tested(policy)]:
                sums = np.where(np.isnan(scores).all(axis=0), np.nan, np.nansum(scores, axis=0))
                total, count = Score(*sums.tolist()), len(scores)
                demand = sum(each.demand for each in self.tested(policy))
                met = 1 - total.missed / demand if demand > 0 else total.fill_rate / count
                totals[policy] = total._replace(in_stock=total.in_stock / count, fill_rate=met)
        return totals


def backtest(
    items: Sequence[Item], demand: ShopDemand, options: Options, progress: Progress[Any], every_item: bool = False
) -> Backtest:
    """Today's stock plays no part in it, nor does a budget. One buy for a season is not tested."""
    bare = {
        at: replace(item, stock=ItemStock())
        for at, item in enumerate(items)
        if item.series is not None and not item.problem and not item.terms.discontinued and not options.until
    }
    own = [item for item in bare.values() if follows_policy(item)]

    def of_policies(batches: list[Sequence[Item]]) -> list[Tested]:
        tasks = (
            (policies_input(item, demand), demand.timeline.past, len(demand.timeline.dates), options)
            for [item] in progress(batches, "tested {} of {} items")
        )
        return list(workers.each(_by_policies, tasks, demand.sold.size))

    step = "policies", options.policy_name, options.alpha
    results = demand.memo.by_batch(step, [[item] for item in own], of_policies)
    found = {id(item): result for item, [result] in zip(own, results, strict=True)}

    stocked = [item for item in bare.values() if not follows_policy(item) and demand.timeline.replayed]
    batches = supply.tied(stocked, demand.sales)
    sample = batches if every_item else _sample(batches, demand)
    found |= _by_replay(sample, demand, options.alpha, progress) if sample else {}
    tested = [found.get(id(bare[at])) if at in bare else None for at in range(len(items))]
    return Backtest(tested, len(stocked) - sum(map(len, sample)))


def _by_policies(given: PoliciesInput, past: Index, positions: int, options: Options) -> Tested:
    """`past` are the periods of the sales, among a timeline's `positions`."""
    run, orders = given.replayed(options.alpha), np.full(positions, np.nan)
    orders[past] = run.orders[options.policy_name][: len(past)]
    if not len(rows := np.flatnonzero(by_policy.tested(run.history))):
        return Tested(orders, {}, (0, 0))
    found, sold = by_policy.scores(run, options.alpha), run.history.sales[rows].mean()
    columns = np.transpose([*found, (1 - found.fill_rate) * sold, 0 * found.waste]).tolist()
    scores = {policy: Score(*figures) for policy, figures in zip(POLICIES, columns, strict=True)}
    return Tested(orders, scores, (int(past[rows[0]]), int(past[rows[-1]])))


def _most_items(demand: ShopDemand) -> int:
    orders = min(_MOST_ORDERS, _MOST_FIGURES // demand.periods)
    return max(orders // max(len(demand.timeline.replayed), 1), 1)


def _sample(batches: Sequence[list[Item]], demand: ShopDemand) -> list[list[Item]]:
    """Evenly spaced from the slowest sellers to the fastest, so that neither names nor the list's order matter."""

    def rank(batch: Sequence[Item]) -> tuple[float, float]:
        sold = np.nansum([demand.sold_by(item) for item in batch], axis=0)
        return float(sold.sum()), float(sold @ np.sqrt(np.arange(len(sold))))

    step = math.ceil(sum(map(len, batches)) / _most_items(demand))
    return sorted(batches, key=rank)[min(step, len(batches)) // 2 :: step] if step > 1 else list(batches)


def _by_replay(
    batches: Sequence[list[Item]], demand: ShopDemand, alpha: float, progress: Progress[Any]
) -> dict[int, Tested]:
    """By the `id` of each item. The rivals are tuned on all of them together."""
    batches = sorted(batches, key=supply.schedule_of)
    items = [item for batch in batches for item in batch]

    def ours(missing: list[Sequence[Item]]) -> list[Array]:
        parts = progress(supply.as_tasks(missing, _most_items(demand) // 4), "replayed {} of {} batches of items")
        tasks = ((_past(part, demand, demand.past_outlooks(_series(part), demand.periods)),) for part in parts)
        return [row.copy() for done in workers.each(stock.replay, tasks, demand.sold.size) for row in _by_item(done)]

    def with_rivals(_: object) -> list[Tested]:
        own = [record for batch in demand.memo.by_batch("replay", batches, ours) for record in batch]
        series = _series(items)
        outlooks = demand.rivals.get(series.tobytes(), lambda: demand.past_outlooks(series, 1))
        sheet, tuned = map(_by_item, stock.replay_rivals(_past(items, demand, outlooks)))
        return [_tested(item, records, demand, alpha) for item, *records in zip(items, own, sheet, tuned, strict=True)]

    [tested] = demand.rivals.by_batch(alpha, [items], with_rivals)
    return dict(zip(map(id, items), tested, strict=True))


def _by_item(record: stock.Record) -> Array:
    """As `[item, field, origin]`."""
    return np.array(record).transpose(1, 0, 2)


def _series(items: Sequence[Item]) -> Index:
    return np.array([item.series for item in items], np.intp)


def _past(items: Sequence[Item], demand: ShopDemand, outlooks: stock.Outlook) -> stock.Past:
    timeline, series = demand.timeline, _series(items)
    days = supply.open_days(items, demand.is_open(items), timeline, timeline.replayed.start)
    sales, terms = demand.sold[series, : timeline.today], supply.terms_of(items, demand.sales)
    return stock.Past(outlooks, sales, terms, days, timeline.year, aims_of(items, demand)[:, :-1])


def _tested(item: Item, figures: Sequence[Array], demand: ShopDemand, alpha: float) -> Tested:
    """From the record of each of STOCK_POLICIES. All are scored on the same periods, which each could have supplied."""
    replayed, records = demand.timeline.replayed, [stock.Record(*each) for each in figures]
    orders = np.full(len(demand.timeline.dates), np.nan)
    orders[replayed] = records[0].order
    if not len(counts := np.flatnonzero(~np.isnan([record.profit for record in records]).any(axis=0))):
        return Tested(orders, {}, (0, 0))

    def score(record: stock.Record) -> Score:
        profit = record.profit[counts] * (np.nan if item.terms.price is None else 1)
        sold, lost, expired, held = (each[counts] for each in (record.sold, record.lost, record.expired, record.held))
        met = sold.sum() / (sold + lost).sum() if (sold + lost).any() else 1
        worst = by_policy.mean_of_worst(profit[None], alpha)[0]
        means = profit.mean(), worst, np.mean(lost < 1e-9), met, expired.mean(), lost.mean(), held.mean()
        return Score(*map(float, means))

    scores = dict(zip(STOCK_POLICIES, map(score, records), strict=True))
    wanted = float(np.mean((records[0].sold + records[0].lost)[counts]))
    return Tested(orders, scores, (replayed[counts[0]], replayed[counts[-1]]), wanted)
