"""What the orders of `plan` cost when goods are bought weeks ahead, over those of a planner's best rule.

    python -m benchmarks.weeks_ahead tuned FOLDER [SET ...]
    python -m benchmarks.weeks_ahead season [SHOPS]

`tuned` replays real sales at a price of 1 and a cost of 0.6. The cost is lost margin and holding, over the last year
(at least 24 periods, and at most half the sales). The rival orders up to a recent mean, or to last year's sales times
the growth since, plus a safety stock. Each kind gets the setting that did best in the year before, and the better of
the two in hindsight counts.

`season` lives through the busy season of invented web shops with 13 months of sales, which see only what they could
sell. The rival orders a fifth more than last year's sales times the shop's growth, plus two standard deviations.
"""

import itertools
import sys
from datetime import date, timedelta

import numpy as np
import pandas as pd

from benchmarks.season import sales_of
from benchmarks.stock_orders import past_orders
from xlnewsvendor import sales_plan

SUPPLY = {"gifts": (14, 7), "carparts": (2, 1), "hospital": (2, 1), "prescriptions": (2, 1)}
"""Each set's lead time and review, in its periods. Any other has those of a daily or a monthly set here."""
PRICE, COST, HOLDING_RATES = 1, 0.6, (0.25, 1.5)
SAFETY_FACTORS = (0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 11)
MOST_ON_AVERAGE, MOST_ON_ANY, MOST_IN_A_SEASON = 0.85, 1.1, 1.3
SHOPS = [(133, 16, 3, 1), (100, 30, 1.5, 1.5), (150, 10, 6, 0.8), (120, 20, 3, 2)]
"""The peak's day, the days in which it builds up, its lift, and the growth in a year."""


def lost_and_held(demand, lead, decide):
    """Units by period, from an empty shelf. `decide` gets the period and the stock on hand and on order."""
    shelf, arrivals, units = np.zeros(demand.shape[1]), np.zeros((len(demand) + lead, demand.shape[1])), []
    for now, wanted in enumerate(demand):
        arrivals[now + lead] = decide(now, shelf + arrivals[now:].sum(axis=0))
        left = shelf + arrivals[now] - wanted
        shelf = left.clip(0)
        units.append([(shelf - left).sum(), shelf.sum()])
    return np.array(units)


def levels(sales, year, span, by_last_year):
    """Each setting's order-up-to level, by period and item."""
    for window in (28, 56, 112) if year > 52 else (6, 13, 26):
        recent = sales.shift().rolling(window, min_periods=2)
        mean, sd = recent.mean(), recent.std()
        if by_last_year:
            little = 0.05 + 0.1 * sales.shift().expanding().mean()
            growth = ((mean + little) / (mean.shift(year) + little)).clip(0.2, 3).fillna(1)
            coming = (growth * sales.rolling(span, min_periods=1).mean().shift(year + 1 - span)).fillna(mean)
            mean, sd = coming, sd * ((coming + little) / (mean + little)) ** 0.5
        total, sd = span * mean.fillna(0).to_numpy(), span**0.5 * sd.fillna(0).to_numpy()
        for factor in SAFETY_FACTORS:
            yield total + factor * sd
            yield total * (1 + factor / 5) + min(factor, 2) * total**0.5


def over_the_tuned_rule(sales, year, lead, review, rate):
    demand, span = sales.fillna(0).to_numpy(), lead + review
    terms = {"price": PRICE, "cost": COST, "holding_rate": rate, "lead_time": lead, "review": review}
    ours = np.nan_to_num(past_orders(sales, pd.DataFrame(terms, sales.columns)))
    first, scored = len(sales) - len(ours), len(sales) - min(max(year, 24), len(sales) // 2)

    def cost(decide, start, end, skipped):
        return (lost_and_held(demand[start:end], lead, decide)[skipped:] @ [PRICE - COST, COST * rate / year]).sum()

    def cost_of(level, start, end, skipped):
        def top_up(now, position):
            return (level[start + now] - position).round().clip(0) * (now % review == 0)

        return cost(top_up, start, end, skipped)

    trial = max(scored - max(year, 24), 28 if year > 52 else 6), scored, span
    tuned = (min(levels(sales, year, span, kind), key=lambda level: cost_of(level, *trial)) for kind in (False, True))
    test = first, None, scored + span - first
    return cost(lambda now, _: ours[now], *test) / min(cost_of(level, *test) for level in tuned)


def tuned(folder, *names):
    ratios = []
    for name in names or SUPPLY:
        sales, period = sales_of(folder, name)
        sales = sales.set_axis([f"Item {at}" for at in range(sales.shape[1])], axis=1)
        supply = SUPPLY.get(name, (14, 7) if period == "day" else (2, 1))
        year = {"day": 364, "week": 52, "month": 12}[period]
        ratios.append([over_the_tuned_rule(sales, year, *supply, rate) for rate in HOLDING_RATES])
        print(
            f"{name:14}", *(f"{rate:.0%}: {ratio:.2f}" for rate, ratio in zip(HOLDING_RATES, ratios[-1], strict=True))
        )
    mean = np.exp(np.mean(np.log(ratios)))
    print(f"geometric mean {mean:.2f}")
    return mean <= MOST_ON_AVERAGE and np.max(ratios) <= MOST_ON_ANY


class WebShop:
    """Of 60 items, six sell only in the season and six are new since the last. A third take 60 days, the rest 10."""

    def __init__(self, seed, peak, build_up, lift, growth):
        generator, days = np.random.default_rng(seed), np.arange(peak + 500)[:, None]
        from_peak = (days - peak + 182) % 365 - 182
        season = np.exp(-0.5 * (from_peak / np.where(from_peak < 0, build_up, 6)) ** 2)
        shape = 1 + lift * generator.uniform(0.5, 1.5, 60) * season
        shape[:, :6] = 12 * season
        shape[:, 6:12] *= days > peak + generator.integers(100, 220, 6)
        fashion = generator.lognormal(0, 0.2, (3, 60))[(days[:, 0] - peak + 182) // 365]
        self.mean = shape * fashion * generator.lognormal(-0.4, 1.2, 60) * growth ** (days / 365)
        self.demand = generator.negative_binomial(4, 4 / (4 + self.mean)).astype(float)
        self.cost = generator.lognormal(2.3, 0.6, 60).round(2)
        self.price = (self.cost * generator.uniform(1.9, 2.8, 60)).round(2)
        self.lead, self.days = np.resize([60, 10, 10], 60), range(peak + 265, peak + 415)

    def cost_of(self, rule):
        """Lost margin, holding at 25% a year, and a tenth of the cost of what is left. It orders once a week."""
        sales, arrivals, total = self.demand.copy(), np.zeros(self.demand.shape), 0
        coming = np.cumsum(self.mean[self.days.start :], axis=0)
        shelf = np.ceil(1.2 * coming[self.lead + 20, np.arange(60)]) + 2
        for day in self.days:
            shelf += arrivals[day]
            if (day - self.days.start) % 7 == 0:
                arrivals[day + self.lead, np.arange(60)] += rule(sales[:day], shelf, arrivals[day + 1 :])
            sales[day] = np.minimum(shelf, self.demand[day])
            shelf -= sales[day]
            total += (self.demand[day] - sales[day]) @ (self.price - self.cost) + shelf @ self.cost * 0.25 / 365
        return total + 0.1 * (shelf + arrivals[self.days.stop :].sum(axis=0)) @ self.cost

    def by_last_year(self, sales, shelf, arrivals):
        is_old, overlap = sales[:-300].any(axis=0), min(len(sales) - 364, 364)
        growth = sales[-overlap:, is_old].sum() / sales[-overlap - 364 : -364, is_old].sum()
        then = np.cumsum(sales[-364:], axis=0)[self.lead + 6, np.arange(60)]
        need = np.where(is_old, growth * then, sales[-28:].mean(axis=0) * (self.lead + 7))
        return np.ceil(1.2 * need + 2 * need**0.5 - shelf - arrivals.sum(axis=0)).clip(0)

    def by_plan(self, sales, shelf, arrivals):
        dates, names = (
            [date(2025, 8, 1) + timedelta(day) for day in range(len(self.demand))],
            [f"S{n}" for n in range(60)],
        )
        items = [["item", "price", "cost", "lead_time", "on_hand", "on_order", "due"]]
        for at, row in enumerate(zip(names, self.price, self.cost, self.lead.tolist(), shelf, strict=True)):
            due = [(arrivals[day, at], dates[len(sales) + 1 + day]) for day in np.flatnonzero(arrivals[:, at])]
            items += [[*row, *delivery] for delivery in due or [(None, None)]]
        lines = [[dates[day], names[at], sales[day, at]] for day, at in np.argwhere(sales)]
        plan = sales_plan([["date", "item", "quantity"], *lines], items, options={"holding_rate": 0.25, "review": 7})
        return pd.Series(plan.order, plan.item, float).reindex(names).fillna(0).to_numpy()


def season(count=None):
    ratios = []
    for seed, settings in itertools.islice(enumerate(SHOPS), int(count or len(SHOPS))):
        shop = WebShop(seed, *settings)
        ratios.append(shop.cost_of(shop.by_plan) / shop.cost_of(shop.by_last_year))
        print("peak on day {}, after {} days, lift {}, growth {}:".format(*settings), f"{ratios[-1]:.2f}")
    return max(ratios) <= MOST_IN_A_SEASON


if __name__ == "__main__":
    command = {"tuned": tuned, "season": season}.get("".join(sys.argv[1:2]))
    sys.exit(not command(*sys.argv[2:]) if command else __doc__)
