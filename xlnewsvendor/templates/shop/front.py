"""The first sheet: what to order from whom, by when and for how much, and what is urgent."""

from xlsxwriter.utility import xl_rowcol_to_cell

from xlnewsvendor.planning.orders import Status
from xlnewsvendor.templates.formulas import sentence
from xlnewsvendor.templates.kit.book import Book
from xlnewsvendor.templates.kit.parts import MONEY, QUANTITY, TEXT, Highlight, Live, Result
from xlnewsvendor.templates.kit.sheet import Sheet
from xlnewsvendor.templates.kit.styles import STYLES, URGENT
from xlnewsvendor.templates.shop.layout import Layout
from xlnewsvendor.templates.template import NO_ANSWER

NAME = "To order"
_MOST_LINES = 10
_TALL_ROWS = 60
SAID_ELSEWHERE = ("Orders", "Period", "Assumed")
"""Of the subjects of SALES_SUMMARY. What was assumed is the first warning."""
_LATER = "These are the first orders. Those after them are on the sheets Orders and Order sheet."
_WIDTHS = (20, 28, 10, 9, 12, 16, 16, 72)
_LINE_HEADINGS = ("Supplier", "Items that matter most", "Status", "Units", "Cost", "Order by", "Delivery", "Note")


def draw_front(book: Book, question: str, hint: str, layout: Layout) -> None:
    day_format = layout.day_format
    widths = [_WIDTHS[0], layout.name_width, *_WIDTHS[2:]]
    sheet = Sheet(book, NAME, widths, band=sum(widths))
    sheet.put(0, len(_WIDTHS) - 1, Live("day_planned"), book.style("hint", align="right", num_format=_for(day_format)))
    sheet.title(question)
    sheet.decision("to_order_in_words", _decision(), height=30)
    sheet.freeze(sheet.row)
    sheet.status(hint, "plan_trouble", "plan_warnings", name="to_order_status")
    others = "*".join(f'(summary_subject<>"{subject}")' for subject in SAID_ELSEWHERE)
    later = f'IF(ROWS(every_item)>ROWS(lines_item),"{_LATER}","")'
    lines = f'IF({others},summary_subject&": "&summary_text,"")'
    book.define_formula("summary_lines", f"TEXTJOIN(CHAR(10),TRUE,{later},{lines})")
    sheet.footnote("to_order_summary", 'IF(has_plan,summary_lines,"")', 15 * layout.summary_lines + 8, look="summary")
    _draw_table(sheet, day_format)


def _for(day_format: str) -> str:
    return ";".join(part.replace("ddd", '"Planned for "ddd') for part in day_format.split(";"))


def _decision() -> str:
    lines, fees = "SUM(suppliers_lines)", "SUM(suppliers_order_fee)"
    order = sentence(
        f'Order {{{lines}}} {{IF({lines}=1,"item","items")}}'
        '{IF(suppliers_in_use>1," from "&suppliers_in_use&" suppliers","")}, for {SUM(suppliers_order_cost):2}'
    )
    with_fees = f'{order}&IF({fees}>0," and "&FIXED({fees},2)&" in fees","")&"."'
    several = '" "&urgent_lines&" items are urgent."'
    urgent = f'IF(urgent_lines=0," Nothing is urgent.",IF(urgent_lines=1," 1 item is urgent.",{several}))'
    unplanned = 'IF(unplanned_lines=0,""," "&unplanned_lines&" could not be planned.")'
    today = f'IF({lines}=0,"Nothing is to be ordered today.",{with_fees})'
    return f'IF(total_units="","{NO_ANSWER}",{today}&{urgent}&{unplanned})'


def _draw_table(sheet: Sheet, day_format: str) -> None:
    """The suppliers, and under them the items. Two spills cannot stand one above the other, so each column is one."""
    is_urgent = f'(lines_status="{Status.URGENT}")'
    matters = f"{is_urgent}+ISNUMBER(lines_order)*(lines_order>0)"
    by_cost = f"1-{is_urgent},1,IF(ISNUMBER(lines_order_cost),lines_order_cost,0),-1"
    by_date = "IF(suppliers_lines>0,suppliers_order_by,9E+99),1"
    names = {
        "urgent_lines": f"SUM(1*{is_urgent})",
        "unplanned_lines": f'SUM(1*(lines_status="{Status.NOT_PLANNED}"))',
        "suppliers_in_use": "SUM(ISNUMBER(suppliers_lines)*(suppliers_lines>0))",
        "lines_that_matter": f"SUM(1*({matters}>0))",
        "front_suppliers": "ROWS(suppliers_lines)",
        "front_lines": f"MIN(lines_that_matter,{_MOST_LINES})",
        "front_rows": f"SEQUENCE(front_suppliers+(front_lines>0)*(front_lines+2)+(lines_that_matter>{_MOST_LINES}))",
        "front_supplier": f"INDEX(SORTBY(SEQUENCE(front_suppliers),{by_date}),"
        "IF(front_rows>front_suppliers,1,front_rows))",
        "front_place": "front_rows-front_suppliers-2",
        "front_line": f"INDEX(SORTBY(SEQUENCE(ROWS(lines_item)),1*({matters}>0),-1,{by_cost}),"
        "IF((front_place>0)*(front_place<=front_lines),front_place,1))",
    }
    for name, formula in names.items():
        sheet.book.define_formula(name, formula)
    of_supplier = "1*(suppliers_supplier=TRANSPOSE(lines_supplier))"
    urgent, units = (
        f"MMULT({of_supplier},{each})" for each in (f"1*{is_urgent}", "IF(ISNUMBER(lines_order),lines_order,0)")
    )
    status = f'IF({urgent}>0,"{Status.URGENT}",IF(suppliers_lines=0,"no order","{Status.ORDER}"))'
    count = 'IF(suppliers_lines=0,"nothing today",suppliers_lines&IF(suppliers_lines=1," item"," items"))'
    more = f'"and "&(lines_that_matter-{_MOST_LINES})&" more: see List"'
    without_working = "INDEX(every_note,lines_place)"
    columns = [
        (Result("front_supplier_name", "Supplier", format=TEXT, formula="supplier_labels"), "lines_supplier"),
        (Result("front_what", "What", format=TEXT, formula=count), "lines_label"),
        (Result("front_status", "Status", format=TEXT, formula=status), "lines_status"),
        (Result("front_units", "Units", format=QUANTITY, formula=units), "lines_order"),
        (Result("front_cost", "Cost", format=MONEY, formula="suppliers_order_cost", key=True), "lines_order_cost"),
        (Result("front_order_by", "Order by", format=day_format, formula="suppliers_order_by"), "lines_order_by"),
        (Result("front_delivery", "Delivery", format=day_format, formula="suppliers_delivery"), "lines_delivery"),
        (
            Result("front_note", "Note", format=TEXT, formula="suppliers_note", is_small_print=True),
            f'IFERROR({without_working},"")',
        ),
    ]
    parts = []
    for (part, of_lines), heading, last in zip(columns, _LINE_HEADINGS, ['""', more, *['""'] * 6], strict=True):
        line = f"IF(front_place>front_lines,{last},INDEX({of_lines},front_line))"
        below = f'IF(front_place<0,"",IF(front_place=0,"{heading}",{line}))'
        either = f"IF(front_rows>front_suppliers,{below},INDEX({part.formula},front_supplier))"
        parts.append(part.but(formula=f'IF(has_plan,{either},"")'))
    name, status = (xl_rowcol_to_cell(sheet.row + 1, column, col_abs=True) for column in (1, 2))
    heading_look = {key: STYLES["result heading"][key] for key in ("bold", "bg_color", "font_color")}
    highlights = [
        Highlight(f'{status}="{_LINE_HEADINGS[2]}"', heading_look),
        Highlight(f'{status}="{Status.URGENT}"', URGENT, columns=(2,)),
        Highlight(f'AND({name}<>"",{status}="")', {"italic": True}),
    ]
    sheet.open_table(parts, [], _TALL_ROWS, lines=2.5, highlights=highlights)
