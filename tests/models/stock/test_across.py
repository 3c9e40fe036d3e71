"""The step across items, against an exhaustive search, and in today's advice."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.models.stock.shops import NO, TERMS, outlook, poisson, shelves
from xlnewsvendor.models.stock import Curves, Decision, across_items, advise, within_budget


def random_case(seed, items, sizes):
    """Two suppliers with charges, and one without."""
    random = np.random.default_rng(seed)
    cost, pack, supplier = (
        random.integers(1, 30, items) / 2,
        random.choice([1, 1, 3], items),
        random.integers(0, 3, items),
    )
    slopes = -np.sort(-random.normal(0.1, 0.4, (items, sizes - 1))) * (cost * pack)[:, None]
    curves = Curves(np.outer(pack, np.arange(sizes)) * 1.0, np.column_stack([0 * cost, slopes.cumsum(axis=1)]))
    scale = items * sizes * 1.5
    minimum, fee, free_from = (random.random((3, 3)) * (random.random((3, 3)) < 0.7) * [1, 1, 0])[:, supplier]
    terms = TERMS._replace(cost=cost, pack_size=pack, supplier=supplier, minimum=random.choice([0, 0, 2], items))
    terms = terms._replace(minimum_value=scale * minimum, order_fee=0.2 * scale * fee, free_from=2 * scale * free_from)
    return curves, terms.spread(items)


def outcome(orders, curves, terms):
    """Of `orders[..., item]`: the gain after fees, -inf if it breaks a limit, and the money spent."""
    gain = sum(np.interp(orders[..., at], *each) for at, each in enumerate(zip(*curves, strict=True)))
    spent, breaks = (
        orders @ terms.cost,
        np.any((orders > 0) & (orders < terms.minimum) | (orders % terms.pack_size > 0), -1),
    )
    for supplier in set(terms.supplier):
        at = np.argmax(terms.supplier == supplier)
        value = orders @ (terms.cost * (terms.supplier == supplier))
        fee = terms.order_fee[at] * (value > 0) * (value < (terms.free_from[at] or np.inf))
        gain, spent, breaks = gain - fee, spent + fee, breaks | (value > 0) & (value < terms.minimum_value[at])
    return np.where(breaks, -np.inf, gain), spent


@pytest.mark.parametrize("seed", range(40))
def test_it_matches_an_exhaustive_search(seed):
    curves, terms = random_case(seed, items=5, sizes=6)
    gains, spent = outcome(np.array(list(itertools.product(*curves.quantity))), curves, terms)
    for budget in (np.inf, *spent[gains.argmax()] * np.array([0.9, 0.6, 0.3, 0])):
        placed = across_items(curves, terms, budget)
        gain, paid = outcome(placed.order, curves, terms)
        assert paid <= budget
        assert paid == pytest.approx(placed.order @ terms.cost + placed.fee.sum())
        assert gain == pytest.approx(gains[spent <= budget].max())


@settings(max_examples=6)
@given(st.integers(0, 1000))
def test_no_budget_is_exceeded_no_minimum_broken_and_a_larger_budget_never_earns_less(seed):
    curves, terms = random_case(seed, items=40, sizes=12)
    budgets = outcome(across_items(curves, terms).order, curves, terms)[1] * np.linspace(0, 1.1, 9)
    gains, spent = outcome(np.array([across_items(curves, terms, budget).order for budget in budgets]), curves, terms)
    assert np.all(spent <= budgets + 1e-9)
    assert gains[0] == 0
    assert np.all(np.diff(gains) >= 0)


SUPPLIER = TERMS._replace(holding=0.01, longest_cover=91)


def test_a_fee_makes_the_order_cover_the_economic_interval():
    advice = advise(outlook([[10] * 99] * 2), shelves([20, 20]), SUPPLIER._replace(order_fee=44.1))
    assert advice.covers_until - advice.delivery == pytest.approx(np.sqrt(2 * 44.1 / (0.01 * 20)))
    assert advice.order == pytest.approx(210)
    assert (advice.decision[0], advice.fee.sum()) == (Decision.PAYS_FEE, pytest.approx(44.1))


def test_an_order_waits_while_stock_lasts_though_one_slow_item_has_run_out():
    advice = advise(poisson([10, 10, 0.05]), shelves([200, 200, 0]), SUPPLIER._replace(order_fee=40))
    assert (advice.order.tolist(), advice.decision[0]) == ([0, 0, 0], Decision.WAITS)
    assert advice.wanted[2] > 0
    assert advice.waiting_cost.sum() == pytest.approx(4 * 0.05, rel=0.3)
    assert 10 <= advice.waits_for[0] <= 20


def test_it_is_filled_with_what_is_needed_soonest():
    terms = SUPPLIER._replace(minimum_value=6 * 130, review=7, longest_cover=7)
    advice = advise(outlook([[10] * 40] * 3), shelves([20, 110, 300]), terms)
    assert advice.wanted == pytest.approx([70, 0, 0])
    assert advice.order == pytest.approx([110, 20, 0], abs=5)
    assert advice.order.sum() == pytest.approx(130, abs=0.1)
    assert advice.decision[0] == Decision.FILLED_TO_MINIMUM
    assert advice.fill_cost.sum() == pytest.approx(0.01 * (60 * 7 + 40 * 2 + 20 * 3), rel=0.1)


@pytest.mark.parametrize(("life", "decision"), [(NO, Decision.FILLED_TO_FREE), (7, Decision.PAYS_FEE)])
def test_it_is_filled_to_free_freight_only_where_that_is_cheaper(life, decision):
    terms = SUPPLIER._replace(order_fee=10, free_from=600, review=7, shelf_life=life, longest_cover=7)
    advice = advise(outlook([[10] * 40], whole=True), shelves([0]), terms)
    assert (advice.order, advice.decision) == (100 if np.isnan(life) else 70, decision)


def test_a_minimum_of_many_years_of_sales_is_not_bought():
    advice = advise(poisson([0.1]), shelves([0]), SUPPLIER._replace(minimum_value=5000))
    assert (advice.order, advice.decision) == (0, Decision.BELOW_MINIMUM)


def test_owed_units_do_not_wait_and_come_first_in_a_budget():
    terms = SUPPLIER._replace(order_fee=40, committed=np.array([0, 0, 3]), price=np.array([30, 30, 7]))
    assert advise(poisson([10, 10, 0.05]), shelves([200, 200, 0]), terms).order[2] >= 3
    cut = within_budget(advise(poisson([10, 10, 0.05]), shelves([0, 0, 0]), terms), terms, 100)
    assert (cut.order[2], cut.order.sum()) == (3, 10)


def test_a_budget_goes_where_it_earns_most_and_is_used_up():
    terms = TERMS._replace(price=np.array([7, 20]), review=7)
    advice = advise(poisson([500, 500]), shelves([0, 0]), terms)
    assert within_budget(advice, terms, 1e6).order.tolist() == advice.order.tolist()
    assert within_budget(advice, terms, 6 * 1234).order == pytest.approx([0, 1234], abs=4)


def test_a_budget_below_the_minimum_buys_nothing_there():
    terms = SUPPLIER._replace(minimum_value=np.array([500, NO]), supplier=np.array([1, 2]))
    cut = within_budget(advise(poisson([10, 10]), shelves([0, 0]), terms), terms, 300)
    assert (cut.order[0], cut.decision[0]) == (0, Decision.NO_BUDGET)
    assert cut.order[1] == cut.wanted[1] > 0


def test_a_budget_covers_every_item_for_a_while_before_it_stocks_one_for_weeks():
    terms = SUPPLIER._replace(price=np.array([30, 9]), order_fee=78.4, review=7)
    advice = advise(outlook([[10] * 99] * 2), shelves([20, 20]), terms)
    assert advice.order == pytest.approx([280, 280])
    assert within_budget(advice, terms, 78.4 + 6 * 200).order == pytest.approx([100, 100], abs=15)
