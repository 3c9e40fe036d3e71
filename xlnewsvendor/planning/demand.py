"""The demand that each item is planned for. The forecast behind it depends on no price and no stock."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from xlnewsvendor.models import stock
from xlnewsvendor.models.arrays import Array, Index, Mask
from xlnewsvendor.models.forecast.demand import Demand
from xlnewsvendor.models.forecast.forecaster import AT_ONCE
from xlnewsvendor.models.history.days import History
from xlnewsvendor.models.history.policies import FEWEST_DAYS
from xlnewsvendor.planning.drivers.choosing import Drivers
from xlnewsvendor.planning.forecasting import Progress, ShopForecast, forecast_shop
from xlnewsvendor.planning.item import Item
from xlnewsvendor.planning.memo import Memo, fingerprint
from xlnewsvendor.planning.timeline import Timeline, usually_shut
from xlnewsvendor.sales import Sales
from xlnewsvendor.sales.names import code_key
from xlnewsvendor.sales.signals import from_weekdays

_FORECASTS = Memo(4)
_RESULTS_FOR_EACH_SERIES = 8
_TELLING_DAYS, _TELLING_UNITS = 28, 20
"""A new item's own sales tell once they span so many days, and it or its model would have sold so many units."""
_GUESS_SPREAD = 0.3
"""The least sd, as a share of the mean, of demand that rests on next to no sales."""


@dataclass(frozen=True, eq=False)
class ShopDemand:
    sales: Sales
    timeline: Timeline
    shop: ShopForecast
    periods: int
    """How far an outlook reaches."""
    memo: Memo
    """For what has been worked out from this forecast, item by item."""
    rivals: Memo
    """For the backtest's rivals, which are tuned on the whole shop."""

    @classmethod
    def forecast(
        cls, sales: Sales, timeline: Timeline, drivers: Drivers, periods: int, progress: Progress[Any]
    ) -> "ShopDemand":
        """Tables that read to the same figures share one forecast, whether they come from files or from cells."""
        key = fingerprint(
            *(sales.items, sales.stores, sales.quantities, sales.sold_out, sales.signals),
            *(timeline.dates, timeline.period, timeline.past, timeline.planned, timeline.is_open),
            *(part for column in drivers.columns for part in vars(column).values()),
            *(drivers.by_weekday, periods),
        )

        def compute() -> tuple[ShopForecast, Memo, Memo]:
            shop = forecast_shop(sales, timeline, drivers.columns, drivers.by_weekday, progress)
            return shop, Memo(_RESULTS_FOR_EACH_SERIES * max(len(sales.items), AT_ONCE)), Memo(4)

        shop, *memos = _FORECASTS.get(key, compute)
        return cls(sales, timeline, shop, periods, *memos)

    @cached_property
    def sold(self) -> Array:
        """By series and position; NaN where nothing is known."""
        return self.timeline.spread(self.sales.quantities, np.nan)

    def sold_by(self, item: Item) -> Array:
        return np.full(len(self.timeline.dates), np.nan) if item.series is None else self.sold[item.series]

    def sold_in_stock(self, series: int) -> Array:
        """By position; NaN also where it is marked as sold out."""
        sold: Array = self.sold[series]
        if self.sales.sold_out is None:
            return sold
        is_out = np.zeros(len(sold), bool)
        is_out[self.timeline.past] = self.sales.sold_out[:-1, series]
        return np.where(is_out & (sold == 0), np.nan, sold)

    def of_series(self, series: int, periods: Index | slice = slice(None)) -> Demand:
        """One period ahead."""
        return self.shop.demand(series, periods)

    def history(self, series: int) -> History:
        """A row for each period of the sales, and then for each that is planned."""
        sales, ahead = self.sales, len(self.timeline.planned)
        sold_out = None if sales.sold_out is None else np.append(sales.sold_out[:-1, series], [False] * ahead)
        return History.of(np.append(sales.quantities[:-1, series], [np.nan] * ahead), self._signals(series), sold_out)

    def _signals(self, series: int) -> Index | None:
        """For the named policies. Of a column of signals they know the next period's alone."""
        labels, dates = self.sales.signal_of(series), self.timeline.dates[self.timeline.planned]
        if labels is None:
            return None
        ahead = from_weekdays(dates)
        every = np.append(labels[:-1], np.where(dates == self.sales.days[-1], labels[-1], ahead[:, 0])).tolist()
        codes = {label: code for code, label in enumerate(dict.fromkeys(every))}
        return np.array([codes[label] for label in every], np.intp)

    def past_forecast(self, series: int) -> Array:
        """By position, from earlier sales alone. NaN while they are too few, and where the store is closed."""
        known = ~np.isnan(self.sold[series])
        is_ready = (np.cumsum(known) - known >= FEWEST_DAYS) & self.timeline.is_open[series]
        return np.where(is_ready, self.of_series(series).mean, np.nan)

    def is_open(self, items: Sequence[Item]) -> Mask:
        """By item and position. One without sales is on sale whenever its store is open."""
        is_open = self.timeline.is_open
        rows = [is_open[self._in_store(item)].any(0) if item.series is None else is_open[item.series] for item in items]
        return np.array(rows, bool).reshape(len(items), -1)

    def _in_store(self, item: Item) -> Index:
        """The series of its store, or all if that has none."""
        own = np.flatnonzero([code_key(store) == code_key(item.store) for store in self.sales.stores or []])
        return own if len(own) else np.arange(len(self.sales.items))

    def outlook(self, items: Sequence[Item]) -> stock.Outlook:
        """From today on, by item: its own forecast, as far as `like` and `expected` do not overrule it."""
        today = self.timeline.today
        outlook = stock.Outlook(*map(np.concatenate, zip(*map(self._outlook_of, items), strict=True)))
        is_open = self.is_open(items)[:, today : today + self.periods]
        return outlook._replace(mean=outlook.mean * is_open, sd=outlook.sd * is_open)

    def _outlook_of(self, item: Item) -> stock.Outlook:
        nothing = stock.Outlook(none := np.zeros((1, self.periods)), none, none, np.ones(1, bool))
        own = nothing if item.series is None else self._today.take(np.array([item.series]))
        if self.is_sold_out(item):
            own = self._from_today(np.array([item.series]), is_sold_out=True)
        if item.like_series is not None:
            own = self._like(item, own, item.like_series)
        return own if item.terms.expected is None else self._expected(item, own, item.terms.expected)

    def is_sold_out(self, item: Item) -> bool:
        """Its sales have stopped dead, and the item list gives it no stock: an empty shelf is no end of demand."""
        has_none = bool(item.stock.batches) and item.stock.on_hand <= max(item.stock.committed, 0)
        can_sell = item.series is not None and item.keeps and not item.terms.discontinued
        return has_none and can_sell and self.shop.stopped_since(item.series or 0) >= 0

    def _like(self, item: Item, own: stock.Outlook, series: int) -> stock.Outlook:
        """If the model has stopped dead, it stands for what it sold before. A replacement keeps what it still sells."""
        weight, rows = self.own_weight(item), np.array([series])
        model = as_it_is = self._today.take(rows)
        if self.shop.stopped_since(series) >= 0:
            model = self._from_today(rows, is_sold_out=True)
        shares = np.array([weight, 1 - weight, weight * item.replaces])[:, None, None]
        mean, sd, drift = (np.array(each) for each in zip(own[:3], model[:3], as_it_is[:3], strict=True))
        total, variance = np.sum(shares * mean, axis=0), np.sum(shares * sd**2, axis=0)
        drift = np.sum(shares * mean * drift, axis=0) / np.maximum(total, 1e-300)
        return stock.Outlook(total, np.sqrt(variance), drift, (own if weight else model).whole)

    def own_weight(self, item: Item) -> float:
        """How far an item's own sales have taken over from those of the item that it is like, from 0 to 1."""
        if item.series is None or item.like_series is None:
            return float(item.series is not None)
        known = ~np.isnan(own := self.sold[item.series])
        units = max(np.nansum(own), np.nansum(self.sold[item.like_series][known]))
        span = known.sum() / max(_TELLING_DAYS / self.timeline.period_days, FEWEST_DAYS)
        return float(min(span, max(units / _TELLING_UNITS, span / 13), 1))

    def _expected(self, item: Item, own: stock.Outlook, expected: float) -> stock.Outlook:
        """Its own course and scatter at the planner's level; the store's course, if it has too little of its own."""
        today = self.timeline.today
        is_open = self.is_open([item])[0, today : today + self.periods]
        now = np.flatnonzero(is_open)[:1].sum() + np.arange(7 if self.timeline.period == "day" else 1)
        now = now[now < self.periods]

        def level(mean: Array) -> float:
            return float((mean * is_open)[now].sum() / max(is_open[now].sum(), 1))

        if level(own.mean[0]) > 0.1 * expected:
            scale = expected / level(own.mean[0])
            return own._replace(mean=own.mean * scale, sd=own.sd * np.sqrt(scale))
        course = self._today.mean[self._in_store(item)].sum(axis=0)
        mean = expected * (course / level(course) if level(course) > 0 else np.ones(self.periods))[None]
        return own._replace(mean=mean, sd=np.sqrt(mean), drift=np.full(mean.shape, _GUESS_SPREAD))

    @cached_property
    def _today(self) -> stock.Outlook:
        return self._from_today(np.arange(len(self.sales.items)))

    def _from_today(self, series: Index, is_sold_out: bool = False) -> stock.Outlook:
        today = self.timeline.today
        mean, sd, drift, whole = self._ahead(series, range(today, today + 1), self.periods, is_sold_out)
        return stock.Outlook(mean[:, 0], sd[:, 0], drift[:, 0], whole)

    def past_outlooks(self, series: Index, periods: int, step: int = 1) -> stock.Outlook:
        """By series, each `step`-th replayed origin, and period ahead; NaN before a series' first forecast.

        A day ahead counts as shut if its weekday had been lately.
        """
        timeline, origins = self.timeline, self.timeline.replayed[::step]
        mean, sd, drift, whole = self._ahead(series, origins, periods)
        is_open = timeline.is_open[series]
        expected = np.repeat(is_open[:, origins, None], periods, axis=2)
        for at, origin in enumerate(origins):
            habit = usually_shut(~is_open, origin, weeks=2) & (timeline.period == "day")
            expected[:, at, 1:] = ~habit[:, np.arange(1, periods) % 7]
        is_forecast = ~np.isnan([self.past_forecast(each) for each in series.tolist()])
        begun = np.where(np.logical_or.accumulate(is_forecast, axis=1)[:, origins, None], 1, np.nan)
        return stock.Outlook(mean * expected * begun, sd * expected * begun, drift * begun, whole)

    def _ahead(self, series: Index, origins: range, periods: int, is_sold_out: bool = False) -> stock.Outlook:
        mean, sd, drift = self.shop.outlook(series, origins, periods, is_sold_out)
        seen = self.shop.panel.seen[self.shop.rows[series]]
        is_new = (np.cumsum(seen, axis=1) - seen)[:, origins, None] < FEWEST_DAYS
        whole = np.array([History.of(np.append(self.sold[each], np.nan)).whole_before[-1] for each in series], bool)
        return stock.Outlook(mean, np.where(is_new, np.maximum(sd, _GUESS_SPREAD * mean), sd), drift, whole)
