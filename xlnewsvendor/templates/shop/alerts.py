"""Formulas that say what keeps the shop from its plan, and what to beware of in it."""

from collections.abc import Sequence

from xlnewsvendor.formulas.shop.results import PROBLEM, WARNING
from xlnewsvendor.templates.kit.book import Book
from xlnewsvendor.templates.shop.named_history import IN_USE

_IS_NOTED = '1*(every_note<>"")'
_FIRST_NOTED = f"MIN(IF({_IS_NOTED},SEQUENCE(ROWS(every_note)),ROWS(every_note)))"
ROW_NOTES = (
    f'IF(SUM({_IS_NOTED})=0,"",IF(SUM({_IS_NOTED})=1,"Note on ","Notes on "&SUM({_IS_NOTED})&" rows. The first is on ")'
    f'&INDEX(every_item,{_FIRST_NOTED})&": "&INDEX(every_note,{_FIRST_NOTED}))'
)
"""Counts the notes on the Orders sheet, and gives the first."""


def define_alerts(book: Book, remarks: Sequence[tuple[str, str]], has_history: bool) -> None:
    """`plan_trouble`, and `plan_warnings`, which counts the warnings and gives the first. Either may be empty."""
    is_problem, is_warning = (f'1*(every_subject="{subject}")' for subject in (PROBLEM, WARNING))
    first_row = "&".join(f"INDEX({name},1)" for name in ("item", "order", "delivery", "packs", "order_cost", "note"))
    book.define_formula(
        "plan_trouble",
        f'IF(NOT(has_plan),"There is no plan: "&why_not&".",IF(ISERROR({first_row}),'
        '"#SPILL! on the Orders sheet means that a typed cell is in the way of the list.",'
        f'IF(SUM({is_problem})=0,"","Some rows could not be used; the Treatment sheet lists them, and any warnings. '
        f'The first: "&INDEX(every_remark,MATCH(1,{is_problem},0)))))',
    )
    remarked = sum(subject in (WARNING, PROBLEM) for subject, _ in remarks)
    count = f"(SUM({is_warning})+{remarked})"
    first = f"IFERROR(INDEX(every_remark,MATCH(1,{is_warning},0)),{'INDEX(file_remark,1)' if remarked else 0})"
    several = f'"Note the "&{count}&" warnings on the Treatment sheet. The first: "'
    full_stop = f'IF(RIGHT({first})="."," ",". ")'
    warnings = f'IF({count}=0,"",IF({count}=1,"Note this warning: ",{several})&{first}&{full_stop})'
    book.define_formula("plan_warnings", f'IF(has_history_set,"{IN_USE}","")&{warnings}' if has_history else warnings)
