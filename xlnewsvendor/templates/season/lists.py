"""What the season's lists share. Each has a row for every item, in the same sequence."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xlnewsvendor.templates.kit.parts import TEXT, Input, Result
from xlnewsvendor.templates.kit.sheet import Sheet
from xlnewsvendor.templates.season.workings import column
from xlnewsvendor.templates.shop.pasted import Typed, as_cell
from xlnewsvendor.templates.shop.sources import label

NO_PLAN = 'IF(has_plan,"","There is no plan: "&why_not&".")'


@dataclass(frozen=True)
class Layout:
    settings: Mapping[str, Typed]
    """What the single inputs hold, by name."""
    rows: int = 2000
    """How many rows a column's name covers. Formulas use `every_` and the name, which is as long as the list."""
    name_width: int = 26
    is_saved: bool = False

    def setting(self, part: Input) -> Input | Result:
        """In a workbook of saved values, nothing may look as if typing in it would plan again."""
        value = as_cell(self.settings.get(part.name, ""))
        if not self.is_saved:
            return part.but(value=value)
        constant = f'"{value}"' if isinstance(value, str) else repr(value)
        return Result(part.name, part.label, part.unit, part.format, formula=constant)

    def items(self, name: str) -> Result:
        formula = label(column("plan", "item"), column("plan", "store")) if name == "item" else "every_item"
        return Result(name, "Item", format=TEXT, width=self.name_width, formula=formula)

    def draw_list(self, sheet: Sheet, columns: Sequence[Input | Result]) -> None:
        sheet.xlsx.repeat_rows(sheet.row)
        sheet.open_table(columns, [], self.rows)
        for part in columns:
            if isinstance(part, Result):
                sheet.book.define_formula(f"every_{part.name}", sheet.book.names[part.name][1].spill)


def once_planned(formula: str) -> str:
    return f'IF(has_plan,{formula},"")'
