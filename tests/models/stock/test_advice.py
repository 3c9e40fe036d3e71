"""Today's orders from a forecast."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import xlnewsvendor as nv
from tests.models.stock.shops import NO, TERMS, outlook, poisson, shelves, stock, weekdays
from xlnewsvendor.models.stock import Advice, Lots, Outlook, advise, batches, periods_needed


def test_a_weekend_in_the_lead_time_and_a_promotion_in_the_review_both_count():
    advice = advise(outlook([10, 40, 0, 10, 70, 10]), stock([50], [15]), TERMS._replace(lead_time=3, review=2))
    assert advice.stock_on_arrival == pytest.approx(50 + 15 - 50)
    assert advice.order == pytest.approx(80 - 15)
    assert advice.run_out_chance == 0
    assert np.isnan(advice.run_out_period)


def test_it_says_when_stock_runs_out_and_what_expires():
    short = advise(outlook([10] * 5), stock([25]), TERMS._replace(lead_time=4))
    assert np.ravel(short[:7]).tolist() == pytest.approx([10, 10, 0, 1, 2.5, 15, 0])
    old = advise(outlook([10] * 5), stock([12, 0, 30]), TERMS._replace(lead_time=2, shelf_life=3))
    assert (old.expiring, old.order) == pytest.approx((20, 8))


def test_a_late_delivery_covers_only_the_periods_after_it():
    terms = TERMS._replace(lead_time=1, review=4)
    assert advise(outlook([10] * 5), stock([0], [0, 0, 500]), terms).order == pytest.approx(20)


@pytest.mark.parametrize(("mean", "sd", "distribution"), [(200, 70, "gamma"), (12, 5, "negbin")])
@pytest.mark.parametrize("life", [NO, 1, 4, 60])
def test_a_flat_forecast_gives_the_order_of_stock_q(mean, sd, distribution, life):
    terms = TERMS._replace(shelf_life=life, lead_time=3)
    flat = outlook([mean] * periods_needed(terms), sd, whole=distribution == "negbin")
    order = advise(flat, stock([mean], [mean, 2 * mean]), terms).order
    life = None if np.isnan(life) else life
    steady = nv.stock_q(mean, sd, 10, 6, 0.1, 3, mean, [[mean, 2 * mean]], life, distribution=distribution)
    assert order == pytest.approx(steady, abs=max(0.08 * sd, 1))


def test_a_series_is_advised_alike_alone_and_among_others():
    random = np.random.default_rng(0)
    mean = random.gamma(0.7, 15, (9, 20))
    many = Outlook(mean, 1.3 * np.sqrt(mean), 0.2 + 0 * mean, np.arange(9) % 2 == 0)
    held = stock(random.poisson(5, (9, 2)), random.poisson(5, (9, 3)))
    terms = TERMS._replace(lead_time=np.arange(9) % 3, shelf_life=np.repeat([NO, 3, 40], 3))
    terms = terms._replace(order_fee=np.array([0, 5, 5, 0, 0, 0, 0, 0, 5]), fill_rate=np.resize([NO, NO, NO, 0.9], 9))
    terms = terms._replace(longest_cover=10).spread(9)
    parts = batches(terms, 1)
    assert sorted(map(list, parts)) == [[0], [1, 2, 8], [3], [4], [5], [6], [7]]
    apart = Advice.joined([advise(many.take(rows), held.take(rows), terms.take(rows)) for rows in parts])
    for one, other in zip(apart, advise(many, held, terms).take(np.concatenate(parts)), strict=True):
        assert one == pytest.approx(other, nan_ok=True)


def test_a_lot_with_its_own_date_is_sold_first_and_the_rest_of_it_expires():
    lots = Lots(np.array([[50.0, 15]]), np.zeros((1, 2)), np.array([[3, NO]]))
    advice = advise(outlook([10] * 9), lots, TERMS._replace(review=7))
    assert (advice.order, advice.expiring, advice.expired_before) == pytest.approx((90 - 30 - 15, 20, 20))
    assert advice.lasts == pytest.approx(4.5)
    far = advise(outlook([10] * 9), lots._replace(units=np.array([[700.0, 0]]), expires=np.array([[60, NO]])), TERMS)
    assert far.expiring == pytest.approx(100)


def test_committed_units_come_off_the_stock_and_the_rest_is_ordered_in_full():
    terms = TERMS._replace(committed=np.array([30, 62, 62, 62]), pack_size=5, discontinued=np.array([0, 0, 0, 1]))
    terms = terms._replace(price=np.array([10, 10, 5, 10]), review=3)
    advice = advise(outlook([[10] * 5] * 4), shelves([50] * 4), terms)
    assert advice.owed.tolist() == [0, 12, 12, 12]
    assert advice.order.tolist() == [30, 45, 15, 0]


def test_the_working_adds_up_to_the_order():
    terms = TERMS._replace(review=5, shelf_life=np.array([NO, 6, NO, NO]), committed=np.array([0, 0, 70, 0]))
    advice = advise(poisson([12] * 4), stock([[10, 0], [5, 60], [30, 0], [900, 0]], [20]), terms)
    need = advice.demand + advice.safety_stock - advice.available - advice.lost_before + advice.expired_before
    assert need[:3] == pytest.approx(advice.ideal[:3])
    assert advice.demand == pytest.approx(84)
    assert advice.available.tolist() == [30, 85, -20, 920]
    assert advice.order[3] == 0
    assert 5 < advice.safety_stock[3] < 15  # what the item would want, and not its glut


@pytest.mark.parametrize("rate", [0.3, 4, 60])
@pytest.mark.parametrize("target", [0.78, 0.95, 0.99])
def test_a_target_gives_the_least_order_that_meets_it_without_a_price(rate, target):
    terms, demand = TERMS._replace(price=0, lead_time=0, review=4), stats.poisson(4 * rate)
    by_service = advise(poisson([rate]), stock([1]), terms._replace(service_level=target)).order
    assert by_service == pytest.approx(max(demand.ppf(target) - 1, 0), rel=0.005)
    levels = np.arange(1, 400)
    met = np.cumsum(demand.sf(levels - 1)) / demand.mean()
    by_fill = advise(poisson([rate]), stock([1]), terms._replace(fill_rate=target)).order
    assert by_fill == pytest.approx(levels[np.argmax(met >= target)] - 1, rel=0.005)


@settings(max_examples=15)
@given(st.floats(0.05, 90), st.integers(0, 60), st.sampled_from([NO, 6]), st.sampled_from([NO, 4]), st.booleans())
def test_a_higher_target_never_orders_less(rate, on_hand, pack, life, is_fill_rate):
    targets = {"fill_rate" if is_fill_rate else "service_level": np.array([0.3, 0.8, 0.9, 0.95, 0.99, 0.999])}
    terms = TERMS._replace(pack_size=pack, shelf_life=life, review=3, **targets)
    advice = advise(poisson([rate] * 6), shelves([on_hand] * 6), terms)
    assert np.all(np.diff(advice.order) >= 0)
    assert np.all(advice.order >= advice.ideal)


def test_a_target_s_cost_is_the_newsvendor_s_profit_that_it_gives_up():
    terms = TERMS._replace(lead_time=0, shelf_life=1, holding=0, service_level=0.99)
    advice = advise(poisson([9]), stock([0]), terms)
    profit = 10 * np.cumsum(stats.poisson(9).sf(np.arange(30))) - 6 * np.arange(1, 31)
    assert (advice.order, advice.most_profitable) == (17, profit.argmax() + 1)
    assert advice.target_cost == pytest.approx(profit.max() - profit[16], rel=0.02)


@pytest.mark.parametrize(
    ("ordering", "delivery", "lead", "review", "expected"),
    [
        (range(7), [1, 4], 1, 1, (0, 1, 4)),
        (range(7), [1, 4], 2, 1, (2, 4, 8)),  # Friday's delivery lasts over the weekend
        (range(7), [1, 4], 1, 7, (0, 1, 8)),
        ([2], range(7), 3, 1, (2, 5, 12)),
        ([0, 3], [4], 2, 1, (0, 4, 11)),  # Thursday's order is too late for Friday
    ],
)
def test_weekdays_set_the_delivery_and_the_cover(ordering, delivery, lead, review, expected):
    terms = TERMS._replace(lead_time=lead, review=review)
    advice = advise(outlook([10] * 14), stock([0]), terms, weekdays(ordering, delivery))
    assert (advice.order_by, advice.delivery, advice.covers_until) == expected
    assert advice.order == pytest.approx(10 * (expected[2] - expected[1]))


def test_three_days_of_monthly_sales_are_a_tenth_of_a_month():
    days = 12 / 365.25
    advice = advise(outlook([300] * 7), stock([100]), TERMS._replace(lead_time=3 * days))
    assert advice.order == pytest.approx(330 - 100, abs=1)
    assert (advice.delivery, advice.covers_until) == pytest.approx((3 * days, 1 + 3 * days))
    weekly = advise(outlook([300] * 7), stock([150]), TERMS._replace(lead_time=14 * days, review=7 * days))
    assert weekly.order == pytest.approx(300 * 21 * days - 150, abs=3)


def test_a_delivery_early_in_the_month_serves_that_month():
    lots = Lots(np.array([[30.0, 400]]), np.array([[0, 0.1]]), np.full((1, 2), NO))
    assert advise(outlook([300] * 7), lots, TERMS._replace(lead_time=1)).order == pytest.approx(600 - 430)
