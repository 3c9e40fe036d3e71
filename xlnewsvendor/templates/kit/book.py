"""A workbook being drawn. The same drawing always gives the same bytes."""

import re
from datetime import datetime
from io import BytesIO
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.utility import quote_sheetname, xl_range_abs

from xlnewsvendor.templates.kit.parts import Part
from xlnewsvendor.templates.kit.styles import STYLES

FORMAT_VERSION = 1
_CURRENT_EXCEL = 191029
_NEWER = dict.fromkeys(("ANCHORARRAY", "SEQUENCE", "SORTBY", "TEXTJOIN", "XMATCH"), "_xlfn.") | {
    "FILTER": "_xlfn._xlws."
}
_BARE = re.compile(rf"(?<![\w.])(?:{'|'.join(_NEWER)})(?=\()")


class Place(NamedTuple):
    """A range, counted from 0, in the order that XlsxWriter's charts take."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @property
    def spill(self) -> str:
        """A formula for all that its first cell spills."""
        return f"ANCHORARRAY({quote_sheetname(self.sheet)}!{xl_range_abs(self.top, self.left, self.top, self.left)})"

    @property
    def address(self) -> str:
        return f"{quote_sheetname(self.sheet)}!{xl_range_abs(*self[1:])}"


class Book:
    def __init__(self, title: str, calculate_on_opening: bool = False) -> None:
        """Unless asked, Excel keeps the saved results on opening, so that they can be read without the add-in."""
        self._stream = BytesIO()
        self._formats: dict[tuple[Any, ...], Any] = {}
        self.names: dict[str, tuple[Part, Place]] = {}
        self.xlsx = xlsxwriter.Workbook(self._stream, {"in_memory": True})
        self.xlsx.set_properties({"title": title, "author": "xlnewsvendor", "created": datetime(2026, 1, 1)})
        self.xlsx.set_custom_property("xlnewsvendor format", FORMAT_VERSION)
        self.xlsx.set_size(2200, 1300)
        if not calculate_on_opening:
            self.xlsx.set_calc_mode("auto", _CURRENT_EXCEL)
            self.xlsx.calc_on_load = False

    def style(self, name: str, **changes: Any) -> Any:
        key = (name, *changes.items())
        if key not in self._formats:
            self._formats[key] = self.xlsx.add_format(STYLES[name] | changes)
        return self._formats[key]

    def define(self, part: Part, place: Place) -> None:
        if part.name in self.names:
            raise ValueError(f"the name {part.name} is used twice")
        self.names[part.name] = part, place
        self.xlsx.define_name(part.name, f"={place.address}")

    def define_formula(self, name: str, formula: str) -> None:
        """A name for a working that needs no cell. Excel evaluates it over arrays, even from a plain formula.

        Functions newer than Excel 2007 get the prefix that the file needs, if `_NEWER` lists them.
        """
        self.xlsx.define_name(name, "=" + _BARE.sub(lambda call: _NEWER[call[0]] + call[0], formula))

    def close(self) -> bytes:
        self.xlsx.close()
        return self._stream.getvalue()
