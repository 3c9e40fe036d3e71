"""What targets aim at, and what they then miss, where the forecast is right and where it is not."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tests.models.stock.shops import TERMS, known_shop, outlook, poisson, shelves
from xlnewsvendor.models.stock import Outlook, advise, replay
from xlnewsvendor.models.stock.calibration import calibrate

LEAD, REVIEW, START = 2, 4, 200
UNPRICED = TERMS._replace(price=0, lead_time=LEAD, review=REVIEW)
KINDS = ["service_level", "fill_rate"]


def shop(rates, scatter=1.0, seed=0):
    """Its forecast has `scatter` times the true sd."""
    past = known_shop(rates, UNPRICED, 364, before=START, seed=seed)
    return past._replace(outlooks=past.outlooks._replace(sd=scatter * past.outlooks.sd))


def learnt(past, kind="service_level"):
    at_reviews = Outlook(*(each[:, ::REVIEW] for each in past.outlooks[:3]), past.outlooks.whole)
    return calibrate(at_reviews, past.sales, START, LEAD, REVIEW, 364, kind == "fill_rate")


def misses(past, kind, target, calibration=None, rows=slice(None)):
    """Over those that the target allows."""
    past = past._replace(terms=past.terms._replace(**{kind: target}))
    if calibration:
        aims = calibration.aim(target)[np.arange(past.origins) // REVIEW]
        past = past._replace(aims=np.tile(aims, (len(past.sales), 1)))
    record = replay(past.take(rows))
    lost_share = np.nansum(record.lost) / np.nansum(record.lost + record.sold)
    return (np.nanmean(record.cycle_short) if kind == "service_level" else lost_share) / (1 - target)


@pytest.mark.parametrize(("kind", "target"), [("service_level", 0.95), ("fill_rate", 0.99)])
def test_a_forecast_that_is_too_sure_or_too_unsure_still_meets_the_target(kind, target):
    too_sure, too_unsure = shop([30] * 30, scatter=0.6), shop([30] * 30, scatter=1.3)
    assert misses(too_sure, kind, target) > 2
    assert 0.7 < misses(too_sure, kind, target, learnt(too_sure, kind)) < 1.2
    assert misses(too_unsure, kind, target) < 0.45 < misses(too_unsure, kind, target, learnt(too_unsure, kind)) < 1


@pytest.mark.parametrize("kind", KINDS)
def test_a_true_forecast_keeps_its_aim_near_the_target(kind):
    assert learnt(shop([30] * 40), kind).aim(0.95)[-40:] == pytest.approx(0.955, abs=0.015)


def test_slow_movers_that_seldom_miss_do_not_use_up_the_safety_stock_of_the_others():
    past = shop([0.002] * 90 + [30] * 10)
    assert misses(past, "service_level", 0.9) < 0.3
    assert misses(past, "service_level", 0.9, learnt(past), slice(90, None)) < 1.25


def test_an_aim_rests_on_earlier_sales_alone():
    past = shop([5, 30])
    later = past._replace(sales=past.sales * np.where(np.arange(START + 364) < START + 50 * REVIEW, 1, 3))
    before, after = (learnt(each).aim(0.95) for each in (past, later))
    assert before[:51].tolist() == after[:51].tolist()
    assert after[55] > 0.99 > before[55]


@settings(max_examples=8)
@given(st.integers(0, 1000), st.floats(0.3, 3), st.sampled_from(KINDS))
def test_a_higher_target_always_aims_higher(seed, scatter, kind):
    calibration = learnt(shop([0.1, 2, 40], scatter, seed), kind)
    targets = [0.01, 0.5, 0.75, 0.8, 0.9, 0.94, 0.95, 0.96, 0.98, 0.99, 0.998, 0.99999]
    aims = np.array([calibration.aim(target) for target in targets])
    assert np.all(np.diff(aims, axis=0) >= -1e-12)
    assert 0 < aims.min() < aims.max() < 1


@pytest.mark.parametrize("target", [0.9, 0.99, 0.999])
def test_a_target_on_lumpy_sales_is_the_quantile_of_their_total(target):
    mean, variance = 10 * 21, 21 * 50**2 + (0.4 * 10 * 21) ** 2
    terms = UNPRICED._replace(lead_time=0, review=21, service_level=target)
    order = advise(outlook([[10] * 21], sd=50, drift=0.4), shelves([0]), terms).order
    assert order == pytest.approx(stats.gamma.ppf(target, mean**2 / variance, scale=variance / mean), rel=0.02)


@settings(max_examples=10)
@given(st.floats(0.2, 30), st.integers(0, 12), st.sampled_from([3, 15, 60]), st.sampled_from(KINDS))
def test_with_a_fee_a_higher_target_never_orders_less(rate, days_in_stock, fee, kind):
    rates = np.array([rate, 4, 0.3])
    terms = TERMS._replace(price=0, holding=0.02, order_fee=fee, longest_cover=91)
    orders = [
        advise(poisson(rates), shelves(np.round(days_in_stock * rates)), terms._replace(**{kind: target})).order
        for target in (0.6, 0.8, 0.9, 0.95, 0.98, 0.995, 0.9999)
    ]
    assert np.all(np.diff(orders, axis=0) >= 0)


def test_a_fee_does_not_hold_an_order_back_until_the_target_is_broken():
    terms = TERMS._replace(price=0, holding=0.01, order_fee=3, longest_cover=91)
    past = known_shop([0.03] * 20 + [0.5] * 4, terms, 364)
    assert misses(past, "service_level", 0.9) < 1.2
