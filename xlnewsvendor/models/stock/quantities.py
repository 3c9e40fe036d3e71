"""Each item's own order, from its prospects and its stock, before any step across items."""

from functools import cached_property

import numpy as np

from xlnewsvendor.models.arrays import Array
from xlnewsvendor.models.stock import futures, rule
from xlnewsvendor.models.stock.cohorts import Prospects
from xlnewsvendor.models.stock.curves import Curves
from xlnewsvendor.models.stock.holdings import Movements
from xlnewsvendor.models.stock.marginal_costs import MarginalCosts
from xlnewsvendor.models.stock.outlook import sold_by, time_to_sell
from xlnewsvendor.models.stock.targets import NeedDistribution
from xlnewsvendor.models.stock.terms import StockTerms

_SHARES_BELOW = 1 - np.linspace(1, 0, 24)[:, None] ** 2
_SHARES_ABOVE = np.geomspace(1e-3, 1, 23)[:, None]
KNOTS = 1 + len(_SHARES_BELOW) + len(_SHARES_ABOVE)
_FILL_COVERS = 4
"""An order is filled up only with units that will be needed within so many of the longest covers."""


class Quantities:
    """For the items of one cohort. `owed` units, which stock cannot cover, are needed for certain and at once."""

    def __init__(self, prospects: Prospects, terms: StockTerms, stock: Movements, room: Array, owed: Array) -> None:
        self.prospects, self.terms, self.stock, self.timing = prospects, terms, stock, prospects.timing
        self._owed, self._least, self._room = owed, owed, room
        self._due_step = self.timing.lead + self.timing.cover_steps
        if owed.any():
            self._least = terms.round_up(owed)
            self._room = np.maximum(room + owed, self._least)

    @cached_property
    def _needs(self) -> futures.Needs:
        needs = futures.sampled_needs(self.stock, self.prospects.demand, self.prospects.chance, self.timing)
        if self._owed.any():
            needs.units[:] += self._owed[:, None]
        return needs

    @cached_property
    def profit(self) -> rule.Gain:
        return rule.Gain(self._needs, self.prospects.costs, self.terms.holding, self.timing)

    @cached_property
    def most_profitable(self) -> rule.Order:
        order, ideal = rule.allowed(self._bounded(self.profit.peak()), self.profit, self.terms, self._room)
        return rule.Order(np.maximum(order, self._least), ideal)

    @cached_property
    def best(self) -> rule.Order:
        """The least that meets the item's target, or without one the most profitable."""
        has_target = self.terms.has_target
        if not has_target.any():
            return self.most_profitable
        ideal = self._bounded(self._cycle_need.for_target(self.prospects.aimed, self._cycle_demand))
        order = np.minimum(self.terms.round_up(ideal), self.terms.round_down(self._room))
        if has_target.all():
            return rule.Order(order, ideal)
        return rule.Order(*np.where(has_target, [order, ideal], self.most_profitable))

    @cached_property
    def base_stock(self) -> Array:
        """About the stock on hand and on order below which the item would be ordered."""
        underage, overage = self.prospects.costs
        total = NeedDistribution(self.prospects.demand[: self._due_step].sum(axis=0), self.prospects.chance)
        too_many = self.terms.holding * self.timing.cover + overage * self.timing.cover / self.timing.life
        by_costs = total.quantile(underage / np.maximum(underage + too_many, 1e-300))
        return np.where(self.terms.has_target, total.for_target(self.prospects.aimed, self._cycle_demand), by_costs)

    def curves(self, mean: Array | None) -> Curves:
        """The gain from each size of order. It peaks at the `best`, with or without a target.

        Given the `mean` demand in each period ahead, it goes on above that. There a unit is also held from the end of
        the cover until it is needed, so the units that are needed soonest lose least.
        """
        terms, (order, ideal) = self.terms, self.best
        most, due = order, np.full((len(order), 1), self.timing.due)
        if mean is not None:
            longest_wait = _FILL_COVERS * terms.longest_cover[:, None]
            spare = np.where(ideal > 0, -ideal, np.maximum(self.stock.deliveries.sum(axis=0) - self.base_stock, 0))
            taken = sold_by(mean, due) + spare[:, None]  # the demand that is provided for without this order
            most = np.maximum(np.minimum((sold_by(mean, due + longest_wait) - taken)[:, 0], self._room), order)
        wanted = [
            np.minimum(terms.smallest_order, most)[None],
            _SHARES_BELOW * order,
            order + _SHARES_ABOVE * (most - order),
        ]
        knots = np.sort(
            np.minimum(terms.round_up(np.vstack(wanted)), np.maximum(terms.round_down(most), order)), axis=0
        ).T
        steps, gains = np.diff(knots), np.diff(self._gain_with_targets().at(knots))
        slight = 1e-6 * np.where(terms.cost > 0, terms.cost, 1)[:, None] * steps
        gains = np.where(knots[:, 1:] <= order[:, None], np.maximum(gains, slight), np.minimum(gains, -slight))
        if mean is not None:
            wait = np.clip(time_to_sell(mean, taken + knots[:, 1:] - steps / 2) - due, 0, longest_wait)
            gains -= terms.holding[:, None] * wait * steps * (knots[:, 1:] > order[:, None])
        return Curves(knots, np.column_stack([0 * order, gains.cumsum(axis=1)]))

    def _bounded(self, ideal: Array) -> Array:
        """By the `most_demand` over the cover, and with the stock by that from today on."""
        lasting = np.minimum(self.stock.in_date[self.timing.lead], self.stock.in_date[self._due_step - 1])
        most = np.clip(self.prospects.most_in_all - lasting, 0, self.prospects.most_in_cover)
        return np.asarray(np.clip(ideal, self._owed, self._owed + most))

    def _gain_with_targets(self) -> rule.Gain:
        if not self.terms.has_target.any():
            return self.profit
        underage, overage = self.prospects.costs
        ideal = self.best.ideal
        unsold = (self._needs.units[-1] < ideal[:, None]) @ self.prospects.chance
        if not np.isinf(self.timing.life):  # without a price, the rule's own costs mean nothing
            overage = np.where(underage > 0, overage, self.terms.prices.overage)
        too_many = self.terms.holding * self.timing.cover + overage * unsold
        implied = self._cycle_need.implied_underage(self.terms, ideal, too_many)
        return rule.Gain(
            self._needs, MarginalCosts(np.fmax(underage, implied), overage), self.terms.holding, self.timing
        )

    @cached_property
    def _cycle_need(self) -> NeedDistribution:
        (demand, chance), last_covered = self.prospects.for_targets, np.array([self.timing.cover_steps - 1])
        [needs] = futures.sampled_needs(self.stock, demand, chance, self.timing, last_covered).units
        return NeedDistribution(needs + self._owed[:, None], chance)

    @property
    def _cycle_demand(self) -> Array:
        return np.asarray(self.prospects.mean[:, self.timing.lead : self._due_step].sum(axis=1))
