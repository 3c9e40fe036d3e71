"""What our orders would have done on past sales."""

from collections.abc import Iterator

import numpy as np

from xlnewsvendor.models.arrays import Array, Index
from xlnewsvendor.models.stock.cohorts import Group, groups
from xlnewsvendor.models.stock.ordering import Buyer
from xlnewsvendor.models.stock.past import OnShelf, Past, Record, Shelf, follow
from xlnewsvendor.models.stock.schedule import reviews, ticks_per_period
from xlnewsvendor.models.stock.suppliers import Charges

_FUTURES = 128
_STEPS_AT_ONCE = 4096


def replay(past: Past) -> Record:
    """The rule of `advise`, over fewer futures, from an empty shelf at a series' first outlook.

    As there, a series depends on no other, unless their supplier has a fee or a minimum value.
    """
    result = np.empty((len(Record._fields), len(past.sales), past.origins))
    for group in groups_of(past):
        result[:, group.rows] = _replayed(past, group)
    return Record(*result)


def groups_of(past: Past) -> Iterator[Group]:
    count, terms = len(past.sales), past.item_terms
    ticks = ticks_per_period(terms, np.empty((count, 0)))
    return groups(
        past.outlooks, past.sales[:, :-1], terms, past.days, ticks, np.zeros(count, bool), _STEPS_AT_ONCE, past.aims
    )


def _replayed(past: Past, group: Group) -> Record:
    end, nothing = past.origins * group.ticks, np.zeros(len(group.rows))
    times = reviews([cohort.schedule for cohort in group.cohorts], 0, end)
    lead = np.full((end, len(group.rows)), -1)
    for cohort, part in zip(group.cohorts, group.parts, strict=True):
        lead[times, part] = np.array([cohort.schedule.delivery(now) - now for now in times])[:, None]
    buyer = Buyer(group, times, _FUTURES, owed=nothing)

    def decide(shelf: Shelf, _: Index) -> Array:
        stock = OnShelf(shelf)
        if not group.intervals:
            return buyer.alone(stock).best.order
        choice = buyer.choose(shelf.now, stock)
        if not choice.is_due:
            return nothing
        own = buyer.own_orders(shelf.now, stock, choice.interval)
        order = np.concatenate([each.best.order for each in own])
        if Charges.of(group.terms).are_met(order @ group.terms.cost):
            return order
        return buyer.place(buyer.curves(shelf.now, own), choice).order

    return follow(past.first_periods().take(group.rows), group.terms, group.ticks, lead, decide)
