"""The page on one item: its sales beside last year's, and its forecast and stock ahead."""

from xlnewsvendor.formulas.declaration import Argument, Kind
from xlnewsvendor.planning.timeline import PERIODS_AHEAD
from xlnewsvendor.templates.formulas import sentence
from xlnewsvendor.templates.kit.book import Book
from xlnewsvendor.templates.kit.parts import (
    AS_TYPED,
    QUANTITY,
    TEXT,
    UNITS,
    Block,
    Chart,
    Input,
    Result,
    Series,
)
from xlnewsvendor.templates.kit.sheet import Sheet
from xlnewsvendor.templates.shop.layout import PERIOD, Layout
from xlnewsvendor.templates.shop.sources import PERIODS_BEFORE, first_row, label
from xlnewsvendor.templates.template import NO_ANSWER

_CHARTED = PERIODS_BEFORE + PERIODS_AHEAD
_STEPS = f"SEQUENCE({_CHARTED})"
_POINTS, _MOST_STEPS_BACK, _MOST_DAYS_AHEAD = 80, 26, 21
_TABLE_ROW = 24  # its addresses are released
_ON_THE_AXIS = "[<30000]0;d mmm"
_GREY, _ORANGE, _GREEN = "#A6A6A6", "#D9730D", "#2E8B57"

RECENT_ORDERS = Chart(
    "Recent sales, orders and the forecast",
    "",
    "Units",
    [
        Series("chart_date", "chart_sales", "bar"),
        Series("chart_date", "chart_past_order", "bar", colour="#F3C9A0"),
        Series("chart_date", "chart_order", "bar", colour=_ORANGE),
        Series("chart_date", "chart_forecast", colour=_GREEN),
    ],
    x_format=_ON_THE_AXIS,
    y_format="General",
    x_step=7,
    title_cell="shown_item",
)
"""For the corner of the Orders sheet."""


def item_picker(name: str) -> Input:
    argument = Argument("Pick an item from the list. Blank is the first.", Kind.LABEL, optional=True)
    return Input(name, "Item to chart", "blank for the first", format=TEXT, argument=argument, choices="item_choices")


def draw_chart_page(book: Book, layout: Layout) -> None:
    picked = 'IF(item_to_show="",item_to_chart,item_to_show)&""'
    names = {
        "shown_note": 'IF(shown="","",INDEX(every_note,shown))',
        "shown_line": first_row("lines_label=shown_item"),
        "shown_working": "IFERROR(INDEX(lines_note,shown_line),shown_note)",
        "is_picked": f"every_item={picked}",
        "outlook_today": f"IFERROR({first_row('outlook_date=day_planned')},1)",
        "outlook_step": f'IF(AND(period_word="day",ROWS(outlook_date)-outlook_today>={_MOST_DAYS_AHEAD}),7,1)',
    }
    for name, formula in names.items():
        book.define_formula(name, formula)
    count = "ROWS(every_item)"
    row = f"MIN(IF(IF(OR(is_picked),is_picked,ISNUMBER(every_order)),SEQUENCE({count}),{count}))"
    decision = sentence("Order {ROUND(shown_order,2)} of {shown_item}. ")
    said = f'IF(ISNUMBER(shown_order),{decision},shown_item&": ")&shown_working'
    start = f"MATCH(TRUE,{label('trace_item', 'trace_store')}=shown_item,0)"
    step = _once_shown('shown_item&": sales a "&IF(outlook_step=7,"week",period_word)')
    stock = _once_shown(
        'IF(COUNT(outlook_stock)=0,"No stock is carried over","Stock ahead, with this order and no later one")'
    )
    lines = {"sales": "Sold", "last_year": "Last year", "forecast": "Forecast"}
    sheet = Sheet(book, "Chart", (30, *[16] * 7), band=150)
    sheet.xlsx.set_h_pagebreaks([_TABLE_ROW])
    sheet.title("How has this item sold, and what comes next?")
    sheet.decision("chart_in_words", f'IF(shown="","{NO_ANSWER}",{said})')
    sheet.freeze(sheet.row)
    sheet.hint("Pick an item in the yellow cell. One that is picked on the Orders sheet comes first.")
    workings = {
        "shown_item": 'IF(shown="","No item",INDEX(every_item,shown))',
        "shown_order": _once_shown("INDEX(every_order,shown)"),
        "shown": f'IF(COUNT(every_order)=0,"",IFERROR({row},""))',
        "shown_start": _once_shown(start),
        "shown_periods": _once_shown("MATCH(day_planned,trace_date,0)-1"),
        "sales_title": step,
        "stock_title": stock,
    }
    with sheet.hidden_rows():
        sheet.strip([Result(name, name, format=AS_TYPED, formula=formula) for name, formula in workings.items()])
    sheet.strip([item_picker("item_to_chart"), *_working(layout.day_format)])
    chart_row = sheet.row
    while sheet.row < _TABLE_ROW:
        sheet.gap(18)
    caption = f"Each {layout.period}. A past order is the one that the earlier sales would have led to."
    sheet.block(Block(caption, _CHARTED, _recent(layout.period)))
    points = [part for line in lines.items() for part in _points(book, *line)]
    sheet.block(Block("The points of the charts", _POINTS, [*points, *_stock_points(book)], is_hidden=True))
    sales = _lines("Sales", "sales_title", {"last_year": _GREY, "sales": "#1F5FA8", "forecast": _GREEN})
    sheet.charts(chart_row, [sales, _lines("Stock ahead", "stock_title", {"stock": _ORANGE})])


def _working(day_format: str) -> list[Result]:
    columns = {
        "order": ("Order", AS_TYPED),
        "demand": ("Expected sales", UNITS),
        "safety_stock": ("Plus safety stock", UNITS),
        "on_hand": ("Less on hand", AS_TYPED),
        "on_order": ("Less on order", AS_TYPED),
        "delivery": ("Delivery", day_format),
        "covers_until": ("To last until", day_format),
    }
    figure = "ROUND(INDEX(lines_{},shown_line),2)".format
    return [
        Result(f"charted_{name}", heading, format=shown_as, formula=_once_shown(figure(name)), key=name == "order")
        for name, (heading, shown_as) in columns.items()
    ]


def _once_shown(formula: str) -> str:
    return f'IF(shown="","",IFERROR({formula},""))'


def _recent(period: str) -> list[Result]:
    def traced(column: str, when: str = "TRUE") -> str:
        """A short history leaves the first rows blank."""
        rows = f"{_STEPS}-{PERIODS_BEFORE}+shown_periods"
        return f'IFERROR(IF(({rows}>0)*({when}),INDEX(trace_{column},shown_start-1+IF({rows}>0,{rows},1)),""),"")'

    is_past = f"{_STEPS}<={PERIODS_BEFORE}"
    row = f"outlook_today+{_STEPS}-{PERIODS_BEFORE + 1}"
    last_year = f'IFERROR(INDEX(outlook_last_year,IF({row}>0,{row},NA())),"")'
    return [
        Result("chart_date", period.capitalize(), format=PERIOD, formula=traced("date")),
        Result("chart_sales", "Sold", "units", QUANTITY, formula=traced("sales")),
        Result("chart_past_order", "Past order", "units", QUANTITY, formula=traced("order", is_past)),
        Result("chart_order", "Order now", "units", QUANTITY, formula=traced("order", f"1-({is_past})"), key=True),
        Result("chart_forecast", "Forecast", "units", formula=traced("forecast")),
        Result("chart_last_year", "Last year", "units", QUANTITY, formula=last_year),
    ]


def _lines(title: str, title_cell: str, colours: dict[str, str]) -> Chart:
    series = [Series(f"line_{name}_date", f"line_{name}", colour=colour) for name, colour in colours.items()]
    return Chart(
        title,
        "",
        "Units",
        series,
        f"{_ON_THE_AXIS} yy",
        "General",
        y_least=0,
        title_cell=title_cell,
        plots_hidden_cells=True,
    )


def _points(book: Book, name: str, heading: str) -> list[Result]:
    """A line's points, counted in steps from today. A step is a week where single days would be too many to read.

    Excel draws an empty text as 0, so a line repeats points to fill its range. One without figures is a single point.
    """
    figures, steps = f"outlook_{name}", f"line_{name}_steps"
    known = f"FILTER(SEQUENCE(ROWS(outlook_date))-outlook_today,ISNUMBER({figures}))"
    first = f"MAX(-INT(-MIN({known})/outlook_step),{0 if name == 'forecast' else -_MOST_STEPS_BACK})"
    book.define_formula(f"line_{name}_first", first)
    book.define_formula(f"line_{name}_span", f"INT((MAX({known})+1)/outlook_step)-1-line_{name}_first")
    book.define_formula(steps, f"IF(line_{name}_span<0,NA(),line_{name}_first+{_spread(f'line_{name}_span')})")
    starts = f"outlook_today+{steps}*outlook_step"
    periods = f"INDEX(IF(ISNUMBER({figures}),{figures},0),{starts}+SEQUENCE(1,outlook_step,0))"
    return _line(name, heading, f"INDEX(outlook_date,{starts})", f"MMULT({periods},SEQUENCE(outlook_step,1,1,0))")


def _stock_points(book: Book) -> list[Result]:
    """Two for each date, until the stock is gone: what the period before has left, and that with what arrives."""
    places = "SEQUENCE(ROWS(outlook_stock))"
    is_there = "IF(ISNUMBER(outlook_stock),outlook_stock+outlook_arriving>0,FALSE)"
    span = f"MIN(MAX(IF({is_there},{places},outlook_today))+2,ROWS(outlook_date))-outlook_today"
    book.define_formula("stock_halves", f"IF(COUNT(outlook_stock)=0,NA(),{_spread(f'2*({span})')})")
    row = "outlook_today+INT(stock_halves/2)"
    left = f"IF(stock_halves<2,MAX(N(charted_on_hand),0),INDEX(outlook_stock,{row}-1))"
    stock = f"{left}+MOD(stock_halves,2)*INDEX(outlook_arriving,{row})"
    return _line("stock", "Stock", f"INDEX(outlook_date,{row})", stock)


def _spread(last: str) -> str:
    return f"ROUND({last}*SEQUENCE({_POINTS},1,0)/{_POINTS - 1},0)"


def _line(name: str, heading: str, dates: str, figures: str) -> list[Result]:
    zeros = f"SEQUENCE({_POINTS},1,0,0)"
    return [
        Result(f"line_{name}_date", "From", format=PERIOD, formula=f"IFERROR({dates},{zeros}+N(day_planned))"),
        Result(f"line_{name}", heading, formula=f"IFERROR({figures},{zeros})"),
    ]
