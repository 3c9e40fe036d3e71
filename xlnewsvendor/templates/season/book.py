"""The season's workbook: the buy, its chart and its notes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xlnewsvendor.formulas.arguments import amount, positive
from xlnewsvendor.formulas.declaration import Argument, Kind
from xlnewsvendor.formulas.shop.results import PROBLEM, WARNING
from xlnewsvendor.planning.season.tables import TRACE_POINTS, Columns
from xlnewsvendor.templates.formulas import in_words, sentence
from xlnewsvendor.templates.kit.book import Book
from xlnewsvendor.templates.kit.pages import draw_page
from xlnewsvendor.templates.kit.parts import (
    AS_TYPED,
    DAY,
    QUANTITY,
    TEXT,
    WHOLE,
    About,
    Block,
    Chart,
    Input,
    Page,
    Result,
    Series,
)
from xlnewsvendor.templates.kit.sheet import Sheet
from xlnewsvendor.templates.season import workings
from xlnewsvendor.templates.season.lists import NO_PLAN, Layout, once_planned
from xlnewsvendor.templates.season.rules import NAMES, draw_rules
from xlnewsvendor.templates.season.two_orders import draw_two_orders
from xlnewsvendor.templates.season.workings import PastedSeason, column, result
from xlnewsvendor.templates.shop.sources import first_row
from xlnewsvendor.templates.template import NO_ANSWER, Template

ABOUT = About(
    use="You buy once for a season, such as Christmas, and have the items' past sales. Clear Sales, and paste an "
    "export at A1. Do the same for Items, with prices and stock. Then type the dates.",
    assumes=(
        "Nothing more is ordered, but for the second order on Two orders. What is left gets its salvage value.",
        "The season's total is gamma, with the forecast's mean and spread. On Two orders it is normal.",
        "Stock that should sell before the season is not counted. Demand that is not met is lost.",
        "A bad season is one in which every item sells only its low figure, as each does in one season of 20.",
    ),
    source="Gallego and Moon (1993) for any shape and the budget; Liu, Cui and Xin (2007) for the range; Han, Zhao and "
    "Song (2013) for the two orders. The command xlnewsvendor plan --until gives the same buys.",
)
_OTHER_SHEETS = "Rules has other ways to buy, and Two orders splits the buy if you can order again."
_HINT = f"Replace the tables on Sales and Items with your own, headers included, and type the dates. {_OTHER_SHEETS}"
_SAVED_HINT = "The forecast and the buys are saved as values: run plan again to change them."
_DATE = "it must be a date"
_SETTINGS = (
    Input(
        "from",
        "First day",
        "",
        DAY,
        argument=positive("The season's first day. Blank is the day of the delivery.").but(optional=True, needs=_DATE),
    ),
    Input("until", "Last day", "", DAY, argument=positive("The season's last day.").but(needs=_DATE)),
    Input(
        "budget",
        "Budget",
        "",
        WHOLE,
        argument=amount("The most that the buy may cost. Blank is no limit.").but(optional=True),
    ),
)
_PICKER = Input(
    "item_to_show",
    "Item to chart",
    format=TEXT,
    argument=Argument("Pick an item from the list. Blank is the dearest buy.", Kind.LABEL, optional=True),
    choices="every_item",
)
_NOTE_LINES = 200


@dataclass(frozen=True, kw_only=True)
class SeasonTemplate(Template):
    name: str = "season"
    question: str = "How much should I buy for the season?"
    about: About = ABOUT
    layout: Layout
    source: PastedSeason | Mapping[str, Columns]
    """The tables to plan from, or the saved results by the keys of `workings.FUNCTIONS`."""

    def draw(self, book: Book) -> None:
        front, heading_row = self._draw_buy(book)
        draw_page(book, page := _chart_page())
        front.corner_chart(page.charts[0], heading_row, 0)
        draw_rules(book, self.layout)
        draw_two_orders(book, self.layout)
        _draw_notes(book)
        if isinstance(self.source, PastedSeason):
            workings.draw_calls(book, self.source)
        else:
            workings.draw_values(book, self.source)

    def _draw_buy(self, book: Book) -> tuple[Sheet, int]:
        columns = _columns(self.layout)
        sheet = Sheet(book, "Buy", [part.width for part in columns], band=sum(part.width for part in columns[:6]))
        sheet.title(self.question)
        sheet.decision("decision", _decision(), height=56)
        trouble = (
            f"IF(has_plan,{_first_line(PROBLEM, 'Some rows could not be used; see Notes. The first: ')},{NO_PLAN})"
        )
        sheet.status(_OTHER_SHEETS if self.layout.is_saved else _HINT, trouble, _note(), lines=3)
        if self.layout.is_saved:
            sheet.hint(_SAVED_HINT)
        sheet.strip([_PICKER, *map(self.layout.setting, _SETTINGS)])
        followed = f"IFERROR(MATCH(TRIM(policy),{column('policies', 'policy')},0),1)"
        sums = {
            "order": "Units in all",
            "order_cost": "Cost",
            "profit": "Should earn",
            "leftover": "Units left over",
            "bad_profit": "Bad season",
        }
        sheet.strip(
            [
                Result(f"total_{name}", label, format=WHOLE, formula=once_planned(f"INDEX(rule_{name},{followed})"))
                for name, label in sums.items()
            ]
        )
        heading_row = sheet.row
        sheet.freeze(heading_row + 1, 1)
        self.layout.draw_list(sheet, columns)
        return sheet, heading_row


def _columns(layout: Layout) -> Sequence[Result]:
    return [
        layout.items("item"),
        result("plan", "order", "Buy", "units", QUANTITY).but(key=True, width=16),
        result("plan", "order_by", "Order by", "", DAY).but(width=16),
        result("plan", "supplier", "Supplier", "", TEXT).but(width=15),
        result("plan", "packs", "Packs", "", AS_TYPED),
        result("plan", "order_cost", "Cost", "", WHOLE),
        result("demand", "mean", "Demand expected", "units", WHOLE).but(name="forecast"),
        result("demand", "low", "Low", "units", WHOLE).but(name="forecast_low", width=9),
        result("demand", "high", "High", "units", WHOLE).but(name="forecast_high", width=9),
        result("demand", "last_year", "Last year", "units", WHOLE).but(width=9),
        result("plan", "stock", "Stock by then", "units", QUANTITY).but(width=10),
        result("plan", "profit", "Should earn", "", WHOLE).but(width=10),
        result("plan", "leftover", "Left over", "units", WHOLE).but(width=10),
        result("plan", "bad_profit", "Bad season", "", WHOLE).but(width=10),
        result("plan", "note", "Note", "", TEXT).but(width=60),
    ]


def _decision() -> str:
    rule = f'IF(OR(policy="",TRIM(policy)="auto"),"",", by the rule """&{in_words("policy", NAMES)}&"""")'
    buy = sentence("Buy {total_order:0} units as listed below, for {total_order_cost:0}")
    outcome = sentence(
        " That should earn {total_profit:0}, and may leave {total_leftover:0} units over. A bad season would bring "
        "{total_bad_profit:0}."
    )
    said = f'IF(total_order=0,"Buy nothing for this season.",{buy}&{rule}&"."&IF(total_profit="","",{outcome}))'
    return f'IF(has_plan,{said},"{NO_ANSWER}")'


def _first_line(subject: str, opening: str) -> str:
    """A formula for the first line of SALES_NOTES under this subject, or else for nothing."""
    start = f"{subject}: "
    line = f'INDEX(notes_table,MATCH(TRUE,LEFT(notes_table,{len(start)})="{start}",0))'
    return f'IFERROR("{opening}"&MID({line},{len(start) + 1},999)&". ","")'


def _note() -> str:
    is_noted = '1*(every_note<>"")'
    first = first_row(is_noted)
    rows = f'IF(SUM({is_noted})=1,"Note on ","Notes on "&SUM({is_noted})&" rows. The first is on ")'
    on_rows = f'IFERROR({rows}&INDEX(every_item,{first})&": "&INDEX(every_note,{first}),"")'
    return f"TRIM({_first_line(WARNING, 'Note this warning, and any others on Notes: ')}&{on_rows})"


def _chart_page() -> Page:
    def of_item(name: str) -> str:
        return f"INDEX(every_{name},shown)"

    def traced(name: str, label: str, shown_as: str = WHOLE) -> Result:
        rows = f"{TRACE_POINTS}*(shown-1)+SEQUENCE({TRACE_POINTS})"
        formula = once_planned(f"INDEX({column('trace', name)},{rows})")
        return Result(f"chart_{name}", label, "" if shown_as == DAY else "units", shown_as, formula=formula)

    dearest = f"IFERROR({first_row('every_order_cost=MAX(every_order_cost)')},1)"
    picked = first_row('every_item=item_to_show&""')
    shown = f"IFERROR({picked},{dearest})"
    said = sentence(
        f"{{shown_item}} should sell {{{of_item('forecast')}:0}}, and in nine seasons of ten between "
        f"{{{of_item('forecast_low')}:0}} and {{{of_item('forecast_high')}:0}}. The buy of {{shown_order:0}} brings "
        "its stock to {shown_level:0}."
    )
    lines = {"high": "#7F7F7F", "mean": "#1F5FA8", "low": "#7F7F7F", "level": "#D9730D"}
    return Page(
        name="Chart",
        title="How will the season add up, and what does the buy cover?",
        sentence=f'IF(has_plan,IFERROR({said},shown_item&": "&{of_item("note")}),"{NO_ANSWER}")',
        hint="Pick the item on the Buy sheet. Each figure is the total from the season's first day.",
        strip=[
            Result("shown_item", "Item", format=TEXT, formula=f'IF(has_plan,{of_item("item")},"No item")'),
            Result("shown_order", "Buy", "units", WHOLE, formula=once_planned(of_item("order")), key=True),
            Result(
                "shown_level", "Stock and buy", "units", WHOLE, formula=f'IFERROR(shown_order+{of_item("stock")},"")'
            ),
            Result("shown", "Row of the list", format=WHOLE, formula=shown),
        ],
        charts=[
            Chart(
                "Last year, the forecast with its range, and the buy",
                "",
                "Units so far",
                [
                    Series("chart_date", "chart_last_year", "bar", colour="#C9D7EA"),
                    *(
                        Series(
                            "chart_date",
                            f"chart_{name}",
                            "dashed" if name in ("low", "high") else "line",
                            colour=colour,
                        )
                        for name, colour in lines.items()
                    ),
                ],
                x_format="d mmm",
                x_step=1,
                title_cell="shown_item",
            )
        ],
        blocks=[
            Block(
                "The figures in the chart",
                TRACE_POINTS,
                [
                    traced("date", "Up to", DAY),
                    traced("last_year", "Last year"),
                    traced("low", "Low"),
                    traced("mean", "Forecast"),
                    traced("high", "High"),
                    Result(
                        "chart_level",
                        "Stock and buy",
                        "units",
                        WHOLE,
                        formula=f"IF(SEQUENCE({TRACE_POINTS}),shown_level)",
                        key=True,
                    ),
                ],
            )
        ],
    )


def _draw_notes(book: Book) -> None:
    sheet = Sheet(book, "Notes", (130,))
    sheet.xlsx.set_landscape()
    sheet.title("How were my tables read?")
    sheet.freeze(sheet.row)
    lines = Result("remark", "Warnings, and then the reading", format=TEXT, formula="IF(has_plan,notes_table,why_not)")
    sheet.open_table([lines], [], _NOTE_LINES, lines=2)
