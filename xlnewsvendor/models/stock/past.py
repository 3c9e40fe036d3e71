"""Past sales, and the shelf on which a policy is replayed through them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xlnewsvendor.models.arrays import Array, Index, Mask
from xlnewsvendor.models.stock import shelf
from xlnewsvendor.models.stock.holdings import Movements
from xlnewsvendor.models.stock.outlook import Outlook
from xlnewsvendor.models.stock.schedule import OpenDays
from xlnewsvendor.models.stock.suppliers import Charges
from xlnewsvendor.models.stock.terms import StockTerms, Timing


class Past(NamedTuple):
    """`outlooks` is `[series, origin, ahead]`, and NaN where there was no forecast. `year` is in periods.

    The origins are the last periods of `sales[series, period]`. Each outlook starts with its own period, and must come
    from earlier sales alone. Where sales are NaN, the forecast moves the stock. `days` start at the first origin.
    `aims[series, origin]` are the levels that targets aim at, if not the targets themselves.
    """

    outlooks: Outlook
    sales: Array
    terms: StockTerms
    days: OpenDays | None = None
    year: int = 364
    aims: Array | None = None

    def take(self, rows: Index | slice) -> "Past":
        terms, days = self.item_terms.take(rows), self.days.take(rows) if self.days else None
        aims = None if self.aims is None else self.aims[rows]
        return Past(self.outlooks.take(rows), self.sales[rows], terms, days, self.year, aims)

    def first_periods(self) -> "Past":
        """With each outlook cut to its own period, which makes `take` cheap."""
        mean, sd, drift, whole = self.outlooks
        return self._replace(outlooks=Outlook(mean[:, :, :1], sd[:, :, :1], drift[:, :, :1], whole))

    @property
    def item_terms(self) -> StockTerms:
        return self.terms.spread(len(self.sales)).in_units(self.outlooks.whole)

    @property
    def origins(self) -> int:
        return int(self.outlooks.mean.shape[1])

    @property
    def actual(self) -> Array:
        """The sales, by origin."""
        return self.sales[:, self.sales.shape[1] - self.origins :]

    @property
    def has_begun(self) -> Mask:
        return np.logical_or.accumulate(np.isfinite(self.outlooks.mean[:, :, 0]), axis=1)

    @property
    def demand(self) -> Array:
        """By origin."""
        forecast, whole = self.outlooks.mean[:, :, 0], self.outlooks.whole[:, None]
        expected = np.where(whole, np.diff(np.nancumsum(forecast, axis=1).round(), prepend=0), forecast)
        demand = np.nan_to_num(np.where(np.isnan(self.actual), expected, self.actual))
        return np.asarray(np.maximum(demand, 0) * self.has_begun)


def by_tick(demand: Array, whole: Mask, ticks: int) -> Array:
    """`[tick, series]`. A period's sales are spread evenly over it, in whole units where they are counted so."""
    if ticks == 1:
        return np.ascontiguousarray(demand.T)
    so_far = demand[:, :, None] * np.arange(ticks + 1) / ticks
    so_far[whole, :, :-1] = np.floor(so_far[whole, :, :-1] + 0.5).clip(max=so_far[whole, :, -1:])
    return np.diff(so_far).reshape(len(demand), -1).T.copy()


class Shelf:
    """The stock of each series under each of several policies, as `[series, policy]`, from empty.

    The oldest units go first, so running totals say all: of what was ordered, what has arrived, and what has gone.
    """

    def __init__(self, life: Array, longest_lead: int, ticks: int, policies: int = 1) -> None:
        self.now = 0
        self._perishable = np.flatnonzero(life <= ticks)
        self._life = life[self._perishable].astype(np.intp)
        self.ordered, self.arrived, self.gone = np.zeros((3, len(life), policies))
        self._due = np.zeros((longest_lead + 1, len(life), policies))  # these two are rings, by tick
        self._arrived_by = np.zeros((self._life.max(initial=0) + 1, len(self._life), policies))

    def receive(self) -> None:
        due = self._due[self.now % len(self._due)]
        self.arrived += due
        due[:] = 0

    def order(self, rows: Index, quantity: Array, lead: Index) -> None:
        self.ordered[rows] += quantity
        self._due[(self.now + lead) % len(self._due), rows] += quantity

    def sell(self, demand: Array) -> tuple[Array, Array, Array]:
        """Ends the tick, and gives the units sold, expired and held."""
        self.receive()
        sold = np.clip(self.arrived - self.gone, 0, demand[:, None])
        self.gone += sold
        expired = np.zeros_like(sold)
        if len(rows := self._perishable):
            self._arrived_by[self.now % len(self._arrived_by)] = self.arrived[rows]
            too_old = self._arrived_by[(self.now + 1 - self._life) % len(self._arrived_by), np.arange(len(rows))]
            expired[rows] = np.maximum(too_old - self.gone[rows], 0)
            self.gone += expired
        self.now += 1
        return sold, expired, np.maximum(self.arrived - self.gone, 0)

    def movements(self, rows: slice, timing: Timing) -> Movements:
        """Of the first policy, for rows that share the life of `timing`."""
        ring, ends = len(self._due), timing.edges[1:]
        coming = self._due[(self.now + np.arange(ring)) % ring, rows, 0].cumsum(axis=0)
        coming += np.maximum(self.arrived[rows, 0] - self.gone[rows, 0], 0)
        arrived = coming[np.minimum(ends - 1, ring - 1)]
        deliveries = arrived.copy()
        deliveries[1:] -= arrived[:-1]
        own = slice(*np.searchsorted(self._perishable, rows.indices(len(self.gone))[:2]))
        if own.start == own.stop:
            return Movements(deliveries, arrived)
        born = ends - int(timing.life)  # what came by then has expired
        earlier = self._arrived_by[(self.now + born) % len(self._arrived_by), own, 0] - self.gone[rows, 0]
        too_old = np.where(born[:, None] < 0, np.maximum(earlier, 0), coming[np.clip(born, 0, ring - 1)])
        return Movements(deliveries, np.maximum(arrived - too_old, 0))


class OnShelf(NamedTuple):
    """Some rows of a shelf, as `Holdings`."""

    shelf: Shelf
    rows: slice = slice(None)

    @property
    def position(self) -> Array:
        return np.asarray(self.shelf.ordered[self.rows, 0] - self.shelf.gone[self.rows, 0])

    def take(self, rows: slice) -> "OnShelf":
        return OnShelf(self.shelf, rows)

    def movements(self, timing: Timing) -> Movements:
        return self.shelf.movements(self.rows, timing)


class Record(NamedTuple):
    """One policy, as `[series, origin]`. Sum it with `np.nansum`: all but `order` is NaN in a period that does not
    count, because its sales are unknown or no order could have arrived yet. `order` is NaN before the first outlook.
    """

    order: Array
    profit: Array  # after fees
    sold: Array
    lost: Array
    expired: Array
    held: Array
    fees: Array  # the item's share, by value, when the order arrives
    cycle_short: Array  # where a cycle from one delivery to the next starts: 1 if it has a shortage, and else 0


def follow(past: Past, terms: StockTerms, ticks: int, lead: Index, decide: Callable[[Shelf, Index], Array]) -> Record:
    """`terms` are in ticks. `lead[tick, series]` is that of an order at that tick, or -1 where there is no review.

    `decide` gives the orders of the rows that have one.
    """
    demand = by_tick(past.demand, past.outlooks.whole, ticks)
    stock = Shelf(terms.shelf_life, int(lead.max(initial=0)), len(demand))
    order, sold, expired, held = np.zeros((4, *demand.shape))
    for now, has_review in enumerate(np.any(lead >= 0, axis=1).tolist()):
        if has_review:
            rows = np.flatnonzero(lead[now] >= 0)
            order[now, rows] = decide(stock, rows)
            stock.order(rows, order[now, rows, None], lead[now, rows])
        sold[now, :, None], expired[now, :, None], held[now, :, None] = stock.sell(demand[now])
    lost = np.where(demand - sold > 1e-9, demand - sold, 0)

    fees, starts_cycle = np.zeros(order.shape), lead >= 0
    for rows in terms.joint_orders():
        values, is_placed = order[:, rows] * terms.cost[rows], order[:, rows].any(axis=1, keepdims=True)
        value = values.sum(axis=1, keepdims=True)
        shares = np.where(value > 0, values / np.maximum(value, 1e-300), is_placed / len(rows))
        fees[:, rows] = Charges.of(terms.take(rows)).fee_on(value) * shares
        starts_cycle[:, rows] &= is_placed

    def on_arrival(values: Array | Mask) -> Array:
        times, rows = np.nonzero((lead >= 0) & np.repeat(past.has_begun.T, ticks, axis=0))
        moved = np.zeros((len(values) + 1, values.shape[1]))
        np.add.at(moved, (np.minimum(times + lead[times, rows], len(values)), rows), values[times, rows])
        return moved[:-1]

    def by_period(values: Array | Mask) -> Array:
        return np.asarray(values.reshape(past.origins, ticks, -1).sum(axis=1).T)

    is_known = np.repeat(~np.isnan(past.actual).T, ticks, axis=0)
    is_supplied = np.logical_or.accumulate(on_arrival(np.ones(order.shape)) > 0)
    fees, starts = on_arrival(fees), on_arrival(starts_cycle) > 0
    cycle = starts.cumsum(axis=0) + (len(starts) + 1) * np.arange(starts.shape[1])
    is_short = np.bincount(cycle.ravel(), (lost * is_known).ravel())[cycle] > 0
    cycles = by_period(starts)
    cycle_short = np.where(cycles > 0, by_period(starts & is_short) / np.maximum(cycles, 1), np.nan)
    profit = shelf.profit(terms, sold, lost, expired, held) - fees
    figures = [by_period(each * is_supplied) for each in (profit, sold, lost, expired, held / ticks, fees)]
    counted = np.where(by_period(is_known & is_supplied) > 0, [*figures, cycle_short], np.nan)
    return Record(np.where(past.has_begun, by_period(order), np.nan), *counted)
