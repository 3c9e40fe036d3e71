"""Series that share a schedule and a shelf life, and whose futures can so be drawn together."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from xlnewsvendor.models.arrays import Array, Index, Mask
from xlnewsvendor.models.stock import futures
from xlnewsvendor.models.stock.marginal_costs import MarginalCosts, marginal_costs
from xlnewsvendor.models.stock.outlook import Outlook, by_step, draw, draw_in_two_halves, reach, with_drawn_totals
from xlnewsvendor.models.stock.records import most_demand, records
from xlnewsvendor.models.stock.schedule import OpenDays, Schedule, in_ticks
from xlnewsvendor.models.stock.terms import StockTerms, Timing, alike

_PERSISTENCE = 0.8
"""Chosen by replaying the last year of the VN2 sales. The cost is flat from 0.4 to 1.2."""
_DRAWS_AT_ONCE = 150_000
_LONGEST_IN_SINGLE_STEPS = 14
_MULTIPLES = (1, 2, 3, 4, 5, 7, 10, 14, 21, 28, 42, 63, 91, 182, 364)
"""The intervals between a supplier's orders that are weighed, in reviews."""


class Prospects(NamedTuple):
    """All that an order needs but the stock. `mean` is `[series, step]`, and `demand` `[step, series, future]`."""

    timing: Timing
    mean: Array
    demand: Array
    chance: Array
    costs: MarginalCosts
    most_in_cover: Array  # the largest demand that is provided for, from the delivery to the next
    most_in_all: Array  # the same from today on
    aimed: StockTerms  # with the levels that the targets aim at
    for_targets: tuple[Array, Array]  # demand up to the next delivery, and its chances


@dataclass(frozen=True)
class Cohort:
    """Its times and its `terms` are in ticks, from the first origin of the `outlooks`, which are the whole shop's."""

    rows: Index
    terms: StockTerms
    schedule: Schedule
    ticks: int
    outlooks: Outlook
    sales: Array
    """Its own, as `[series, period]`, up to the period before the last origin. NaN is unknown."""
    aims: Array | None
    """Its own, as `[series, origin]`: the levels that its targets aim at, if not the targets themselves."""
    has_late_events: bool
    """Stock may arrive or expire after the delivery, which long steps would misplace."""
    _records: dict[int, Array] = field(default_factory=dict)

    @property
    def life(self) -> float:
        return float(np.fmin(self.terms.shelf_life[0], math.inf))

    def timing(self, now: int, interval: int = 0) -> Timing:
        delivery = self.schedule.delivery(now)
        timing = Timing(delivery - now, self.schedule.covers_until(now, interval) - delivery, self.life)
        if self.has_late_events or timing.cover <= _LONGEST_IN_SINGLE_STEPS:
            return timing
        return timing._replace(stops=tuple((futures.spaced(timing.cover) + 1).tolist()))

    def covers(self, now: int, intervals: Sequence[int]) -> list[int]:
        """How long an order has to last, for each interval to the next one."""
        delivery = self.schedule.delivery(now)
        return [self.schedule.covers_until(now, interval) - delivery for interval in intervals]

    def timing_of_all(self, now: int, intervals: Sequence[int]) -> Timing:
        """With a step up to the end of each of those covers."""
        covers = self.covers(now, intervals)
        stops = sorted({int(min(cover, self.life)) for cover in covers})
        return Timing(self.schedule.delivery(now) - now, covers[-1], self.life, tuple(stops))

    def horizon(self, now: int, intervals: Sequence[int]) -> int:
        """The ticks ahead that are ever read, so that a longer outlook changes nothing: at least seven periods."""
        return max(reach(self.timing(now, max(intervals, default=0))), 7 * self.ticks)

    def outlook(self, times: Sequence[int], length: int) -> Outlook:
        """Up to `length` ticks ahead, with the rows of one time after those of another."""
        origins, phases = np.divmod(np.array(times), self.ticks)
        known = self.outlooks.mean.shape[2]
        ahead = np.minimum((phases[:, None] + np.arange(min(length, known * self.ticks))) // self.ticks, known - 1)
        places = self.rows[:, None], origins[:, None, None], ahead[:, None]
        mean, sd, drift = (np.nan_to_num(part[places].reshape(-1, ahead.shape[1])) for part in self.outlooks[:3])
        whole = np.tile(self.outlooks.whole[self.rows], len(times))
        return Outlook(mean / self.ticks, sd / math.sqrt(self.ticks), drift, whole)

    def prospects(
        self, times: Sequence[int], timings: Sequence[Timing], count: int, is_rough: bool = False
    ) -> Iterator[Prospects]:
        """At each time, over `count` futures. For a few series, those of several times are drawn in one go."""
        steps = max((len(timing.edges) for timing in set(timings)), default=1)
        size = max(_DRAWS_AT_ONCE // (count * len(self.rows) * steps), 1)
        for start in range(0, len(times), size):
            part = range(start, min(start + size, len(times)))
            drawn = {
                timing: self._drawn([times[at] for at in part if timings[at] == timing], timing, count, is_rough)
                for timing in {timings[at] for at in part}
            }
            yield from (next(drawn[timings[at]]) for at in part)

    def _drawn(self, times: list[int], timing: Timing, count: int, is_rough: bool) -> Iterator[Prospects]:
        steps, series = by_step(self.outlook(times, reach(timing)), timing), len(self.rows)
        if is_rough:
            demand, chance = draw_in_two_halves(steps, timing.lead, count)
        else:
            scores = futures.scores(timing, count)
            demand, chance = draw(steps, scores), scores.chance
        costs = _costs(steps, self.terms.take(np.tile(np.arange(series), len(times))), timing)
        due_step = timing.lead + timing.cover_steps
        expected = [steps.mean[:, start:due_step].sum(axis=1) for start in (timing.lead, 0)]
        sold = [self._record(times, span) for span in (timing.cover, timing.due)]
        most = most_demand(np.array(sold), np.array(expected))
        most = np.where(steps.whole, np.floor(most + 1e-9), most)
        has_target = self.terms.has_target.any()
        aims = self.aims if has_target else None
        far, far_chance = with_drawn_totals(steps, timing, demand) if has_target and not is_rough else (demand, chance)
        for now, at in zip(times, range(0, len(steps.mean), series), strict=True):
            own = slice(at, at + series)
            its_costs = MarginalCosts(costs.underage[own], costs.overage[own])
            aimed = self.terms if aims is None else self.terms.aiming_at(aims[:, now // self.ticks])
            drawn, (in_cover, in_all) = (steps.mean[own], demand[:, own], chance), most[:, own]
            yield Prospects(timing, *drawn, its_costs, in_cover, in_all, aimed, (far[:, own], far_chance))

    def _record(self, times: list[int], span: int) -> Array:
        """The most sold in so many ticks in a row, before each time; inf without any sales to go by."""
        periods = math.ceil(span / self.ticks)
        if periods not in self._records:
            self._records[periods] = records(self.sales, periods)
        before_the_end = np.array(times) // self.ticks - self.outlooks.mean.shape[1]
        return self._records[periods][:, before_the_end].T.ravel()


def _costs(steps: Outlook, terms: StockTerms, timing: Timing) -> MarginalCosts:
    periods = timing.edges[-1]
    shared = ((steps.mean * steps.drift).sum(axis=1) / periods) ** 2
    noise = (steps.sd**2).sum(axis=1) / periods
    costs = marginal_costs(steps.mean.sum(axis=1) / periods, np.sqrt(noise + shared), terms, timing)
    if timing.life <= timing.review:
        return costs
    # After an error of level, the next order's units share the fate of this one's, so a sale gains less.
    lasting = shared * timing.due / np.maximum(shared * timing.due + noise, 1e-300)
    return MarginalCosts(*(part * np.exp(-_PERSISTENCE * lasting) for part in costs))


class Group(NamedTuple):
    """Cohorts that are ordered together: those of a supplier with a fee or a minimum, or else a single one.

    `rows` and `terms` are theirs, one after another. `intervals` are those that a joint order may be made for.
    """

    cohorts: list[Cohort]
    rows: Index
    terms: StockTerms
    intervals: list[int]

    @property
    def ticks(self) -> int:
        return self.cohorts[0].ticks

    @property
    def parts(self) -> list[slice]:
        """Where each cohort is in `rows`."""
        ends = np.cumsum([len(cohort.rows) for cohort in self.cohorts]).tolist()
        return [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)]


def groups(
    outlooks: Outlook,
    sales: Array,
    terms: StockTerms,
    days: OpenDays | None,
    ticks: Index,
    late: Mask,
    most_steps: int,
    aims: Array | None = None,
) -> Iterator[Group]:
    """`late` is each row's `has_late_events`. A cohort has about `most_steps` steps in all its rows' lead and cover."""
    days = days or OpenDays.always(len(ticks))
    terms = in_ticks(terms, ticks)
    patterns: dict[bytes, int] = {}
    pattern = [patterns.setdefault(row.tobytes(), len(patterns)) for row in np.hstack(days)]
    late = late | ~np.isnan(terms.shelf_life)
    keys = np.array([terms.lead_time, terms.review, terms.shelf_life, ticks, late, pattern], float)

    def cohorts(among: Index) -> Iterator[Cohort]:
        for same in alike(*keys[:, among]):
            first = among[same[0]]
            lead, review, per_period = int(terms.lead_time[first]), int(terms.review[first]), int(ticks[first])
            schedule = Schedule(days.ordering[first], days.delivery[first], per_period, lead, review)
            size = max(most_steps // (lead + review + 7), 1)
            for rows in np.split(among[same], range(size, len(same), size)):
                own = sales[rows], None if aims is None else aims[rows]
                yield Cohort(rows, terms.take(rows), schedule, per_period, outlooks, *own, bool(late[first]))

    for cohort in cohorts(np.flatnonzero(~terms.is_joint)):
        yield Group([cohort], cohort.rows, cohort.terms, [])
    for supplied in terms.joint_orders():
        members = list(cohorts(supplied))
        rows = np.concatenate([cohort.rows for cohort in members])
        review, longest = int(terms.review[rows].min()), terms.longest_cover[rows].max()
        intervals = [review * times for times in _MULTIPLES if times == 1 or review * times <= longest]
        yield Group(members, rows, terms.take(rows), intervals)
