"""The sheet that splits the buy into a first order and a second, by Han, Zhao and Song (2013)."""

from xlnewsvendor.formulas import CATALOGUE
from xlnewsvendor.formulas.arguments import amount
from xlnewsvendor.planning.season.remarks import HAS_BEGUN
from xlnewsvendor.templates.formulas import call, sentence, total
from xlnewsvendor.templates.kit.book import Book
from xlnewsvendor.templates.kit.parts import AS_TYPED, MONEY, QUANTITY, UNITS, WHOLE, Input, Result
from xlnewsvendor.templates.kit.sheet import Sheet
from xlnewsvendor.templates.season.lists import NO_PLAN, Layout
from xlnewsvendor.templates.season.workings import FUNCTIONS, column, result
from xlnewsvendor.templates.template import NO_ANSWER

_SIGNAL_ARGUMENTS = {argument.name: argument for argument in CATALOGUE[FUNCTIONS["signals"]].inputs}
DAYS = {name: float(_SIGNAL_ARGUMENTS[name].default or 0) for name in ("days_watched", "days_to_deliver")}
_PREMIUM = Input(
    "late_premium",
    "A late unit costs more by",
    "",
    "0%",
    argument=amount("How much dearer a unit is in the second order. A column Late cost in Items comes first.").but(
        optional=True, high=10, needs="it must be a share, such as 15%"
    ),
)
_WAITS = [
    Input(name, label, "", AS_TYPED, argument=_SIGNAL_ARGUMENTS[name])
    for name, label in (("days_watched", "Days of sales to watch"), ("days_to_deliver", "Days to deliver"))
]
_PLACED = Input(
    "placed",
    "Placed, if other",
    "units",
    AS_TYPED,
    argument=amount("The first order that you really placed, if it was not the one to commit.").but(optional=True),
)
_HINT = (
    "Prefer this if you can order again in time. For the second order, paste the season's first sales on the Early "
    "sheet, and leave Sales and Items as they were. Both orders guard the worst share of seasons that is set on Rules; "
    "100% aims at the best average."
)
_SAVED_HINT = (
    "Prefer this if you can order again in time. For the second order, run plan again with the sales and the stock of "
    "that day, and with the late cost as the cost."
)
_BEGUN = (
    "Note that Sales reaches into the season, so these orders are for the rest of it, after the stock in Items. To add "
    "to a first order, put back the Sales that it was made from, and paste the new ones on Early."
)
_MODEL = {name: f"every_{name}" for name in ("mean_sd", "price", "cost", "salvage", "shortage", "late_cost")}
_PACK, _MINIMUM = "every_pack_size", "every_minimum"


def _larger(one: str, other: str) -> str:
    """Row by row, which MAX is not."""
    return f"IF({one}>{other},{one},{other})"


def _in_packs(units: str, rounding: str) -> str:
    return f'IF({_PACK}="",{units},{rounding}({units}/{_PACK},0)*{_PACK})'


def _demand_if(*needed: str) -> dict[str, str]:
    """The model's mean and sd, in the rows that have these figures. It passes over the others."""
    is_ready = "*".join(f"ISNUMBER({name})" for name in ("every_mean", *needed))
    return {"mean": f'IF({is_ready},every_mean,"")', "sd": f'IF({is_ready},every_noise_sd,"")'}


def _working(name: str, label: str, formula: str, meaning: str, unit: str = "units") -> Result:
    return Result(name, label, unit, UNITS, formula=f'IFERROR({formula},"")', help=meaning)


def _orders(layout: Layout) -> list[Input | Result]:
    packed = _larger(_in_packs("every_lack", "ROUNDUP"), _MINIMUM)
    early = f"IF(every_lack<=0,0,IF({packed}<every_order,{packed},every_order))"
    commit = f"IF(every_late_cost>=every_price,every_order,{early})"
    cut = _in_packs("every_wanted*second_share", "ROUNDDOWN")
    return [
        layout.items("split_item"),
        Result("single_order", "Single buy", "units", QUANTITY, formula="every_order"),
        Result(
            "commit",
            "Commit now",
            "units",
            QUANTITY,
            formula=f"IF(ISNUMBER(every_lack),{commit},every_order)",
            key=True,
            help="The first order: the lack in whole packs, and at most the single buy. All of it, if no second pays.",
        ),
        Result("held_back", "Hold back", "units", QUANTITY, formula='IFERROR(every_order-every_commit,"")'),
        _PLACED,
        result("signals", "sold", "Sold so far", "units", QUANTITY),
        result("signals", "expected", "Expected so far", "units", WHOLE),
        Result(
            "second_order",
            "Second order",
            "units",
            QUANTITY,
            formula=f'IFERROR(IF({cut}<{_MINIMUM},0,{cut}),"")',
            key=True,
            help="The top-up in whole packs. If the budget is short, every item is cut by the same share.",
        ),
    ]


def _workings() -> list[Result]:
    own = column("plan", "late_cost")
    late_cost = f'IFERROR(IF(ISNUMBER({own}),{own},IF(late_premium="","",every_cost*(1+late_premium))),"")'
    first = call(
        "CVAR_TWO_STAGE",
        **_MODEL,
        **_demand_if("every_late_cost", "every_planned_sd"),
        signal_sd="every_planned_sd",
        objective='"realised"',
    )
    placed = "INDEX(IF(ISNUMBER(placed),placed,-1),SEQUENCE(ROWS(every_item)))"
    first_order = f"IF({placed}<0,every_commit,{placed})"
    supplied = f"every_stock+{first_order}"
    second = call(
        "CVAR_SECOND_ORDER",
        **_MODEL,
        first_order="every_supplied",
        signal="every_signal",
        **_demand_if("every_supplied", "every_first_level"),
        signal_sd="every_signal_sd",
    )
    lack = f"{_larger('every_first_level+0', 'every_first_need')}-every_stock"
    wanted = f"IF(2*every_top_up<{_MINIMUM},0,{_larger(_in_packs('every_top_up', 'ROUND'), _MINIMUM)})"
    return [
        Result("late_cost", "Late cost", "", MONEY, formula=late_cost),
        result("demand", "mean_sd", "Doubt about the level", "units", UNITS),
        result("demand", "noise_sd", "Noise", "units", UNITS),
        result("signals", "planned_sd", "Noise of the signal to come", "units", UNITS),
        Result("first_level", "First level", "CVAR_TWO_STAGE", width=21, formula=f'IF(has_plan,{first},"")'),
        result("signals", "first_need", "Needed until the second", "units", QUANTITY),
        _working("lack", "Lack", lack, "The larger of those two, less the stock."),
        _working(
            "first_cost", "Cost of the first order", f"{first_order}*every_cost", "As placed, or else as advised.", ""
        ).but(format=WHOLE),
        result("signals", "signal", "Season at this pace", "units", UNITS),
        result("signals", "signal_sd", "Its noise", "units", UNITS),
        _working("supplied", "Stock and first order", _larger(supplied, "every_sold+0"), "At least what has sold."),
        Result("top_up", "Top-up", "CVAR_SECOND_ORDER", width=24, formula=f'IF(has_plan,{second},"")'),
        _working("wanted", "Top-up in packs", wanted, "The nearest allowed order, before the budget."),
        result("plan", "pack_size", "Pack size", "units"),
        result("plan", "minimum", "Smallest order", "units"),
    ]


def _decision() -> str:
    ask = "Type how much more a late unit costs, to see how much to commit now and how much to hold back."
    first = sentence(
        "Commit {SUM(commit):0} units now, for {commit_cost:0}. Hold back {SUM(held_back):0} units, which would cost "
        "{held_back_cost:0}, until the first sales are in."
    )
    whole = sentence(
        "Commit the whole buy now, for {commit_cost:0}. Holding some back would not pay, or come too late."
    )
    first = f"IF(SUM(held_back)>0,{first},{whole})"
    second = sentence(
        "The season has sold {SUM(sold):0} units so far, against {SUM(expected):0} expected. Order "
        "{SUM(second_order):0} more, for {second_cost:0}."
    )
    return (
        f'IF(NOT(has_plan*has_signals),"{NO_ANSWER}",IF(COUNT(late_cost)=0,"{ask}",IF(COUNT(sold)=0,{first},{second})))'
    )


def _note() -> str:
    supplier, minimum = column("plan", "supplier"), column("plan", "minimum_value")
    value = f"SUMIF(every_supplier,{supplier},every_first_cost)"
    is_below = f"SUM(IFERROR(({value}>0)*({value}<{minimum}+0),0))>0"
    sold_out = "SUM(IFERROR((every_sold+0>0)*(every_sold>=every_supplied),0))>0"
    notes = {
        f'COUNT(SEARCH("{HAS_BEGUN}",notes_table))>0': _BEGUN,
        sold_out: "Note that some items have sold all there was, so their demand may be higher than it looks.",
        is_below: "Note that a first order is below its supplier's minimum value. Add to it under Placed.",
    }
    return "".join(f'IF({holds},"{text}",' for holds, text in notes.items()) + '""' + ")" * len(notes)


def draw_two_orders(book: Book, layout: Layout) -> None:
    orders = _orders(layout)
    columns = [*orders, *_workings()]
    sheet = Sheet(book, "Two orders", [part.width for part in columns], band=sum(part.width for part in orders))
    sheet.title("How much should I commit now, and how much hold back?")
    sheet.decision("two_orders_in_words", _decision(), height=38)
    trouble = f'IF(has_plan,IF(has_signals,"","There are no two orders: "&why_no_signals&"."),{NO_PLAN})'
    sheet.status(_SAVED_HINT if layout.is_saved else _HINT, trouble, _note(), lines=3, name="two_orders_status")
    share = (
        f'IF(budget="",1,IFERROR(MIN(1,MAX(0,budget-SUM(every_first_cost))/{total("every_wanted*every_late_cost")}),1))'
    )
    sheet.strip(
        [
            _PREMIUM.but(value=layout.settings.get(_PREMIUM.name)),
            *map(layout.setting, _WAITS),
            Result("commit_cost", "Cost now", format=WHOLE, formula=total("every_commit*every_cost")),
            Result("held_back_cost", "Money held back", format=WHOLE, formula=total("every_held_back*every_cost")),
            Result(
                "second_cost", "Cost of the second", format=WHOLE, formula=total("every_second_order*every_late_cost")
            ),
            Result("second_share", "Share that the budget allows", format="0%", formula=share),
        ]
    )
    sheet.freeze(sheet.row + 1, 1)
    layout.draw_list(sheet, columns)
