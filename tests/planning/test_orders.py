"""The buyer's list: suppliers' days and terms, targets, budgets, and what the item list says of an item's demand."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import xlnewsvendor as nv

DAYS = [date(2026, 1, 5) + timedelta(days) for days in range(140)]
TODAY = date(2026, 5, 25)  # a Monday
WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
STEADY = {"date": DAYS, "Tea": [10] * 140, "Mate": [2] * 140}
NOISY = {"date": DAYS} | {name: np.random.default_rng(n).poisson(n, 140) for name, n in [("Tea", 20), ("Mate", 3)]}
KEEPS = {"price": 10, "cost": 6, "holding_rate": "25%", "lead_time": 2, "review": 7}
FRESH = {"price": 10, "cost": 6}


def records(table):
    return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]


def listed(items):
    return [{"item": name} | own for name, own in items.items()] or None


def orders(sales=STEADY, options=KEEPS, **items):
    return {row["item"]: row for row in records(nv.sales_orders(sales, listed(items), None, options))}


def suppliers(sales=STEADY, options=KEEPS, **items):
    return {row["supplier"]: row for row in records(nv.sales_suppliers(sales, listed(items), None, options))}


def summary(sales=STEADY, options=KEEPS, **items):
    return {row["subject"]: row["text"] for row in records(nv.sales_summary(sales, listed(items), None, options))}


def test_the_row_shows_the_working():
    tea = orders(Tea={"on_hand": 25, "on_order": 5})["Tea"]
    figures = [tea[name] for name in ("demand", "safety_stock", "on_hand", "on_order", "order", "order_cost", "cover")]
    assert figures == approx([90, 0, 25, 5, 60, 360, 2.5], abs=0.3)
    assert [tea[name] - TODAY for name in ("order_by", "delivery", "covers_until")] == [*map(timedelta, (0, 2, 8))]
    assert (tea["status"], tea["note"]) == ("order", "")


@pytest.mark.parametrize(
    ("own", "order", "working"),
    [
        ({"on_hand": 5}, 70, "90 demand - 5 on hand - 15 missed before the delivery = 70"),
        ({"on_hand": 50, "committed": 20}, 60, "The 20 committed come off the stock"),
        ({"on_hand": 5, "committed": 45}, 110, "+ 40 owed to customers - 20 missed before the delivery = 110"),
        ({"on_hand": 30, "on_order": 99, "due": TODAY + timedelta(30)}, 60, "- 99 on order + 99 due too late = 60"),
        ({"on_hand": 80, "expiry": TODAY + timedelta(2)}, 60, "- 80 on hand + 50 that will expire = 60"),
        ({"on_hand": 80, "expiry": TODAY - timedelta(1)}, 70, "Stock past its shelf life is left out: 80"),
        ({"on_hand": 30, "pack_size": 25}, 75, "Rounded to 3 packs of 25"),
        ({"on_hand": 80, "minimum": 24}, 24, "Raised to the minimum of 24"),
    ],
)
def test_the_note_gives_each_further_step(own, order, working):
    tea = orders(Tea=own)["Tea"]
    assert (tea["order"], working in tea["note"]) == (order, True), tea["note"]


def test_each_status_and_the_sequence_of_the_list():
    sales = STEADY | {name: [2] * 140 for name in ("Dear", "Full", "Pile", "Old")} | {"Dead": [5] * 60 + [0] * 80}
    items = {
        "Full": {"on_hand": 40},
        "Old": {"on_hand": 0, "discontinued": "yes"},
        "Dead": {"on_hand": 30},
        "Pile": {"on_hand": 1000},
        "New": {"on_hand": 3},
        "Mate": {"on_hand": 5},
        "Dear": {"on_hand": 5, "price": 99},
        "Tea": {"on_hand": 0},
    }
    found = orders(sales, **items)
    assert [(name, row["status"]) for name, row in found.items()] == [
        ("Tea", "urgent"),
        ("Dear", "order"),
        ("Mate", "order"),
        ("New", "not planned"),
        ("Pile", "overstock"),
        ("Dead", "not selling"),
        ("Old", "discontinued"),
        ("Full", "enough"),
    ]
    assert (found["Old"]["order"], np.isnan(found["New"]["order"])) == (0, True)
    pile, dead = records(nv.sales_stock(sales, listed(items), None, KEEPS))[:2]
    assert (pile["excess_value"], dead["excess_value"]) == (approx((1000 - 2 * 182) * 6, rel=0.01), 180)
    assert (dead["last_sale"], dead["sold_in_year"]) == (DAYS[59], 300)


@settings(max_examples=10)
@given(st.sets(st.integers(0, 6), min_size=1), st.sets(st.integers(0, 6)), st.integers(0, 9), st.sampled_from([1, 7]))
def test_no_delivery_falls_on_a_day_without_one(delivering, ordering, lead, period):
    def named(days):
        return ",".join(WEEKDAYS[day] for day in days)

    sales = {"date": DAYS[::period], "Tea": [10] * (140 // period)}
    own = {"delivery_days": named(delivering), "order_days": named(ordering), "Lead time (days)": lead}
    tea = orders(sales, FRESH | {"holding_rate": "25%"}, Tea=own)["Tea"]
    first = next(day for day in range(7) if day in ordering or not ordering)
    assert tea["delivery"] == TODAY + timedelta(next(day for day in range(first + lead, 30) if day % 7 in delivering))
    assert (tea["covers_until"] + timedelta(1)).weekday() in delivering
    assert tea["order_by"].weekday() in (ordering or range(7))
    assert TODAY <= tea["order_by"] <= tea["delivery"] - timedelta(lead)


def test_an_order_lasts_until_the_next_delivery():
    own = {"on_hand": 40, "lead_time": 2, "delivery_days": "Tue,Fri"}
    tea = orders(options=FRESH | {"shelf_life": 9}, Tea=own)["Tea"]
    assert (tea["delivery"], tea["covers_until"], tea["order"]) == (date(2026, 5, 29), date(2026, 6, 1), 40)


def test_three_days_are_a_tenth_of_a_month():
    months = {"date": [date(2024 + at // 12, at % 12 + 1, 1) for at in range(29)], "Tea": [300] * 29}
    tea = orders(months, FRESH, Tea={"on_hand": 100, "Lead time (days)": 3})["Tea"]
    assert (tea["delivery"], tea["order"]) == (date(2026, 6, 4), approx(230, abs=15))
    assert tea["last_year"] == approx(330, abs=1)


@pytest.mark.parametrize("options", [KEEPS, FRESH])
@pytest.mark.parametrize("target", ["service_level", "fill_rate"])
def test_a_higher_target_never_orders_less_and_needs_no_price(options, target):
    unpriced = {name: value for name, value in options.items() if name != "price"}
    found = [orders(NOISY, unpriced | {target: level}, Tea={"on_hand": 0})["Tea"] for level in (0.6, 0.9, 0.97, 0.995)]
    assert 0 < found[0]["order"] < found[1]["order"] < found[2]["order"] < found[3]["order"]


def test_a_service_level_is_that_quantile_on_each_planned_day_and_has_a_cost():
    options = FRESH | {"service_level": "95%", "days": 3}
    plan = nv.sales_plan(NOISY, options=options)
    assert plan.order[plan.item == "Tea"] == approx([stats.poisson.ppf(0.95, 20)] * 3, abs=3)
    assert "more than the most profitable" in summary(NOISY, options)["Target"]


@pytest.mark.parametrize("options", [KEEPS, FRESH, KEEPS | {"order_fee": 20, "minimum_value": 100}])
def test_no_budget_is_exceeded_and_the_money_goes_where_it_earns_most(options):
    items = {"Tea": {"on_hand": 0, "price": 7}, "Mate": {"on_hand": 0, "price": 60}}
    free, spent = orders(NOISY, options, **items), []
    whole = sum(row["order_cost"] for row in free.values()) + options.get("order_fee", 0)
    for budget in (0.3 * whole, 0.6 * whole, 0.9 * whole, whole):
        total = suppliers(NOISY, options | {"budget": budget}, **items)[""]
        spent.append(total["order_cost"] + total["order_fee"])
        assert budget - 12 < spent[-1] <= budget + 1e-9
    cut = orders(NOISY, options | {"budget": 0.6 * whole}, **items)
    assert cut["Mate"]["order"] / free["Mate"]["order"] > cut["Tea"]["order"] / free["Tea"]["order"]
    assert f"The budget cuts it from {free['Tea']['order']:g}" in cut["Tea"]["note"]
    assert spent[-1] == approx(whole)


def test_a_suppliers_order_is_filled_up_or_waits_and_says_which():
    def acme(on_hand, **terms):
        own = {"supplier": "=Acme", **terms}
        return suppliers(NOISY, Tea=own | {"on_hand": 20 * on_hand}, Mate=own | {"on_hand": 3 * on_hand})["=Acme"]

    needed = acme(2)["order_cost"]
    filled, waiting = (acme(on_hand, minimum_value=1.3 * needed) for on_hand in (2, 40))
    assert (filled["order_cost"] >= 1.3 * needed, filled["lines"]) == (True, 2)
    assert (waiting["lines"], waiting["order_cost"]) == (0, 0)
    paid, free = acme(2, order_fee=5, free_from=99_000), acme(2, order_fee=40, free_from=1.2 * needed)
    assert (paid["order_fee"], paid["note"].startswith("Pays the fee of 5")) == (5, True)
    assert (free["order_fee"], free["order_cost"] >= 1.2 * needed, "free freight" in free["note"]) == (0, True, True)


def test_a_budget_below_a_minimum_is_said_and_the_rest_is_planned(run):
    sales = "date,Tea,Mate\n" + "\n".join(f"{day},10,2" for day in DAYS)
    items = "item,supplier,minimum_value,on_hand\nTea,=Far,900,20\nMate,Near,,4"
    line = "plan sales.csv --items items.csv --price 10 --cost 6 --lead-time 2 --review 7 --budget 500 --orders-csv -"
    result = run(line, sales=sales, items=items)
    assert [(row["supplier"], row["order"]) for row in result.rows] == [("'=Far", "0"), ("Near", "14")]
    assert '--budget 500: it is below the minimum of 900 of "=Far"' in result.err
    assert result.err.count("taken to keep") == 1


def test_like_gives_a_new_item_anothers_demand_until_its_own_sales_tell():
    def order(days):
        sales = STEADY | {"New": [None] * (140 - days) + [4] * days} if days else STEADY
        return orders(sales, Tea={"on_hand": 20}, New={"on_hand": 20, "like": "Tea"})["New"]

    assert [order(days)["demand"] for days in (0, 14, 60)] == approx([90, 63, 36], rel=0.05)
    assert (order(0)["order"], order(0)["note"]) == (70, "Planned like Tea.")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ([10] * 140, []),
        ([10] * 100 + [6] * 40, [4] * 40),
        ([10] * 110 + [0] * 30, []),
        ([10] * 30 + [0] * 110, []),
        ([10] * 130 + [0] * 10, [10] * 10),
        ([10] * 137 + [0] * 3, [10] * 3),
        ([10] * 100 + [0] * 40, [10] * 40),
    ],
)
def test_a_replacement_takes_over_the_demand_of_a_discontinued_item(old, new):
    sales = STEADY | {"Tea": old} | ({"New": [None] * (140 - len(new)) + new} if new else {})
    found = orders(sales, Tea={"on_hand": 0, "discontinued": "yes"}, New={"on_hand": 20, "like": "Tea"})
    assert (found["Tea"]["order"], found["New"]["demand"]) == (0, approx(90, rel=0.12))


@pytest.mark.parametrize("name", ["Tea", "New"])
def test_expected_sets_the_level_and_keeps_the_weekdays(name):
    sales = {"date": DAYS, "Tea": [30 if day.weekday() > 4 else 2 for day in DAYS]}  # 10 on the average day
    items = listed({name: {"expected": 50}})
    ahead = nv.sales_outlook(sales, items, None, KEEPS, 0, name).forecast[:7]
    assert (ahead.mean(), ahead[6] / ahead[0]) == (approx(50), approx(15, rel=0.2))
    assert orders(sales, FRESH, **{name: {"expected": 50}})[name]["order"] == approx(10, abs=2)


def test_the_outlook_runs_the_stock_down_and_adds_the_order():
    course = nv.sales_outlook(STEADY, listed({"Tea": {"on_hand": 25}}), None, KEEPS, 2, "tea")
    assert course.date[2] == TODAY
    assert course.stock[2:7] == approx([15, 5, 60, 50, 40], abs=0.2)
    assert course.arriving[2:6].tolist() == [0, 0, 65, 0]
    with pytest.raises(nv.InputError, match='no item "Cocoa"'):
        nv.sales_outlook(STEADY, None, None, KEEPS, 2, "Cocoa")


@pytest.mark.parametrize("first", [0, 1])
def test_one_store_that_is_shut_for_a_month_is_planned_as_a_whole_shop_is(run, first):
    def sales(*stores):
        return "date,store,item,qty\n" + "\n".join(f"{day},{store},Tea,10" for day in DAYS for store in stores)

    shut = [TODAY + timedelta(first + days) for days in range(30)]
    Path("one.csv").write_text("date,store,closed\n" + "\n".join(f"{day},Hill,1" for day in shut))
    Path("all.csv").write_text("date,closed\n" + "\n".join(f"{day},1" for day in shut))
    line = "plan sales.csv --price 10 --cost 6 --holding-rate 25% --lead-time 2 --review 7 --orders-csv -"
    [alone] = run(f"{line} --calendar all.csv", sales=sales("Hill")).rows
    rows = run(f"{line} --calendar one.csv --by store", sales=sales("Hill", "Quay")).rows
    [hill] = [row for row in rows if row["store"] == "Hill"]
    assert (hill["delivery"], hill["order"]) == (alone["delivery"], alone["order"])
    assert (date.fromisoformat(hill["delivery"]) > shut[-1], float(hill["order"]) >= 20) == (True, True)


def test_an_absurd_day_is_refused():
    with pytest.raises(nv.InputError, match=r"8206-03-01: it is 3.* weeks after the last sales"):
        nv.sales_plan({"date": DAYS[::7], "Tea": [70] * 20}, options=FRESH | {"day": date(8206, 3, 1)})


def test_renaming_and_reordering_items_changes_no_order():
    sold = np.random.default_rng(5).poisson(np.geomspace(0.2, 30, 6)[:, None], (6, 140))

    def planned(names):
        sales = {"date": DAYS} | dict(sorted(zip(names, sold, strict=True)))
        found = orders(sales, KEEPS | {"minimum_value": 4000, "budget": 4100})
        return [(found[name]["order"], found[name]["demand"]) for name in names]

    assert planned("ABCDEF") == planned("ZQXKAM")


def test_months_that_go_by_their_last_day_begin_on_their_first():
    ends = [date(2024 + at // 12, at % 12 + 1, 1) - timedelta(1) for at in range(1, 30)]
    tea = orders({"date": ends, "Tea": [300] * 29}, FRESH, Tea={"on_hand": 200, "Lead time (days)": 10})["Tea"]
    assert (tea["order_by"], tea["delivery"]) == (date(2026, 6, 1), date(2026, 6, 11))


def test_goods_that_go_without_for_a_minimum_out_of_reach_are_urgent():
    for options in (FRESH, KEEPS):
        options, sales = options | {"minimum_value": 90_000}, {"date": DAYS[:30], "Tea": [10] * 30}
        tea = orders(sales, options, Tea={"on_hand": 0})["Tea"]
        assert (tea["order"], tea["status"], "is not placed today" in tea["note"]) == (0, "urgent", True)
        assert len({*nv.sales_backtest(sales, None, None, options)["items"]}) == 1


def test_stock_lasts_and_expires_by_the_seasons_ahead():
    days = [TODAY - timedelta(back) for back in range(728, 0, -1)]
    sales = {"date": days, "Tea": [10] * 728} | {name: [2 * (day.month == 12) for day in days] for name in "AB"}
    found = orders(sales, Tea={"on_hand": 2000}, A={"on_hand": 93}, B={"on_hand": 50, "expiry": date(2027, 3, 1)})
    assert found["Tea"]["cover"] == approx(200, rel=0.02)
    assert found["A"]["cover"] == approx((date(2027, 12, 15) - TODAY).days, abs=15)  # 62 in each December
    assert "expire" not in found["B"]["note"]


def test_the_day_of_running_out_is_not_the_first_of_its_month():
    sales = {"date": [date(2025, month, 1) for month in range(1, 13)], "Tea": [300] * 12}
    tea = orders(sales, KEEPS | {"lead_time": 2, "review": 1}, Tea={"on_hand": 150})["Tea"]
    assert "around 2026-01-16" in tea["note"]


def test_missed_sales_are_said_once_and_owed_units_need_no_excuse():
    note = orders(Tea={"on_hand": 0, "committed": 500})["Tea"]["note"]
    assert (note.count("missed"), "It is out of stock." in note, "record" in note) == (1, True, False)
    assert "About 20 units of sales will be missed" in nv.sales_plan(STEADY, None, None, KEEPS).note[0]


def test_an_item_that_the_budget_denies_is_not_said_to_run_out_before_a_delivery():
    said = summary(options=KEEPS | {"budget": 0}, Tea={"on_hand": 50}, Mate={"on_hand": 1})["Urgent"]
    assert said.endswith("a delivery can come: Mate. 1 item will likely run out for want of an order today: Tea.")


@pytest.mark.parametrize(
    ("flag", "typed", "meant", "said"),
    [
        ("lead-time", "2-3 days", 3, "longer"),
        ("lead-time", "2-3", 3, "longer"),
        ("lead-time", "about 1 week", 7, ""),
        ("shelf-life", "2 to 4 days", 2, "shorter"),
    ],
)
def test_a_flag_takes_a_rough_time_as_a_cell_does(run, flag, typed, meant, said):
    Path("sales.csv").write_text("date,Tea\n" + "".join(f"{day},10\n" for day in DAYS[:20]))
    command = "plan sales.csv --price 10 --cost 6 --holding-rate 25% --review 7 --csv -"
    rough, exact = (run(f"{command} --{flag} {str(value).replace(' ', '')}") for value in (typed, meant))
    assert rough.rows == exact.rows
    assert (f"the {said} time was taken" in rough.err) == bool(said)


@pytest.mark.parametrize("idle", [100, 200])
def test_goods_that_lie_unsold_on_the_shelf_are_not_bought_again(idle):
    days = [TODAY - timedelta(back) for back in range(300, 0, -1)]
    sold = np.random.default_rng(0).poisson(8, 300)
    sales = {"date": days, "Tea": sold} | dict.fromkeys(["Dead", "Wanted"], sold * (np.arange(300) < 300 - idle))
    options = KEEPS | {"lead_time": 60, "price": 30, "minimum_value": 2000}
    found = orders(sales, options, Tea={"on_hand": 1}, Dead={"on_hand": 1}, Wanted={"on_hand": 1, "expected": 1})
    assert (found["Dead"]["status"], found["Dead"]["order"]) == ("not selling", 0)
    assert "not ordered until it sells again" in found["Dead"]["note"]
    assert found["Wanted"]["order"] > 0


@pytest.mark.parametrize(("review", "is_doubted"), [("7", True), ("1", False), ("7days", False)])
def test_a_bare_time_that_looks_like_days_is_doubted_beside_monthly_sales(run, review, is_doubted):
    Path("sales.csv").write_text("date,Tea\n" + "".join(f"2025-{month:02},300\n" for month in range(1, 13)))
    said = run(f"plan sales.csv --price 10 --cost 6 --holding-rate 25% --review {review} --csv -").err
    assert ('read in months, as the sales are; --review "7 days" gives days' in said) == is_doubted


def test_goods_that_were_marked_sold_out_have_not_ended():
    lines = [(day, 10 * (at < 40), at >= 40) for at, day in enumerate(DAYS)]
    sales = dict(zip(("date", "quantity", "sold_out"), map(list, zip(*lines, strict=True)), strict=True))
    assert orders(sales | {"item": ["Tea"] * 140}, Tea={"on_hand": 5})["Tea"]["order"] > 30


def test_a_target_aims_higher_in_a_shop_whose_sales_often_pass_the_forecast():
    def tea(others):
        sales = {"date": DAYS, "Tea": NOISY["Tea"]} | {f"S{at}": own for at, own in enumerate(others)}
        ahead = nv.sales_demand(sales, options=FRESH)
        order = orders(sales, FRESH | {"service_level": "98%"})["Tea"]["order"]
        return (order - ahead.mean[0]) / ahead.sd[0]

    steady = np.random.default_rng(1).poisson(20, (8, 140))
    assert tea(steady) == approx(2.2, abs=0.4)
    assert tea(steady * np.where(np.random.default_rng(2).random((8, 140)) < 0.05, 3, 1)) > tea(steady) + 0.4


def test_a_long_shelf_life_does_not_make_holding_free(run):
    lasting = {name: value for name, value in KEEPS.items() if name != "holding_rate"} | {"order_fee": 3}
    expected = orders(STEADY, KEEPS | {"order_fee": 3}, Tea={"on_hand": 20}, Mate={"on_hand": 4})["Tea"]["order"]
    found = orders(STEADY, lasting | {"shelf_life": 730}, Tea={"on_hand": 20}, Mate={"on_hand": 4})["Tea"]["order"]
    assert found == expected == 140
    sales = "date,Tea\n" + "\n".join(f"{day},10" for day in DAYS)
    said = [run(f"plan sales.csv --price 9 --cost 6 --shelf-life {life} --csv -", sales=sales).err for life in (28, 29)]
    assert ["holding was taken as 25%" in text for text in said] == [False, True]


@pytest.mark.parametrize(
    ("days", "order_by", "delivery"), [({"order_days": "Sun"}, 6, 8), ({"delivery_days": "Sat"}, 3, 5)]
)
def test_a_suppliers_only_day_counts_though_the_shop_is_shut_on_it(days, order_by, delivery):
    open_days = [day for day in DAYS if day.weekday() < 5]
    tea = orders({"date": open_days, "Tea": [10] * len(open_days)}, KEEPS | days, Tea={"on_hand": 0})["Tea"]
    assert (tea["order_by"] - TODAY, tea["delivery"] - TODAY) == (timedelta(order_by), timedelta(delivery))
    assert tea["order"] == 50


@pytest.mark.parametrize(("due_in", "order"), [(1, 0), (200, 70 + 90)])
def test_committed_units_do_not_wait_for_a_delivery_that_is_far_off(due_in, order):
    own = {"on_hand": 10, "committed": 100, "on_order": 500, "due": TODAY + timedelta(due_in)}
    assert orders(Tea=own)["Tea"]["order"] == order


def test_a_note_does_not_deny_the_order_of_committed_units():
    found = orders(Tea={"on_hand": 0, "price": 5, "committed": 20}, New={"on_hand": 0, "committed": 12})
    assert (found["Tea"]["order"], "nothing is ordered" in found["Tea"]["note"]) == (20, False)
    assert (found["New"]["order"], "only what is committed" in found["New"]["note"]) == (12, True)


def test_a_suppliers_note_gives_the_true_reason_under_a_budget():
    def note(budget, **terms):
        items = {"Tea": {"supplier": "A", "on_hand": 20, "price": 7} | terms, "Mate": {"on_hand": 4, "price": 900}}
        return suppliers(STEADY, KEEPS | {"budget": budget}, **items)["A"]["note"]

    assert "does not reach to its minimum" in note(390, minimum_value=400)
    assert "earns more elsewhere" in note(410, minimum_value=400)
    assert note(400, order_fee=1, free_from=9000) == "The budget cuts it from 420. It pays the fee of 1."
    cut = summary(STEADY, KEEPS | {"budget": 200, "service_level": "99%"}, Tea={"on_hand": 20}, Mate={"on_hand": 99})
    assert cut["Target"] == "The budget leaves 1 item short of it: Tea."


def test_overstock_counts_what_expires_of_an_ordered_item_and_what_never_sold():
    items = {"Tea": {"on_hand": 80, "expiry": TODAY + timedelta(2)}, "Mate": {"on_hand": 4}, "Lamp": {"on_hand": 100}}
    assert summary(**items)["Overstock"].startswith(f"{6 * (50 + 100)} is in stock")
    assert [row["status"] for row in orders(**items).values()] == ["order", "order", "not planned"]


@pytest.mark.parametrize(
    ("items", "warning"),
    [
        ("item,shelf_life\nTea,3\nMate,7", 'will run out before the next review: "Tea"\n'),
        ("item,like,discontinued\nTea,,yes\nMate\nA,Tea\nB,Tea", 'demand of one discontinued item: "A", "B"'),
    ],
)
def test_an_order_that_may_mislead_is_warned_of(run, items, warning):
    sales = "date,Tea,Mate\n" + "\n".join(f"{day},10,2" for day in DAYS)
    line = "plan sales.csv --items items.csv --price 10 --cost 6 --lead-time 2 --review 7 --csv -"
    assert warning in run(line, sales=sales, items=items).err


def test_the_backtests_fill_rate_is_the_share_of_all_demand():
    options = KEEPS | {"fill_rate": "90%"}
    items = listed({"Tea": {"fill_rate": "80%"}, "Mate": {"fill_rate": "99%"}})
    total = nv.sales_backtest(NOISY, items, None, options)
    assert total.fill_rate == approx(1 - total.missed / 23, abs=0.01)
    assert total.fill_rate[0] < 0.87
