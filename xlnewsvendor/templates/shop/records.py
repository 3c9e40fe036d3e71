"""The lists for look-up and for programs, whose addresses are released: the orders, each item's backtest, the notes."""

from collections.abc import Mapping, Sequence
from typing import Any

from xlnewsvendor.formulas.over_tables import CONTINUED
from xlnewsvendor.templates.formulas import sentence, total
from xlnewsvendor.templates.kit.book import Book
from xlnewsvendor.templates.kit.parts import AS_TYPED, MONEY, QUANTITY, SHARE, TEXT, WHOLE, Input, Live, Result, Value
from xlnewsvendor.templates.kit.sheet import Sheet, count_lines
from xlnewsvendor.templates.shop.alerts import ROW_NOTES
from xlnewsvendor.templates.shop.backtests import earnings
from xlnewsvendor.templates.shop.chart import RECENT_ORDERS, item_picker
from xlnewsvendor.templates.shop.layout import PERIOD, Layout
from xlnewsvendor.templates.shop.named_inputs import NOTE_COLUMN
from xlnewsvendor.templates.shop.sources import Calls, Saved, column_of, label, saved_cell, without_blanks
from xlnewsvendor.templates.template import NO_ANSWER
from xlnewsvendor.templates.wording import input_for

_OPEN_NOTES = 200
_REMARK_WIDTH = 125


def draw_orders(book: Book, source: Calls | Saved, layout: Layout) -> None:
    columns = {
        "item": _item_column(source, "item"),
        "order": column_of("plan", "order", "Order", "units", QUANTITY).but(key=True),
        "forecast": column_of("plan", "forecast", "Forecast", "units"),
        "policy": column_of("plan", "policy", "Policy followed", shown_as=TEXT).but(name="followed"),
        "days": column_of("plan", "days", f"{layout.period.capitalize()}s of history", shown_as=WHOLE),
        "delivery": column_of("plan", "delivery", "On the shelf", shown_as=PERIOD).but(width=18),
        "packs": column_of("plan", "packs", "Packs", shown_as=AS_TYPED).but(width=9),
        "order_cost": column_of("plan", "order_cost", "Cost", shown_as=MONEY),
        "note": column_of("plan", "note", "Note", shown_as=TEXT).but(width=79),
    }
    widths = [layout.name_width, *(part.width for part in list(columns.values())[1:])]
    sheet = Sheet(book, "Orders", widths, band=sum(widths[:7]))
    sheet.title("Every order, with its forecast")
    order = sentence("Order as listed below: {total_units:0} units, which cost {total_cost:2}. ")
    sheet.decision("decision", f'IF(total_units="","{NO_ANSWER}",TRIM({order}&{earnings()}))')
    hint = "The rows follow the item list. Pick an item to chart it."
    sheet.status(hint, "plan_trouble", f"TRIM(plan_warnings&{ROW_NOTES})", lines=4)
    is_saved = isinstance(source, Saved)
    day = f'IFERROR(INDEX({source.column("plan", "date")},1),"")'
    units, cost = (f'IF(COUNT(every_order)=0,"",{total(f"every_{name}+0")})' for name in ("order", "order_cost"))
    sheet.strip(
        [
            Result("day_planned", f"For the {layout.period}", format=layout.day_format, formula=day, key=True),
            Result("total_units", "Units in all", format=WHOLE, formula=units),
            Result("total_cost", "Cost of all orders", format=MONEY, formula=cost),
            _setting(source, "policy", "auto"),
            _setting(source, "alpha", 0.2),
            item_picker("item_to_show"),
        ]
    )
    if isinstance(source, Saved):
        sheet.row -= 1
        sheet.hint(f"The results are saved as values, {source.reason}: run plan again to change them.")
    sheet.corner_chart(RECENT_ORDERS, top := sheet.row, 0)
    _draw_list(sheet, source, "plan", columns, layout.reach())
    source.draw_prices(sheet, top + 1)
    if layout.sizes:
        sheet.put(top + 1, NOTE_COLUMN, Live("every_note"), book.style("plain"))
        sheet.hide_column(NOTE_COLUMN)
    _name_every_row(book, source, [part.name for part in columns.values()])
    book.define_formula("item_choices", "item" if is_saved else "every_item")


def _item_column(source: Calls | Saved, name: str) -> Result:
    """A store's number beside an item, as in `101 (4)`, would else read as a quantity."""
    return Result(name, "Item", "store" if "by" in source.options else "", TEXT, formula="")


def _setting(source: Calls | Saved, name: str, default: Value) -> Input | Result:
    """In a workbook of values, nothing may look as if typing in it would change the orders."""
    value: Any = source.options.get(name, [default])[0]
    part = input_for("HISTORY_PLAN", name, value)
    constant = f'"{value}"' if isinstance(value, str) else str(value)
    return Result(name, part.label, part.unit, part.format, formula=constant) if isinstance(source, Saved) else part


def _draw_list(sheet: Sheet, source: Calls | Saved, table: str, columns: Mapping[str, Result], reach: int) -> None:
    """`columns` are keyed by those of the table's function. The first shows the store beside the item."""
    sheet.freeze_headings(columns=1)
    if isinstance(source, Saved):
        found = source.tables[table]
        items = [
            f"{item} ({store})" if store else item for item, store in zip(found["item"], found["store"], strict=True)
        ]
        rows = zip(items, *(map(saved_cell, found[name]) for name in list(columns)[1:]), strict=True)
        sheet.open_table(list(columns.values()), list(rows), reach)
        return
    formulas = {name: source.column(table, name) for name in (*columns, "store")}
    formulas["item"] = label(formulas["item"], formulas["store"])
    sheet.open_table([part.but(formula=formulas[name]) for name, part in columns.items()], [], reach)


def _name_every_row(book: Book, source: Calls | Saved, names: Sequence[str]) -> None:
    """A column's own name is a plain range, which a list that has grown may go past."""
    for name in names:
        whole = without_blanks(name) if isinstance(source, Saved) else book.names[name][1].spill
        book.define_formula(f"every_{name}", whole)


def draw_order_sheet(book: Book, source: Calls | Saved, layout: Layout) -> None:
    """Every supplier's lines on one list, without prices, for the kitchen or for checking deliveries."""

    def ordered(column: str) -> str:
        return f'IFERROR(FILTER(every_{column},ISNUMBER(every_order)*(every_order>0)),"")'

    units = f'IFERROR(ROUND({ordered("order")},3),"")'
    columns = [
        _item_column(source, "ordered_item").but(formula=ordered("item")),
        Result("ordered_units", "Order", "units", AS_TYPED, formula=units, key=True),
        Result("ordered_packs", "Packs", format=AS_TYPED, formula=ordered("packs")),
        Result("ordered_for", "Needed for", format=PERIOD, formula=ordered("delivery")),
        Result("ordered_tick", "Delivered", format=TEXT, formula=""),
    ]
    sheet = Sheet(book, "Order sheet", (layout.name_width + 14, 12, 10, 20, 14))
    sheet.title("All that is ordered")
    count = "COUNT(ordered_units)"
    listing = f'"Please supply "&{count}&IF({count}=1," line, "," lines, ")&FIXED(total_units,0)&" units in all."'
    wording = f'IF(total_units="","{NO_ANSWER}",IF({count}=0,"Nothing is needed this time.",{listing}))'
    sheet.footnote("order_sheet_in_words", wording, height=22)
    sheet.freeze_headings()
    sheet.open_table(columns, [], layout.reach())


def draw_by_item(book: Book, source: Calls | Saved, layout: Layout) -> None:
    period = layout.period
    scores = {
        "profit": (f"Profit a {period}", "", MONEY),
        "cvar": (f"Profit in the worst {period}s", "", MONEY),
        "in_stock": (f"{period.capitalize()}s in stock", "", SHARE),
        "fill_rate": ("Demand met", "", SHARE),
        "waste": (f"Wasted a {period}", "units"),
        "missed": (f"Missed a {period}", "units"),
        "held": (f"Held a {period}", "units"),
    }
    columns = {
        "item": _item_column(source, "item_name"),
        "policy": Result("item_policy", "Policy", format=TEXT, formula=""),
        **{name: column_of("by_item", name, *shown).but(name=f"item_{name}") for name, shown in scores.items()},
    }
    sheet = Sheet(book, "By item", [layout.name_width, *[14.5] * (len(columns) - 1)])
    sheet.title("What would each policy have earned on each item?")
    sheet.hint(
        "Ours are stock, for goods that keep, and else your policy. The usual rules are reorder_sheet and normal."
    )
    _draw_list(sheet, source, "by_item", columns, layout.reach("by_item"))


def draw_treatment(book: Book, source: Calls | Saved, remarks: Sequence[tuple[str, str]]) -> None:
    sheet = Sheet(book, "Treatment", (24, _REMARK_WIDTH))
    sheet.title("How were my tables read?")
    sheet.freeze(sheet.row)
    subject = Result("subject", "Subject", format=TEXT, formula="")
    remark = Result("remark", "What was done", format=TEXT, formula="")
    if remarks:
        columns = [subject.but(name="file_subject"), remark.but(name="file_remark", label="When plan read the files")]
        sheet.table(columns, remarks, len(remarks), lines=_lines_for(remarks))
        sheet.gap(15)
    rows: list[Sequence[Value]] = []
    if isinstance(source, Saved):
        rows = list(zip(*source.tables["notes"].values(), strict=True))
    else:
        goes_on = f'LEFT(notes_table,{len(CONTINUED)})="{CONTINUED}"'
        colon = f'FIND(": ",IF({goes_on},"",notes_table)&": ")'  # so that no emoji of a user's is counted
        subject = subject.but(formula=f'IF(has_plan,IF({goes_on},"",LEFT(notes_table,{colon}-1)),"No plan")')
        remark = remark.but(formula=f"IF(has_plan,IF({goes_on},notes_table,MID(notes_table,{colon}+2,999)),why_not)")
    sheet.open_table([subject, remark], rows, len(rows) or _OPEN_NOTES, lines=_lines_for(rows))
    _name_every_row(book, source, ["subject", "remark"])


def _lines_for(notes: Sequence[Sequence[Value]]) -> int:
    """Two hold any cell of SALES_NOTES."""
    return max([2, *(count_lines(str(text), _REMARK_WIDTH + 10) for _, text in notes)])
