"""The terms on which each item is bought, kept and sold."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from xlnewsvendor.models.arrays import Array, Index, Mask
from xlnewsvendor.models.prices import Prices

LONGEST = 1000
"""The most periods in a lead time, and between reviews."""

_LATER_STEPS = 8
_NONE = np.array(np.nan)


class Timing(NamedTuple):
    """In periods, of which today's is 0. A `life` of inf is for ever.

    `stops` are the ends of the steps that span the cover, counted from the delivery. Without them each period is one.
    """

    lead: int
    review: int
    life: float
    stops: tuple[int, ...] = ()

    @property
    def cover(self) -> int:
        """The periods in which today's order is the latest on the shelf."""
        return int(min(self.review, self.life))

    @property
    def due(self) -> int:
        """The first period that today's order does not have to cover."""
        return self.lead + self.cover

    @property
    def cover_steps(self) -> int:
        return len(self.stops) or self.cover

    @property
    def edges(self) -> Index:
        """Where the steps of a look ahead start and end: over the lead time, the cover, and the rest of the life."""
        return _edges(self)


@lru_cache(maxsize=1024)
def _edges(timing: Timing) -> Index:
    rest = 0 if math.isinf(timing.life) else int(timing.life) - timing.cover
    later = np.linspace(0, rest, min(rest, _LATER_STEPS) + 1).round().astype(np.intp)
    covered = np.array([0, *timing.stops[:-1]]) if timing.stops else np.arange(timing.cover)
    return np.concatenate([np.arange(timing.lead), timing.lead + covered, timing.due + later])


class StockTerms(NamedTuple):
    """A value for each item, with times in periods. NaN is none, from `shelf_life` on, apart from `review`.

    `lead_time` and `review` are at most LONGEST. Those and `shelf_life` may be fractions, except in `steady`, which
    also ignores all from `service_level` on. The items of one `supplier` repeat its figures.
    """

    price: Array
    cost: Array
    salvage: Array
    shortage: Array
    holding: Array
    lead_time: Array
    shelf_life: Array
    review: Array
    pack_size: Array
    minimum: Array
    maximum: Array
    service_level: Array = _NONE
    fill_rate: Array = _NONE
    committed: Array = _NONE
    discontinued: Array = _NONE  # 1 for an item that is never ordered
    supplier: Array = _NONE  # any number; the items without one count as one supplier's
    minimum_value: Array = _NONE
    order_fee: Array = _NONE
    free_from: Array = _NONE
    longest_cover: Array = _NONE  # that an order may be given, to spread a fee or to reach a minimum

    @property
    def prices(self) -> Prices:
        return Prices(self.price, self.cost, self.salvage, self.shortage)

    @property
    def smallest_order(self) -> Array:
        """The smallest order above 0, or 0 where any will do."""
        minimum = np.fmax(self.minimum, 0)
        packs = np.maximum(np.ceil(minimum / self.pack_size * (1 - 1e-12)), 1)
        return np.where(np.isnan(self.pack_size), minimum, packs * self.pack_size)

    @property
    def has_target(self) -> Mask:
        return np.asarray((self.service_level > 0) | (self.fill_rate > 0))

    @property
    def is_joint(self) -> Mask:
        """Whether a fee or a minimum value ties the item's order to those of its supplier's other items."""
        return np.asarray((self.minimum_value > 0) | (self.order_fee > 0))

    def joint_orders(self) -> list[Index]:
        """The rows of each supplier with a fee or a minimum value."""
        rows = np.flatnonzero(self.is_joint)
        columns = self.supplier, self.minimum_value, self.order_fee, self.free_from
        return [rows[group] for group in alike(*(column[rows] for column in columns))]

    def aiming_at(self, level: Array) -> "StockTerms":
        """With this level in place of each item's target."""
        service_level, fill_rate = (np.where(each > 0, level, each) for each in (self.service_level, self.fill_rate))
        return self._replace(service_level=service_level, fill_rate=fill_rate)

    def room(self, position: Array) -> Array:
        """The most that may be ordered, with this much on hand and on order."""
        room = np.where(np.isnan(self.maximum), np.inf, np.maximum(self.maximum - position, 0))
        return np.where(self.discontinued > 0, 0.0, room)

    def round_up(self, quantity: Array) -> Array:
        """The least order allowed of at least this, as `[..., item]`."""
        in_packs = np.ceil(quantity / self.pack_size - 1e-9) * self.pack_size
        return np.fmax(np.where(np.isnan(self.pack_size), quantity, in_packs), self.smallest_order) * (quantity > 1e-9)

    def round_down(self, quantity: Array) -> Array:
        """The largest order allowed of at most this, as `[..., item]`."""
        in_packs = np.floor(quantity / self.pack_size + 1e-9) * self.pack_size
        order = np.where(np.isnan(self.pack_size), quantity, in_packs)
        return np.where(order >= self.smallest_order * (1 - 1e-12), order, 0.0)

    def spread(self, count: int) -> "StockTerms":
        """With single values repeated for `count` items."""
        return StockTerms(*(np.broadcast_to(np.asarray(field, float), count) for field in self))

    def take(self, rows: Index | slice) -> "StockTerms":
        return StockTerms(*(field[rows] for field in self))

    def in_units(self, whole: Mask | bool) -> "StockTerms":
        """What is counted in whole units comes in packs of 1, if in no other."""
        return self._replace(pack_size=np.where(np.isnan(self.pack_size) & whole, 1.0, self.pack_size))


def alike(*columns: Array) -> list[Index]:
    """The rows, in groups that agree in every column. NaN agrees with NaN."""
    table = np.nan_to_num(np.array(columns), nan=-np.inf)
    order = np.lexsort(table)
    changes = np.any(table[:, order[1:]] != table[:, order[:-1]], axis=0)
    return np.split(order, np.flatnonzero(changes) + 1) if len(order) else []


def batches(terms: StockTerms, size: int) -> list[Index]:
    """The rows, about `size` at a time, such that no order in a batch depends on a row outside it."""
    groups = [*terms.joint_orders(), *np.flatnonzero(~terms.is_joint)[:, None]]
    groups.sort(key=lambda rows: (terms.lead_time[rows[0]], terms.review[rows[0]]))  # alike rows are worked at once
    found: list[list[int]] = []
    for rows in groups:
        if not found or len(found[-1]) + len(rows) > size:
            found.append([])
        found[-1] += rows.tolist()
    return [np.sort(rows) for rows in found]
