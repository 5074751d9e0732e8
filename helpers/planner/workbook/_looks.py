"""How cells and printed pages look. Every cell is written by `put`, so that text stays text."""

import math
import textwrap

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

COVER, NEED = "9ECAE9", "111111"  # as in the report's figures
LINE_POINTS = 14  # the height of a line of text
_DARK, _PALE, _GREY, _AMBER = "1F3B57", "DEEBF7", "666666", "FFF2CC"
_RULE = Side("thin", color="BFBFBF")
_UNDERLINED = Border(bottom=_RULE)
_BOXED = Border(left=_RULE, right=_RULE, top=_RULE, bottom=_RULE)
_ON_THE_HOUR = Border(left=_RULE, top=_RULE, bottom=_RULE)
_LEFT = Alignment("left", "center")
_CENTER = Alignment("center", "center", wrap_text=True)
_PARAGRAPH = Alignment("left", "top", wrap_text=True)


def _font(size: int = 10, *, bold: bool = False, color: str = "000000") -> Font:
    return Font("Arial", size, b=bold, color=color)


def _fill(color: str) -> PatternFill:
    return PatternFill("solid", color)


def _styles() -> list[NamedStyle]:
    plain, bold, white = _font(), _font(bold=True), _font(bold=True, color="FFFFFF")
    styles = [
        NamedStyle("page title", _font(16, bold=True, color=_DARK), alignment=_LEFT),
        NamedStyle("section", _font(12, bold=True, color=_DARK), alignment=_LEFT),
        NamedStyle("remark", _font(9, color=_GREY), alignment=_PARAGRAPH),
        NamedStyle("label", bold, alignment=_PARAGRAPH),
        NamedStyle("paragraph", plain, alignment=_PARAGRAPH),
        NamedStyle("doubt", plain, _fill(_AMBER), _UNDERLINED, _PARAGRAPH),
        NamedStyle("column head", white, _fill(_DARK), alignment=_CENTER),
        NamedStyle("row head", plain, border=_BOXED, alignment=_LEFT),
        NamedStyle("entry", plain, border=_BOXED, alignment=_CENTER),
        NamedStyle("at work", bold, _fill(_PALE), _BOXED, _CENTER),
        NamedStyle("off work", _font(color=_GREY), border=_BOXED, alignment=_CENTER),
        NamedStyle("word", plain, alignment=Alignment("left", "top")),
        NamedStyle("figure", plain, alignment=Alignment("right", "top")),
        NamedStyle("hour", white, _fill(_DARK), alignment=_LEFT),
    ]
    for name, color in {"away": "FFFFFF", "on phones": COVER, "on break": _DARK}.items():
        styles.append(NamedStyle(name, plain, _fill(color), Border(top=_RULE, bottom=_RULE)))
        styles.append(NamedStyle(f"{name}, on the hour", plain, _fill(color), _ON_THE_HOUR))
    return styles


def new_workbook() -> Workbook:
    """A workbook without sheets, which knows the styles that `put` takes."""
    book = Workbook()
    book.remove(book.worksheets[0])
    for style in _styles():
        book.add_named_style(style)
    return book


def put(sheet: Worksheet, row: int, column: int, value: object, style: str, number_format: str = "") -> Cell:
    """Write a cell. Rows and columns count from 1."""
    cell = sheet.cell(row, column)
    cell.style = style
    if isinstance(value, str) or (isinstance(value, float) and not math.isfinite(value)):
        cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", str(value)) or None
        cell.data_type, cell.number_format = "s", "@"  # not a formula, now or after an edit
    else:
        cell.value = value
        if number_format:
            cell.number_format = number_format
    return cell


def put_title(sheet: Worksheet, title: str) -> None:
    """Write the first row of a sheet to print."""
    put(sheet, 1, 1, title, "page title")
    sheet.row_dimensions[1].height = 2 * LINE_POINTS


def set_widths(sheet: Worksheet, widths: list[float]) -> None:
    """The widths of the columns from the first on, in characters."""
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width


def width_for(texts: list[str], least: int, most: int) -> int:
    """The width of a column that shows these texts."""
    return min(max([least, *map(len, texts)]), most) + 2


def lines_for(text: str, width: float) -> int:
    """The lines that a text takes in a column. Not every program fits a row's height to its text."""
    return max(1, len(textwrap.wrap(text, int(width))))


def set_printing(sheet: Worksheet, *, landscape: bool, repeated_rows: int = 0, one_page: bool = False) -> None:
    """Print a sheet one page wide, with its name and page number below, and its first rows on every page."""
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToWidth = 1
    sheet.page_setup.fitToHeight = 1 if one_page else 0  # 0 is as many as it takes
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    sheet.page_margins = PageMargins(left=0.5, right=0.5, top=0.7, bottom=0.7, header=0.3, footer=0.3)
    sheet.HeaderFooter.oddFooter.center.text = "&A, page &P"
    if repeated_rows:
        sheet.print_title_rows = f"1:{repeated_rows}"
