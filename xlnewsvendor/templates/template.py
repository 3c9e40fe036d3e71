"""What a template is."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from xlsxwriter.utility import quote_sheetname, xl_range_abs

from xlnewsvendor.templates.kit.book import Book
from xlnewsvendor.templates.kit.pages import draw_about, draw_page
from xlnewsvendor.templates.kit.parts import About, Input, Page, Result, Value
from xlnewsvendor.templates.kit.sheet import Sheet

_LAST_ROW = 1_048_576
_HINT = (
    "Type in the yellow cells; select one for a hint. New rows are picked up. For a longer list, insert rows above "
    "the last yellow one."
)

NO_ANSWER = "There is no answer yet."


def _over_rows_in_use(result: Result, labels: str) -> Result:
    """A spill of blanks over the spare rows would make them print. A single value, as from a failed call, repeats."""
    if result.per_row or not result.formula:
        return result
    return result.but(formula=f"INDEX(IF(ROW({labels}),{result.formula}),SEQUENCE(rows_in_use))")


def _once_answered(sentence: str) -> str:
    return f'IF(COUNT(order)=0,"{NO_ANSWER}",{sentence})'


@dataclass(frozen=True, kw_only=True)
class Template(ABC):
    """It has a cell named `decision`, which says the answer in words."""

    name: str
    question: str
    about: About
    saves_results: bool = True  # if not, it is handed out uncalculated

    @abstractmethod
    def draw(self, book: Book) -> None:
        """Every sheet but About."""

    def build(self) -> bytes:
        """The workbook, with formulas and no results."""
        book = Book(self.question, calculate_on_opening=not self.saves_results)
        self.draw(book)
        draw_about(book, self.about)
        return book.close()


@dataclass(frozen=True, kw_only=True)
class ListTemplate(Template):
    """A list of items, periods or signals, with results beside each row.

    The first of `fields` labels the rows. One of `results` is `order`, and one is `note`, which says why a row failed.
    """

    sheet: str = "Orders"
    decision: str  # a formula
    strip: Sequence[Input | Result]
    fields: Sequence[Input]
    results: Sequence[Result]
    rows: Sequence[Sequence[Value]]  # the values of `fields`; blanks at the end may be left out
    pages: Sequence[Page]
    rows_fail_alone: bool = True  # if not, one bad row leaves the whole list without an answer
    orders_every_row: bool = True  # if not, a blank order is no sign of trouble
    stand_ins: Mapping[str, str | float] = field(default_factory=dict)  # for a column that a filled table lacks
    spare_rows: int = 100
    caution: str = ""  # a formula for a note on the whole list, which comes before those of its rows
    note_lines: int = 1  # the height of each row
    status_lines: int = 3  # room for the line under the decision

    @property
    def settings(self) -> dict[str, Input]:
        """The inputs that are single cells, on any sheet."""
        parts = [*self.strip, *(part for page in self.pages for part in page.strip)]
        return {part.name: part for part in parts if isinstance(part, Input)}

    def filled(self, rows: Sequence[Sequence[Value]], settings: Mapping[str, Value]) -> Self:
        """The same template, holding other data."""

        def set_in(strip: Sequence[Input | Result]) -> list[Input | Result]:
            return [part.but(value=settings[part.name]) if part.name in settings else part for part in strip]

        pages = [replace(page, strip=set_in(page.strip)) for page in self.pages]
        return replace(self, rows=rows, strip=set_in(self.strip), pages=pages, about=replace(self.about, example=""))

    def draw(self, book: Book) -> None:
        sheet, heading_row = self._draw_list(book)
        for page in self.pages:
            draw_page(book, replace(page, sentence=_once_answered(page.sentence)))
        sheet.corner_chart(self.pages[0].charts[0], heading_row, len(self.strip))

    def _draw_list(self, book: Book) -> tuple[Sheet, int]:
        results = [_over_rows_in_use(result, self.fields[0].name) for result in self.results]
        columns: list[Input | Result] = [*self.fields, *results]
        longest = max((len(str(row[0])) for row in self.rows), default=0)
        sheet = Sheet(book, self.sheet, [min(max(longest + 2, 20), 45), *(part.width for part in columns[1:])], band=95)
        sheet.title(self.question)
        sheet.decision("decision", _once_answered(self.decision))
        status_row = sheet.row
        sheet.gap(20)
        sheet.strip(self.strip)
        heading_row = sheet.row
        sheet.freeze(heading_row + 1, 1)
        sheet.xlsx.repeat_rows(heading_row)
        sheet.table(columns, self.rows, len(self.rows) + self.spare_rows, lines=self.note_lines)
        first_row, last_row = heading_row + 2, sheet.row  # as Excel counts them
        typed = f"{quote_sheetname(self.sheet)}!{xl_range_abs(first_row - 1, 0, last_row - 1, len(self.fields) - 1)}"
        book.define_formula("rows_in_use", f"MAX(1,MAX(IF(ISBLANK({typed}),0,ROW({typed})))-MIN(ROW({typed}))+1)")
        beyond = f"{quote_sheetname(self.sheet)}!$B${last_row + 1}:$B${_LAST_ROW}"
        sheet.row = status_row
        sheet.status(_HINT, self._trouble(beyond), self._note(), self.status_lines)
        return sheet, heading_row

    def _note(self) -> str:
        """A formula that says how many rows have a note, and gives the first."""
        noted = 'IFERROR(1*(note<>""),0)'
        place = f"MATCH(1,{noted},0)"
        label = f"INDEX({self.fields[0].name},{place})"
        row = f'(MIN(ROW(note))+{place}-1)&IF(ISTEXT({label}),", "&{label},"")'
        opening = f'IF(SUM({noted})=1,"Note on row ","Notes on "&SUM({noted})&" rows. The first is on row ")'
        of_rows = f'IF(SUM({noted})=0,"",{opening}&{row}&": "&INDEX(note,{place}))'
        if not self.caution:
            return of_rows
        return f'IF(IFERROR({self.caution},"")="",{of_rows},TRIM("Note: "&{self.caution}&" "&{of_rows}))'

    def _trouble(self, beyond: str) -> str:
        """A formula that says what keeps any row from its order, and is empty if nothing does.

        Under Lite, Excel 2021 and 2024 get our errors as text.
        """
        failed = 'IF(ISERROR(order),1,ISTEXT(order)*(order<>""))'
        blank = f'SUM(IFERROR((order="")*({self.fields[0].name}<>""),0))' if self.orders_every_row else "0"
        unplanned = f"SUM({failed})+{blank}"
        reason = f'IF(SUM({failed})=0,"demand is blank",IFERROR(INDEX(note,MATCH(1,{failed},0))&"",""))'
        left_out = "Rows left out of the totals: " if self.rows_fail_alone else "Rows without an order: "
        return (
            f'IF(COUNTA({beyond})>0,"Rows below the end of the yellow list are not planned. Insert rows inside it.",'
            f'IF({reason}="","No orders: #NAME? means that the functions are missing, #SPILL! that a typed cell is in '
            f'the way, #CALC! that the list is too long for Excel on the web.",'
            f'IF({unplanned}>0,"{left_out}"&({unplanned})&". In the first, "&{reason}&".","")))'
        )
