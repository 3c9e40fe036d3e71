"""The record of an order: one item's, and a supplier's."""

import math
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import TypeAlias

from xlnewsvendor.planning.item import Item, Supplier

When: TypeAlias = date | int | None
"""A date, or the running number of a period."""


class Status(StrEnum):
    """The most pressing first."""

    URGENT = "urgent"
    ORDER = "order"
    NOT_PLANNED = "not planned"
    OVERSTOCK = "overstock"
    NOT_SELLING = "not selling"
    DISCONTINUED = "discontinued"
    ENOUGH = "enough"

    @classmethod
    def of_stock(cls, on_hand: float, excess: float) -> "Status":
        """For an item that sells, and gets no order."""
        return cls.OVERSTOCK if excess >= max(on_hand / 4, 1) else cls.ENOUGH


@dataclass(frozen=True)
class Order:
    """One item's order in one period. NaN and None are blanks: an item that was not planned has no order of 0."""

    item: Item
    period: int
    """Its position on the timeline."""
    status: Status = Status.NOT_PLANNED
    units: float = math.nan
    ideal: float = math.nan
    """Before packs, limits, the supplier's terms and the budget."""
    policy: str = ""
    forecast: float = math.nan
    """For that period alone."""
    history: float = math.nan
    """The number of periods of sales behind it."""
    order_by: When = None
    delivery: When = None
    covers_until: When = None
    """The last day that it has to cover."""
    covered: tuple[float, float] = (0, 1)
    """From its delivery to the next, in periods from the start of today."""
    demand: float = math.nan
    """Expected from today to `covers_until`."""
    safety_stock: float = math.nan
    on_hand: float = math.nan
    on_order: float = math.nan
    stock_on_arrival: float = math.nan
    last_year: float = math.nan
    cover: float = math.nan
    """The days that the stock on hand should last."""
    excess: float = 0.0
    """The units on hand that will not be needed soon."""
    missed: float = 0.0
    """The sales that are expected to be lost before the delivery."""
    is_cut: bool = False
    """By a budget."""
    is_denied: bool = False
    """It is urgent only because a budget or its supplier's terms leave it without an order."""
    notes: tuple[str, ...] = ()
    working: tuple[str, ...] = ()
    """What it takes to work the order out, beyond demand plus safety stock less stock."""
    without_working: str = ""
    """What the working says, and is worth saying where that is not shown."""
    adjustment: str = ""
    """What the supplier's terms or the budget have then made of it."""

    def note(self, has_working: bool) -> str:
        """The working comes first, as Excel's add-in cuts a text at 255 characters."""
        said = self.adjustment, *self.notes
        parts = (*self.working, *said) if has_working else (*said, self.without_working)
        return " ".join(filter(None, parts))

    @property
    def packs(self) -> float:
        return round(self.units / (self.item.terms.pack_size or math.nan), 9)

    @property
    def cost(self) -> float:
        return self.value_of(self.units)

    def value_of(self, units: float) -> float:
        cost = self.item.terms.cost
        return units and units * (math.nan if cost is None else cost)

    @property
    def is_overstocked(self) -> bool:
        """Whatever its status: one that is ordered may have stock that will expire."""
        return self.excess > 0 and (4 * self.excess >= self.on_hand or self.status is Status.DISCONTINUED)

    @property
    def at_stake(self) -> float:
        """The margin on what is ordered or will be missed, or its cost without a price; else the money in the stock."""
        terms, needed = self.item.terms, max(self.units, self.ideal) + self.missed
        if self.status not in (Status.URGENT, Status.ORDER):
            return (self.excess if self.excess > 0 else 0) * (terms.cost or 0)
        return needed * ((terms.cost or 0) if terms.price is None else terms.price - (terms.cost or 0))

    @property
    def urgency(self) -> tuple[int, float]:
        """Sorts the most pressing first."""
        return list(Status).index(self.status), -self.at_stake


@dataclass(frozen=True)
class SupplierOrder:
    """What is to be sent to one supplier today. It may have no lines."""

    supplier: Supplier
    lines: int
    cost: float
    fee: float
    """The one that is due on this order."""
    order_by: When
    delivery: When
    """The first, if its lines differ."""
    note: str
