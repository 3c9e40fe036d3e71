"""The past orders of `plan`, scored on a shelf of this script's own: under targets, and under suppliers' charges.

    python -m benchmarks.stock_orders targets FOLDER [SET ...]
    python -m benchmarks.stock_orders suppliers [SHOPS]

`targets` gives the misses over those that a target allows, on real sales. The folder holds the files of SUPPLY.

`suppliers` gives a year's cost over that of the best fixed interval, in invented shops of 20 items. One rival has our
forecast: it is `plan` with the best of REVIEWS. The other knows each item's true mean and variance, and gets the
interval and the safety stock that do best in hindsight. Each is held against our rule with the same knowledge. A third
figure, which has no limit, holds our rule with the forecast against the second rival, and so adds the forecast's error.
"""

import itertools
import subprocess
import sys
import tempfile

import numpy as np
import pandas as pd

from benchmarks.season import sales_of
from xlnewsvendor.models import stock

SUPPLY = {
    "yaz": (2, 3),
    "bakery": (2, 3),
    "gifts": (14, 7),
    "vn2": (2, 1),
    "carparts": (2, 1),
    "hospital": (2, 1),
    "prescriptions": (2, 1),
}
"""Each set's lead time and review, in its periods."""
TARGETS = [
    ("service_level", 0.9),
    ("service_level", 0.95),
    ("service_level", 0.99),
    ("fill_rate", 0.95),
    ("fill_rate", 0.98),
]
MISSES_ALLOWED, MOST_COST = (0.4, 1.5), 1.05

CHARGES = [
    {"order_fee": 60},
    {"minimum_value": 6000},
    {"order_fee": 25, "minimum_value": 3000},
    {"order_fee": 60, "free_from": 5000},
]
REVIEWS = (7, 10, 14, 18, 21, 28)
LEAD, MARKUP, HOLDING, DISPERSION, SETTLING = 7, 2.5, 0.4 / 365, 1.5, 28


def past_orders(sales, items, *flags):
    """`[period, item]`, from the first period of the replay on."""
    with tempfile.TemporaryDirectory() as folder:
        lines = sales.rename_axis(index="date", columns="item").melt(ignore_index=False, value_name="quantity")
        lines.dropna().to_csv(f"{folder}/sales.csv", float_format="%.10g")
        items.rename_axis("item").to_csv(f"{folder}/items.csv")
        command = ["plan", "sales.csv", "--items=items.csv", "--backtest-csv=past.csv", *flags]
        run = subprocess.run(
            [sys.executable, "-m", "xlnewsvendor", *command], capture_output=True, text=True, cwd=folder
        )
        assert not run.returncode, run.stdout + run.stderr
        rows = pd.read_csv(f"{folder}/past.csv", parse_dates=["date"])
    orders = rows.pivot(index="date", columns="item", values="order").reindex_like(sales)
    return orders.loc[orders.first_valid_index() :].to_numpy()


def live(demand, lead, decide):
    """The units ordered, lost and held, as `[period, ..., item]`. `decide` gets the period and the stock position."""
    shelf, position, coming, days = 0, 0, [0] * lead, []
    for now, wanted in enumerate(demand):
        coming.append(order := decide(now, position))
        shelf = shelf + coming.pop(0)
        sold = np.minimum(shelf, wanted)
        shelf, position = shelf - sold, position + order - sold
        days.append(np.broadcast_arrays(order, wanted - sold, shelf))
    return np.swapaxes(days, 0, 1)


def misses(sales, lead, review, kind, target):
    items = pd.DataFrame({"cost": 1, "lead_time": lead, "review": review, kind: f"{target:.0%}"}, sales.columns)
    orders = past_orders(sales, items, "--holding-rate=25%")
    demand = sales.fillna(0).to_numpy()[-len(orders) :]
    _, lost, _ = live(demand, lead, lambda now, _: np.nan_to_num(orders[now]))
    placed = np.flatnonzero(np.any(orders > 0, axis=1))
    placed = placed[placed + lead < len(demand)]
    lost, demand, counts = *(np.add.reduceat(each, placed + lead) for each in (lost, demand)), ~np.isnan(orders[placed])
    missed = np.mean(lost[counts] > 1e-9) if kind == "service_level" else lost[counts].sum() / demand[counts].sum()
    return missed / (1 - target)


def targets(folder, *names):
    print(f"{'':14}", *(f"{kind} {target:.0%}" for kind, target in TARGETS), sep="  ")
    found = []
    for name in names or SUPPLY:
        sales = sales_of(folder, name)[0]
        sales = sales.set_axis([f"S{at}" for at in range(sales.shape[1])], axis=1)
        found.append([misses(sales, *SUPPLY[name], *target) for target in TARGETS])
        print(f"{name:14}", *(f"{ratio:17.2f}" for ratio in found[-1]), flush=True)
    return int(not MISSES_ALLOWED[0] <= np.min(found) <= np.max(found) <= MISSES_ALLOWED[1])


def yearly_cost(units, cost, charges):
    order, lost, held = units[:, SETTLING:]
    value = order @ cost
    fees = charges.get("order_fee", 0) * ((value > 0) & (value < charges.get("free_from", np.inf)))
    return np.sum(((MARKUP - 1) * lost + HOLDING * held) @ cost + fees, axis=0)


def cost_ratios(seed):
    """`[charges, comparison]`."""
    random = np.random.default_rng(seed)
    cost, mean = random.lognormal(2, 0.6, 20).round(2), random.lognormal(0.3, 1, 20)
    drawn = random.negative_binomial(mean / (DISPERSION - 1), 1 / DISPERSION, (730, 20))
    sales = pd.DataFrame(drawn, pd.date_range("2024-01-01", periods=730), [f"S{at}" for at in range(20)])
    interval, z = np.array(list(itertools.product(range(2, 57), np.arange(1.5, 3.6, 0.25)))).T[:, :, None]
    level = np.ceil((LEAD + interval) * mean + z * np.sqrt(DISPERSION * (LEAD + interval) * mean))

    def planned(**columns):
        items = pd.DataFrame({"supplier": "A", "price": MARKUP * cost, "cost": cost, **columns}, sales.columns)
        orders = np.nan_to_num(past_orders(sales, items, f"--lead-time={LEAD}", "--holding-rate=40%"))
        return live(drawn[-len(orders) :], LEAD, lambda now, _: orders[now])

    def ours_knowing(charges, days):
        known, no = mean[:, None, None] * np.ones((days, 7)), np.nan
        outlooks = stock.Outlook(known, np.sqrt(DISPERSION * known), 0 * known, np.full(len(mean), True))
        terms = stock.StockTerms(MARKUP * cost, cost, 0, 0, HOLDING * cost, LEAD, no, 1, no, no, no, longest_cover=91)
        orders = stock.replay(stock.Past(outlooks, drawn.T * 1.0, terms._replace(**charges))).order
        return live(drawn[-days:], LEAD, lambda now, _: orders[:, now])

    def knowing(minimum, days):
        def decide(now, position):
            wanted = np.maximum(level - position, 0) * (now % interval == 0)
            return wanted * (wanted @ cost >= minimum)[:, None]

        return live(drawn[-days:], LEAD, decide)

    by_review, ratios = [planned(review=review) for review in REVIEWS], []
    for charges in CHARGES:
        minimum, units = charges.get("minimum_value", 0), planned(**charges)
        informed = ours_knowing(charges, len(units[0]))
        assert all(keeps_to(minimum, each[0] @ cost) for each in (units, informed)), "an order breaks the minimum"
        fixed = [yearly_cost(each, cost, charges) for each in by_review if keeps_to(minimum, each[0] @ cost)]
        ours, best = (
            yearly_cost(units, cost, charges),
            yearly_cost(knowing(minimum, len(units[0])), cost, charges).min(),
        )
        ratios.append([ours / min(fixed, default=np.nan), yearly_cost(informed, cost, charges) / best, ours / best])
    return ratios


def keeps_to(minimum, values):
    return np.all(values[values > 0] >= minimum - 1e-6)


def suppliers(shops=4):
    ratios = np.array([cost_ratios(seed) for seed in range(int(shops))])
    for charges, own in zip(CHARGES, ratios.transpose(1, 2, 0), strict=True):
        forecast, truth, across = (f"{np.nanmean(each):.2f} (at most {np.nanmax(each):.2f})" for each in own)
        print(f"{charges}: {forecast} with the forecast, {truth} with the true demand, {across} across the two")
    return int(np.nanmean(ratios[:, :, :2], axis=0).max() > MOST_COST)


if __name__ == "__main__":
    parts = {"targets": targets, "suppliers": suppliers}
    sys.exit(parts[sys.argv[1]](*sys.argv[2:]) if sys.argv[1:2] and sys.argv[1] in parts else __doc__)
