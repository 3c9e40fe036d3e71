"""The least order that meets a target. With N the demand that would go unmet without it, up to the next delivery:

cycle service level:  P(N <= order) >= target
fill rate:            E (N - order)+ <= (1 - target) x the demand expected between the two deliveries
"""

import numpy as np

from xlnewsvendor.models.arrays import Array
from xlnewsvendor.models.stock.terms import StockTerms

_MOST_RISK = 0.2
"""A lost sale counts as at least four units too many. At less, an empty shelf might never be worth a fee."""
_SHORTAGE_AT_THE_END, _LOSS_AT_THE_END = 2.5, 7
"""Misses come at the end of a cycle, where a target allows about so many times its risk."""


class NeedDistribution:
    """That of `needs[..., item, future]`, whose futures have the given `chance`."""

    def __init__(self, needs: Array, chance: Array) -> None:
        ranks = needs.argsort(axis=-1)
        self._needs, self._chance = np.take_along_axis(needs, ranks, axis=-1), chance[ranks]

    def quantile(self, share: Array) -> Array:
        """The least q with P(need <= q) >= share."""
        below = np.count_nonzero(self._chance.cumsum(axis=-1) < share[..., None] - 1e-12, axis=-1, keepdims=True)
        return np.take_along_axis(self._needs, np.minimum(below, self._needs.shape[-1] - 1), axis=-1)[..., 0]

    def for_shortfall(self, allowed: Array) -> Array:
        """The least q with E (need - q)+ <= allowed. That expectation is the highest of a line for each tail."""
        needs, chance = self._needs[..., ::-1], self._chance[..., ::-1]
        crossings = ((needs * chance).cumsum(axis=-1) - allowed[..., None]) / chance.cumsum(axis=-1)
        return np.asarray(np.maximum(crossings.max(axis=-1), 0))

    def for_target(self, terms: StockTerms, demand: Array) -> Array:
        """`demand` is what is expected from the delivery to the next. 0 for an item without a target."""
        least = np.where(terms.service_level > 0, self.quantile(terms.service_level), 0.0)
        if np.any(terms.fill_rate > 0):
            least = np.fmax(least, self.for_shortfall((1 - terms.fill_rate) * demand))
        return least

    def strain(self, terms: StockTerms, demand: Array) -> Array:
        """What is missed without an order, over what the target allows at the end of a cycle. 0 without a target."""
        lost_share = np.sum(self._chance * self._needs, axis=-1) / np.maximum(demand, 1e-300)
        shortage = np.maximum(np.sum(self._chance * (self._needs > 1e-9), axis=-1), lost_share)  # or an empty shelf
        of_service = shortage / (1 - terms.service_level) / _SHORTAGE_AT_THE_END
        of_fill_rate = lost_share / (1 - terms.fill_rate) / _LOSS_AT_THE_END
        return np.asarray(np.fmax(np.fmax(of_service, of_fill_rate), 0))

    def implied_underage(self, terms: StockTerms, quantity: Array, overage: Array) -> Array:
        """The cost of a lost sale at which the target's `quantity` would be the newsvendor's, overage x F / (1 - F).

        It lets an item with a target be weighed against a fee or a budget.
        """
        short = np.sum(self._chance * (self._needs >= quantity[..., None]) * (self._needs > 0), axis=-1)
        risk = np.where(terms.service_level > 0, 1 - terms.service_level, np.maximum(short, 1 - terms.fill_rate))
        risk = np.minimum(risk, _MOST_RISK)
        return np.asarray(overage * (1 - risk) / risk)
