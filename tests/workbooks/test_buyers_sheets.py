"""What a buyer reads in the shop's workbook, against the command's own lists."""

import csv
import re
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from tests.workbooks.conftest import ROOT
from tests.workbooks.test_shop import Reopened, is_live, remember_what_plan_calculates  # noqa: F401
from xlnewsvendor.planning import demand
from xlnewsvendor.recalc import recalculate

FIRST_DAY, DAYS = date(2024, 1, 1), 56
MEANS = {"Bread": 20, "Milk": 9, "Flour": 6, "Tea": 3, "Salt": 1, "Lamp": 0.2}
SOLD = np.random.default_rng(5).poisson(list(MEANS.values()), (DAYS, len(MEANS)))
SALES = f"date,{','.join(MEANS)}\n" + "".join(
    f"{FIRST_DAY + timedelta(day)},{','.join(map(str, row))}\n" for day, row in enumerate(SOLD)
)
ODD_NAME = "=A1 & [Sons]: 'best' */?"
ITEMS = f"""item,supplier,price,cost,shelf_life,lead_time,on_hand,pack_size,order_fee
Bread,,3,1,1,0,,,
Milk,007,2,1,20,2,24,6,
Flour,{ODD_NAME},5,2,300,4,2,,3
Tea,{ODD_NAME},9,4,300,4,14,,3
Salt,007,2,1,900,2,60,,
Lamp,Idle,40,20,900,2,200,,
"""
PLAN = "plan sales.csv --items items.csv -o out.xlsx --orders-csv lines.csv"


def planned(run):
    """The workbook, and the command's lines by item."""
    run(PLAN, sales=SALES, items=ITEMS)
    with Path("lines.csv").open(encoding="utf-8-sig") as file:
        return Reopened(), {row["item"]: row for row in csv.DictReader(file)}


def test_each_view_has_the_commands_lines(run, is_live):  # noqa: F811
    book, lines = planned(run)
    cost = {item: float(row["order_cost"]) for item, row in lines.items()}
    by_supplier = {"007": cost["Milk"], ODD_NAME: cost["Flour"] + cost["Tea"], "No supplier named": cost["Bread"]}
    assert book.is_live == is_live
    assert book["to_order_in_words"] == [
        f"Order 4 items from 3 suppliers, for {sum(cost.values()):,.2f} and 3.00 in fees. 1 item is urgent."
    ]
    assert dict(zip(book["front_supplier_name"][:4], book["front_cost"], strict=False)) == by_supplier | {"Idle": 0}
    assert book["front_supplier_name"][3] == "Idle"
    assert book["front_what"][5:11] == [
        "Items that matter most",
        "Flour",
        *sorted(["Bread", "Milk", "Tea"], key=cost.get, reverse=True),
        None,
    ]

    assert (book["list_label"][0], book["list_status"][0]) == ("Flour", "urgent")
    for column in ("order", "demand", "safety_stock", "on_hand"):
        shown = dict(zip(book["list_label"], book[f"list_{column}"], strict=True))
        assert shown == approx({item: float(row[column]) for item, row in lines.items()})

    sent = {book[f"{one}_title"][0]: book.filled(f"{one}_label") for one in ("send", "send_2", "send_3")}
    assert sent == {"Order to 007": ["Milk"], f"Order to {ODD_NAME}": ["Flour", "Tea"], "Order": ["Bread"]}
    assert sum(book[f"{one}_whole_order_cost"][0] for one in ("send", "send_2", "send_3")) == approx(sum(cost.values()))
    assert not any(re.search(r"[\[\]:*?/\\']", name) for name in book.book.sheetnames)

    assert (book.filled("overstock_label"), book.filled("overstock_stock_value")) == (["Lamp"], [4000])
    assert book["overstock_excess_value"][0] == approx(20 * (200 - 183 * SOLD[:, -1].mean()), rel=0.15)

    profit = dict(zip(book["rule_label"], book["rule_profit"], strict=True))
    assert list(profit)[:3] == ["These orders", "Tuned rule", "Usual rule"]
    assert [profit["These orders"], profit["Usual rule"]] == book["stock_profit"]
    assert book["rule_gain"][3] == approx(book["your_gain"][0])
    assert f" to {FIRST_DAY + timedelta(DAYS - 1)}" in book["backtest_dates"][0]
    assert any('on_hand = "on_hand"' in remark for remark in book.filled("remark"))

    picked = Reopened(
        {"supplier_to_list": "007", "status_to_list": "order", "send_supplier": "Idle", "item_to_chart": "Milk"}
    )
    assert (picked.filled("list_label"), picked.filled("send_label")) == (["Milk"], [])
    assert picked["send_in_words"] == ["Nothing is to be ordered from this supplier today."]
    assert list(dict(zip(picked["line_sales_date"], picked["line_sales"], strict=True)).values()) in (
        SOLD[-26:, 1].tolist(),
        SOLD[:, 1].reshape(-1, 7).sum(axis=1).tolist(),
    )
    stock, milk = dict(zip(picked["line_stock_date"], picked["line_stock"], strict=True)), lines["Milk"]
    last_day = (date.fromisoformat(milk["covers_until"]) - date(1899, 12, 30)).days
    assert stock[last_day + 1] == approx(24 + float(milk["order"]) - float(milk["demand"]), abs=0.01)


def test_the_workbook_shares_the_commands_forecast(run, monkeypatch):
    calls, forecast_shop = [], demand.forecast_shop
    monkeypatch.setattr(
        demand, "forecast_shop", lambda *given, **named: calls.append(1) or forecast_shop(*given, **named)
    )
    run("plan sales.csv --price 9 --cost 4 -o out.xlsx", sales=SALES.replace("2024", "2028"))
    assert (len(calls), Reopened().is_live) == (1, True)


@pytest.fixture(scope="module")
def example():
    return Reopened({}, ROOT / "workbooks/shop.xlsx")


def test_the_example_has_two_suppliers_both_kinds_of_goods_and_no_warning(example):
    assert example["to_order_status"][0].startswith("Replace the tables")
    assert " from 2 suppliers" in example["to_order_in_words"][0]
    assert example.filled("followed").count("stock") == 5
    assert example.filled("overstock_label") == ["Snow shovel"]


def test_the_first_screen_has_no_jargon(example):
    assert not re.search("(?i)policy|alpha|period", str(list(example.book.active.values)))


def test_the_chart_sets_the_sales_of_52_weeks_before_beside_each_week(example):
    sold = {day: units for day, item, units in example.book["Sales"].values if item == "Potting compost"}
    serials = {(day.date() - date(1899, 12, 30)).days + 364: units for day, units in sold.items()}
    shown = dict(zip(example["line_last_year_date"], example["line_last_year"], strict=True))
    assert len(shown) >= 22
    assert shown.items() <= serials.items()


def test_a_shop_of_one_item_has_every_view(run, is_live):  # noqa: F811
    sales = "".join(",".join(line.split(",")[:2]) + "\n" for line in SALES.splitlines())
    [order] = run("plan sales.csv --cost 4 --service-level 95% --lead-time 3 -o out.xlsx --csv -", sales=sales).orders
    book = Reopened()
    assert book.filled("front_units") == [order, "Units", order]
    assert book["list_order"] == book["send_order"] == book["charted_order"] == [order]
    assert max(book["line_stock"]) > 0
    assert book["backtest_in_words"][0].startswith(f"Such orders would have met {book['rule_fill_rate'][0]:.1%} ")


def test_the_first_screen_points_to_the_orders_for_later_days(example):
    assert "Orders and Order sheet" not in example["to_order_summary"][0]
    later = recalculate((ROOT / "workbooks/shop.xlsx").read_bytes(), {"option_days": 2})
    assert "Orders and Order sheet" in later.read("to_order_summary")[0][0]


def test_the_first_screen_counts_what_is_not_planned_and_overstock_has_what_will_expire(run):
    soon = FIRST_DAY + timedelta(DAYS + 1)
    items = f"item,price,cost,lead_time,on_hand,expiry\nFlour,5,2,4,100,{soon}\nTea,9,4,4,14,\nNew,9,4,4,0,"
    run("plan sales.csv --items items.csv -o out.xlsx", sales=SALES, items=items)
    book = Reopened()
    assert book["to_order_in_words"][0].endswith(" 5 could not be planned.")
    assert (book.filled("overstock_label"), book.filled("overstock_status")) == (["Flour"], ["urgent"])
