"""The item list beside the sales: the record of each item, and what is said of those that cannot be planned."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from xlnewsvendor.errors import FileError
from xlnewsvendor.findings import Finding, doubt, guess
from xlnewsvendor.planning import checks
from xlnewsvendor.planning.inputs import ITEM_TERMS, SUPPLIER_TERMS
from xlnewsvendor.planning.item import Item, ItemTerms, Supplier
from xlnewsvendor.planning.item_list.cells import Unreadable
from xlnewsvendor.planning.item_list.detection import detect
from xlnewsvendor.planning.item_list.entries import entries_of, filled
from xlnewsvendor.planning.item_list.keeping import ASSUMED_RATE, HOLDING, assumed_to_cost, assumed_to_keep, on_supply
from xlnewsvendor.planning.item_list.matching import side_by_side
from xlnewsvendor.planning.item_list.names import labels
from xlnewsvendor.planning.item_list.rows import Row, read_rows
from xlnewsvendor.planning.options import Options
from xlnewsvendor.planning.timeline import PERIOD_DAYS
from xlnewsvendor.sales import Sales
from xlnewsvendor.tables import Table
from xlnewsvendor.tables.grid import quoted
from xlnewsvendor.tables.reading import Reading
from xlnewsvendor.tables.wording import some

UNSOLD, UNLISTED = "it has no sales", "it is not in the item list"
_OF_SUPPLY = ("on_hand", "maximum", "lead_time", "shelf_life", "review", "delivery_days", "order_days", *HOLDING)
"""If one of these cannot be read, that stops only the order of goods that keep."""
_ASSUMED = {"holding_rate": ASSUMED_RATE}
_SHORTEST_LIFE = 0.8
"""In periods. Goods that last six days can still be ordered by the week."""


@dataclass(frozen=True)
class ItemList:
    items: tuple[Item, ...]
    """In the sequence of the list, and then those that it lacks."""
    reading: Reading | None
    findings: tuple[Finding, ...]
    """With those of the reading."""
    problems: tuple[Finding, ...]
    """Rows that could not be used."""
    assumed_to_keep: Finding | None = None
    """For the top of the summary."""


def items_to_plan(sales: Sales, table: Table | None, options: Options) -> ItemList:
    flags = options.terms_in(sales.period)
    reading, written, findings = None, list[Row](), list[Finding]()
    if table is not None:
        sources, reading = detect(table, sales, options)
        written, findings = read_rows(table, sources, sales, flags.get("pack_size")), [*reading.findings]
    entries, on_entries = entries_of(written, table.place if table else "")
    rows, on_stores = side_by_side(sales, entries)
    is_priced = not options.needs_prices or not checks.lacking_prices(flags)
    if entries and not is_priced and not any(row.is_listed and row.has_demand for row in rows):
        sold, known = ([*map(quoted, names)] for names in (sales.items, [entry.name for entry in entries]))
        raise FileError(f"no item of the sales ({some(sold, 3)}) is in the item list ({some(known, 3)})")

    # An item that the list lacks goes with those that name no supplier.
    unnamed = next((entry.terms for entry in entries if not entry.supplier_key), {})
    for_unlisted = {name: value for name, value in unnamed.items() if name in SUPPLIER_TERMS}
    kept, assumption = (set(), None) if options.until else assumed_to_keep(sales, rows, flags)
    lasting, on_holding = (set(), []) if options.until else assumed_to_cost(sales, rows, flags)
    items, with_holding = [], kept | lasting
    for at, row in enumerate(rows):
        given = filled(row.terms if row.is_listed else for_unlisted, flags, _ASSUMED if at in with_holding else {})
        item, left_out = _item(row, given, sales, options)
        items.append(item if row.is_listed or is_priced else replace(item, problem=UNLISTED))
        findings += left_out
    unlisted = [item for item, row in zip(items, rows, strict=True) if entries and not row.is_listed]
    planned = [item for item in items if not item.problem and not item.terms.discontinued and not options.until]
    findings += [*on_entries, *_on_matching(items, unlisted), *on_stores, *on_holding]
    findings += on_supply(planned, sales.period)
    problems = [doubt(f"{row.where}: it has no item") for row in written if not row.name and not row.is_of_supplier]
    return ItemList(tuple(items), reading, tuple(findings), (*problems, *_on_problems(items)), assumption)


def _item(row: Row, given: Mapping[str, Any], sales: Sales, options: Options) -> tuple[Item, list[Finding]]:
    """With a warning for each input that cannot be read and does not stop its order."""
    unreadable = {name: value.reason for name, value in given.items() if isinstance(value, Unreadable)}
    terms = {name: value for name, value in given.items() if name in ITEM_TERMS and name not in unreadable}
    keeps = checks.keeps(terms) or ("shelf_life" not in terms and not unreadable.keys().isdisjoint(HOLDING))
    optional = {"like", "expiry", *(() if keeps or options.until else _OF_SUPPLY)}
    if terms.get("discontinued"):
        problem, unreadable = "", {}
    elif not row.has_demand:
        problem = unreadable.get("like") or unreadable.get("expected", UNSOLD)
    else:
        stopping = (reason for name, reason in unreadable.items() if name not in optional)
        problem = row.problem or next(stopping, "") or _problem_with(terms, sales, options)
    if terms.get("price") == 0 and not checks.TARGETS.isdisjoint(terms):  # an export's way to give none
        del terms["price"]
    if "holding_rate" in terms and "cost" in terms:
        terms.setdefault("holding", terms["holding_rate"] * terms["cost"] * PERIOD_DAYS.get(sales.period, 1) / 365)
    supplier = Supplier(given.get("supplier", ""), **{name: given[name] for name in SUPPLIER_TERMS if name in given})
    item = Item(row.name, row.store, row.series, ItemTerms(**terms), supplier, row.stock, keeps, problem, row.where)
    left_out = []
    for name, reason in unreadable.items() if not problem else ():
        effect = "that stock was taken not to expire" if name == "expiry" else "the order does not allow for that"
        left_out.append(doubt(f"{row.where}: {reason}; {effect}"))
    return replace(item, like_series=row.like_series, replaces=row.replaces), left_out


def _problem_with(terms: Mapping[str, Any], sales: Sales, options: Options) -> str:
    if problem := checks.out_of_range(terms):
        return problem
    if terms.keys() >= checks.TARGETS:
        return "it has two targets, service_level and fill_rate; give one"
    if terms.get("shelf_life", 1) < _SHORTEST_LIFE and sales.period in PERIOD_DAYS.keys() - {"day"}:
        return f"sales by the {sales.period} are too coarse for its shelf life; export them by the day"
    if not options.needs_prices:
        return ""
    if lacking := checks.lacking_prices(terms):
        return f"{lacking[0]} is blank"
    return checks.unbounded(terms, bool(options.until))


def _on_matching(items: Sequence[Item], unlisted: Sequence[Item]) -> Iterator[Finding]:
    if unlisted and unlisted[0].problem == UNLISTED:
        text = f"not in the item list, and so not planned: {labels(unlisted)}"
        yield doubt(text, checks.to_price(["price", "cost"]), effect="would price them")
    elif unlisted:
        yield guess(f"not in the item list, and so planned by the options, without stock: {labels(unlisted)}")
    heirs = [item for item in items if item.replaces and not item.terms.discontinued and item.terms.expected is None]
    counts = Counter(item.like_series for item in heirs)
    if rivals := [item for item in heirs if counts[item.like_series] > 1]:
        advice = 'a column "expected" gives each its share'
        yield doubt(f"each is given the whole demand of one discontinued item: {labels(rivals)}; {advice}")
    if unsold := [item for item in items if item.problem == UNSOLD]:
        advice = 'a column "like" or "expected" plans a new item'
        yield guess(f"without any sales, and so not planned: {labels(unsold)}; {advice}")


def _on_problems(items: Sequence[Item]) -> Iterator[Finding]:
    for item in items:
        if item.problem not in ("", UNSOLD, UNLISTED, checks.FREE):
            yield doubt(f"{item.where}: {quoted(item.label)} was not planned: {item.problem}")
    if free := [item for item in items if item.problem == checks.FREE]:
        yield doubt(f"not planned, as in the item list {checks.FREE}: {labels(free)}")
