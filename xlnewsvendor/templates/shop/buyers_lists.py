"""The lists that a buyer works from: every item with its working, a supplier's order, and the overstock."""

import re
from collections.abc import Iterable, Sequence

from xlsxwriter.utility import xl_rowcol_to_cell

from xlnewsvendor.formulas.declaration import Argument, Kind
from xlnewsvendor.planning.orders import Status
from xlnewsvendor.templates.formulas import listed, sentence
from xlnewsvendor.templates.kit.book import Book
from xlnewsvendor.templates.kit.parts import MONEY, QUANTITY, TEXT, UNITS, WHOLE, Highlight, Input, Result
from xlnewsvendor.templates.kit.sheet import Sheet
from xlnewsvendor.templates.kit.styles import URGENT
from xlnewsvendor.templates.shop.layout import Layout
from xlnewsvendor.templates.shop.sources import column_of, first_row
from xlnewsvendor.templates.template import NO_ANSWER

_STATUSES = tuple(status.value for status in Status)
_LONGEST_SHEET_NAME = 31
_DAYS = '[>=1000]"1,000+";0'


def _supplier_picker(name: str, help_text: str, value: str = "") -> Input:
    argument = Argument(help_text, Kind.LABEL, optional=True)
    return Input(name, "Supplier", format=TEXT, argument=argument, value=value, choices="supplier_choices")


def _picked(table: str, rows: str, columns: Iterable[Result], prefix: str) -> list[Result]:
    """These rows of the table's columns, under names of their own. Without rows, each is blank."""
    return [
        part.but(name=f"{prefix}_{part.name}", formula=f'IFERROR(INDEX({table}_{part.name},{rows}),"")')
        for part in columns
    ]


def _sorted_lines(wanted: str, key: str) -> str:
    return f"FILTER(SORTBY(SEQUENCE(ROWS(lines_item)),{key}),SORTBY({wanted},{key}))"


def draw_list(book: Book, layout: Layout) -> None:
    def column(name: str, label: str, shown_as: str, width: float = 10, unit: str = "") -> Result:
        return column_of("lines", name, label, unit, shown_as).but(width=width)

    columns = [
        Result("label", "Item", format=TEXT, width=layout.name_width, formula=""),
        column("supplier", "Supplier", TEXT, 16),
        column("status", "Status", TEXT, 14),
        column("order", "Order", QUANTITY, unit="units").but(key=True),
        column("packs", "Packs", QUANTITY, 8),
        column("order_cost", "Cost", MONEY, 11),
        column("demand", "Expected sales", UNITS),
        column("safety_stock", "Plus safety stock", UNITS),
        column("on_hand", "Less on hand", QUANTITY),
        column("on_order", "Less on order", QUANTITY),
        column("delivery", "Delivery", layout.day_format, 16),
        column("covers_until", "To last until", layout.day_format, 16),
        column("last_year", "Same days last year", WHOLE),
        column("cover", "Stock lasts", _DAYS, unit="days"),
        column("note", "Note", TEXT, 100).but(is_small_print=True),
    ]
    sheet = Sheet(book, "List", [part.width for part in columns])
    sheet.title("How was each order worked out?")
    sheet.hint(
        "An order is the sales expected from today to the day that it must last until, plus safety stock, less the "
        "stock on hand and on order. The note gives anything else."
    )
    status = Argument(
        "Show only the items with this status. Blank shows all.", Kind.WORD, optional=True, words=_STATUSES
    )
    sheet.strip(
        [
            _supplier_picker("supplier_to_list", "Show only this supplier's items. Blank shows all.").but(
                label="Only this supplier"
            ),
            Input("status_to_list", "Only this status", format=TEXT, argument=status),
        ]
    )
    wanted = (
        '((supplier_to_list="")+(lines_supplier_label=supplier_to_list&""))'
        '*((status_to_list="")+(lines_status=status_to_list))'
    )
    rank = f"IFERROR(MATCH(lines_status,{listed(_STATUSES)},0),0)"
    book.define_formula("listed_rows", _sorted_lines(wanted, rank))
    urgent = f'{xl_rowcol_to_cell(sheet.row + 1, 2, col_abs=True)}="{Status.URGENT}"'
    sheet.freeze_headings(columns=1)
    highlights = [Highlight(urgent, URGENT, columns=(0, 2))]
    parts = _picked("lines", "listed_rows", columns, "list")
    sheet.open_table(parts, [], layout.reach(), lines=2.5, highlights=highlights, can_filter=True)


def draw_supplier_orders(book: Book, suppliers: Sequence[str], layout: Layout) -> None:
    """The sheets are numbered, as their names may be cut short, and Excel allows few characters in them."""
    if len(suppliers) < 2:
        _draw_supplier_order(book, "Send", "send", "", layout)
        return
    for number, supplier in enumerate(suppliers, 1):
        name = " ".join(["Send", str(number), *re.findall(r"[\w&.-]+", re.sub("[^\0-\uffff]", "", supplier))])
        prefix = "send" if number == 1 else f"send_{number}"
        _draw_supplier_order(book, name[:_LONGEST_SHEET_NAME].rstrip(), prefix, supplier, layout)


def _draw_supplier_order(book: Book, name: str, prefix: str, supplier: str, layout: Layout) -> None:
    """`prefix` starts each of the sheet's names. With no `supplier`, it shows the first that has an order."""
    first = f"INDEX(supplier_labels,{first_row('suppliers_lines>0')})"
    book.define_formula(f"{prefix}_to", f'IF({prefix}_supplier="",IFERROR({first},""),{prefix}_supplier&"")')
    row = first_row(f"supplier_labels={prefix}_to")
    book.define_formula(f"{prefix}_name", f'IFERROR(INDEX(suppliers_supplier,{row}),"")')
    wanted = f"(lines_supplier_label={prefix}_to)*ISNUMBER(lines_order)*(lines_order>0)"
    book.define_formula(f"{prefix}_rows", _sorted_lines(wanted, "IFERROR(lines_place,0)"))

    sheet = Sheet(book, name, (layout.name_width + 14, 17, 17, 17, 15))
    sheet.xlsx.set_tab_color("#A9D08E")
    sheet.footnote(f"{prefix}_title", f'IF({prefix}_name="","Order","Order to "&{prefix}_name)', 30, look="title")
    count = f"COUNT({prefix}_order)"
    please = f'"Please supply "&IF({count}=1,"this item.","these "&{count}&" items.")'
    wording = (
        f'IF(total_units="","{NO_ANSWER}",IF({count}=0,"Nothing is to be ordered from this supplier today.",{please}))'
    )
    sheet.footnote(f"{prefix}_in_words", wording, height=22, look="summary")

    def of_supplier(column: str, label: str, shown_as: str) -> Result:
        formula = f'IF({count}=0,"",IFERROR(INDEX(suppliers_{column},{row}),""))'
        return Result(f"{prefix}_whole_{column}", label, format=shown_as, formula=formula)

    sheet.strip(
        [
            _supplier_picker(f"{prefix}_supplier", "The supplier whose order to print. Blank is the first.", supplier),
            of_supplier("order_by", "Order date", layout.day_format),
            of_supplier("delivery", "First delivery", layout.day_format),
            of_supplier("order_fee", "Fee", MONEY),
            of_supplier("order_cost", "Value of the goods", MONEY),
        ]
    )
    columns = [
        Result("label", "Item", format=TEXT, formula=""),
        Result("order", "Units", format=QUANTITY, formula="", key=True),
        Result("packs", "Packs", format=QUANTITY, formula=""),
        Result("delivery", "Deliver on", format=layout.day_format, formula=""),
        Result("order_cost", "Value", format=MONEY, formula=""),
    ]
    sheet.freeze_headings()
    sheet.open_table(_picked("lines", f"{prefix}_rows", columns, prefix), [], layout.reach())


def draw_overstock(book: Book, layout: Layout) -> None:
    def column(name: str, label: str, shown_as: str, width: float = 12, unit: str = "") -> Result:
        return column_of("inventory", name, label, unit, shown_as).but(width=width)

    columns = [
        Result("label", "Item", format=TEXT, width=layout.name_width, formula=""),
        column("supplier", "Supplier", TEXT, 16),
        column("status", "Status", TEXT, 14),
        column("excess_value", "Money in the excess", MONEY).but(key=True),
        column("excess", "Excess", WHOLE, unit="units"),
        column("on_hand", "On hand", QUANTITY, unit="units"),
        column("stock_value", "Money in all of it", MONEY),
        column("cover", "Stock lasts", _DAYS, unit="days"),
        column("sold_in_year", "Sold in the last year", QUANTITY),
        column("last_sale", "Last sale", layout.day_format, 17),
    ]
    is_idle = f'(inventory_status="{Status.DISCONTINUED}")+IFERROR(4*inventory_excess>=inventory_on_hand,0)'
    wanted = f"({is_idle})*ISNUMBER(inventory_excess)*(inventory_excess>0)"
    book.define_formula("overstock_rows", f"FILTER(SEQUENCE(ROWS(inventory_item)),{wanted})")
    sheet = Sheet(book, "Overstock", [part.width for part in columns], band=sum(part.width for part in columns))
    sheet.title("Where is money lying idle?")
    count = "COUNT(overstock_on_hand)"
    idle = sentence(
        "{SUM(overstock_excess_value):2} of the {SUM(inventory_stock_value):2} in stock is in excess, in "
        f'{{{count}}} {{IF({count}=1,"item","items")}}.'
    )
    none = '"No item is overstocked, or in stock without selling."'
    sheet.decision("overstock_in_words", f'IF(total_units="","{NO_ANSWER}",IF({count}=0,{none},{idle}))', height=30)
    sheet.hint("The excess is what will not sell within half a year, or before it expires. It is valued at cost.")
    sheet.freeze_headings(columns=1)
    sheet.open_table(_picked("inventory", "overstock_rows", columns, "overstock"), [], layout.reach(), can_filter=True)
