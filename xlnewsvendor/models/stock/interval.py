"""Whether to order now from a supplier with a fee or a minimum, and for how long.

The interval is the one with the least cost a period, as in Silver and Meal (1973), here with uncertain demand:

    (fee + holding, waste and lost margin of today's order over the interval) / interval

The order is placed once waiting for the next chance would lose more margin a period than that, or break the
items' targets on average.
"""

from typing import NamedTuple

import numpy as np

from xlnewsvendor.models.arrays import Array
from xlnewsvendor.models.stock import futures
from xlnewsvendor.models.stock.cohorts import Prospects
from xlnewsvendor.models.stock.holdings import Movements
from xlnewsvendor.models.stock.suppliers import Charges
from xlnewsvendor.models.stock.targets import NeedDistribution
from xlnewsvendor.models.stock.terms import StockTerms

_USUAL_TARGET = 0.95
"""The interval is chosen as for this target, or a higher one might shorten it, and order less today."""


class Cycles(NamedTuple):
    """`[interval, item]`: an order that is made for each interval, estimated more roughly than the order itself."""

    cover: Array
    demand: Array  # over the cover
    order: Array
    cost: Array  # of its holding and waste, and of the sales that are lost all the same
    underage: Array  # the cost of a sale that is lost by waiting
    lost_without: Array  # units, over the cover
    strain: Array  # what would be missed without the order, over what the item's target allows; else 0


def cycles(
    prospects: Prospects, covers: list[int], terms: StockTerms, stock: Movements, room: Array, owed: Array
) -> Cycles:
    """For the items of one cohort. The prospects have a step up to the end of each of the `covers`."""
    timing, chance, cover = prospects.timing, prospects.chance, np.array(covers, float)[:, None]
    stops, perishes = np.array(timing.stops), np.isfinite(timing.life)
    steps = np.union1d(np.arange(len(stops)), [len(timing.edges) - 2 - timing.lead])
    sampled = futures.sampled_needs(stock, prospects.demand, chance, timing, steps).units
    stop = np.searchsorted(stops, np.minimum(covers, timing.life))
    needs, need_in_life = sampled[stop], sampled[-1]
    demand = prospects.mean[:, timing.lead :].cumsum(axis=1).T[stop]
    after_life = demand * (cover / stops[stop, None] - 1)

    margin, waste = np.maximum(terms.prices.underage, 0), terms.prices.overage * perishes
    need, holding = NeedDistribution(needs, chance), terms.holding * stops[stop, None]
    ideal = need.quantile(margin / np.maximum(margin + holding, 1e-300))
    if perishes:
        ideal = np.minimum(ideal, NeedDistribution(need_in_life, chance).quantile(margin / (margin + waste + 1e-300)))
    underage, urgency, strain = margin + 0 * cover, margin + 0 * cover, 0 * demand
    if terms.has_target.any():

        def for_target(own: StockTerms, aimed: StockTerms) -> tuple[Array, Array]:
            least = need.for_target(aimed, demand)
            unsold = (need_in_life < least[..., None]) @ chance
            return least, need.implied_underage(own, least, holding + waste * unsold)

        usual = terms.aiming_at(np.array(_USUAL_TARGET))
        ideal, underage = np.where(terms.has_target, for_target(usual, usual), [ideal, underage])
        urgency = np.where(terms.has_target, for_target(terms, prospects.aimed)[1], urgency)
        strain = need.strain(prospects.aimed, demand)
    underage, urgency, strain = np.where(terms.discontinued > 0, 0, [underage, urgency, strain])
    order = np.minimum(terms.round_up(ideal), terms.round_down(room))

    expected = sampled[: len(stops)] @ chance
    middles = (expected + np.vstack([0 * expected[:1], expected[:-1]])) / 2
    widths = np.diff(stops, prepend=0) * (np.arange(len(stops)) <= stop[:, None])
    held = np.einsum("ik,ikj->ij", widths, np.maximum(order[:, None] - middles, 0))
    lost_without = expected[stop] + after_life
    cost = terms.holding * held + underage * (np.maximum(needs - order[..., None], 0) @ chance + after_life)
    if perishes:
        cost += waste * (np.maximum(order[..., None] - need_in_life, 0) @ chance)
    pays = terms.has_target | (cost < underage * lost_without)
    order, cost = order * pays + owed, np.where(pays, cost, underage * lost_without)
    return Cycles(cover + 0 * order, demand + after_life, order, cost, urgency, lost_without, strain)


class Choice(NamedTuple):
    interval: int  # its place among those weighed
    is_due: bool
    allowance: float  # the most that the fee and filling up may cost, for the order to beat waiting
    waiting_cost: Array  # each item's margin that is lost by waiting for the next chance
    waits_for: float  # about how long until an order is due


def choose(table: Cycles, terms: StockTerms) -> Choice:
    """For all the items of one supplier."""
    charges, value, length = Charges.of(terms), table.order @ terms.cost, table.cover.min(axis=1)
    running = (table.cost / table.cover).sum(axis=1) * length
    rates = table.demand / table.cover * (terms.discontinued != 1)
    spending, holding = np.maximum(rates @ terms.cost, 1e-12), rates @ terms.holding

    # An order that catches up on a shortfall is large only once. The next has to reach the thresholds on its demand.
    value = np.minimum(value, spending * length)
    options = []
    for threshold in charges.thresholds:
        # Filling up lengthens the cycle. It is weighed for the longest interval that falls short, and no other.
        gap = np.maximum(threshold - value, 0)
        longer = gap / spending
        extra = charges.fee_on(np.maximum(value, threshold)) + holding * longer * (length + longer / 2)
        is_weighed = np.append(gap[1:] == 0, True) | (gap == 0)
        options.append([np.where(is_weighed, (running + extra) / (length + longer), np.inf), length + longer])
    average, lasts = np.swapaxes(options, 0, 1)
    is_free = charges.are_met(value)
    average[:, 1:][:, np.logical_or.accumulate(is_free)[:-1]] = np.inf  # a longer interval saves nothing
    threshold, best = np.unravel_index(average.argmin(), average.shape)

    underage, least = table.underage[best], average[threshold, best]
    loss_rate = float(np.sum(underage * table.lost_without[0] / table.cover[0]))
    later_rates = np.diff(table.lost_without @ underage) / np.maximum(np.diff(length), 1)
    waits_for = length[np.argmax(np.append(later_rates > least, True))]
    allowance = loss_rate * lasts[threshold, best] - running[best]
    is_strained = table.strain[0].mean() > 1
    if is_strained:  # a target is worth the fee, but not any amount of filling up
        allowance = max(allowance, 2 * charges.fee)
    is_due = bool(loss_rate > least or is_free[0] or is_strained)
    return Choice(int(best), is_due, float(allowance), underage * table.lost_without[0], float(waits_for))
