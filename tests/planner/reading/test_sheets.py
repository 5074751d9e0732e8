"""Every format of file as rows of text.

workbooks/ holds one invented report as LibreOffice saves it in three formats: a title merged over A1:E1, a date merged
over A4:A7, row 6 hidden, formulas that give a number, an error and empty text, and a hidden second sheet.
"""

import datetime as dt
import random
import re
import struct
import zipfile
from pathlib import Path

import openpyxl
import pytest

from helpers import InputFileError, read_calls, read_intervals
from helpers.planner.reading import read_saved_table
from helpers.planner.reading._sheets import UNCALCULATED, read_sheets
from helpers.planner.reading.formats import _limits

WORKBOOKS = Path(__file__).parent / "workbooks"
RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def xlsx(folder, rows, merged=(), hidden=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for row in hidden:
        book.active.row_dimensions[row].hidden = True
    book.save(folder / "calls.xlsx")
    return folder / "calls.xlsx"


def rewritten(path, folder, pattern, replacement):
    """A copy of a packed workbook, with a change in its XML."""
    target = folder / f"changed{path.suffix}"
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(target, "w") as new:
        changed = [re.subn(pattern, replacement, old.read(name)) for name in old.namelist()]
        assert any(count for _, count in changed)
        for name, (data, _) in zip(old.namelist(), changed, strict=True):
            new.writestr(name, data)
    return target


def xlsb(folder, rows, merged, hidden):
    """A minimal binary workbook. `rows` maps row numbers to values, of which bytes stand for an error's code."""

    def record(kind, data=b""):
        return (bytes([kind]) if kind < 128 else bytes([kind % 128 + 128, kind // 128])) + bytes([len(data)]) + data

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def links(kind, target):
        link = f'<Relationship Id="rId1" Type="{RELATION}/{kind}" Target="{target}"/>'
        return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{link}</Relationships>'

    cells = b""
    for number, row in rows.items():
        cells += record(0, struct.pack("<IIHHBI", number, 0, 300, 0x1000 if number == hidden else 0, 0, 0))
        for column, value in enumerate(row):
            place = struct.pack("<II", column, 0)
            if isinstance(value, str):
                cells += record(6, place + text(value))
            elif isinstance(value, bytes):
                cells += record(3, place + value)
            elif value is not None:
                cells += record(5, place + struct.pack("<d", value))
    merges = record(177, struct.pack("<I", 1)) + record(176, struct.pack("<4I", *merged)) + record(178)
    sheets = record(143) + record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Calls")) + record(144)
    sheet = record(129) + record(148, bytes(16)) + record(145) + cells + record(146) + merges + record(130)
    with zipfile.ZipFile(folder / "calls.xlsb", "w") as archive:
        archive.writestr(
            "[Content_Types].xml",
            '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
            '<Default Extension="bin" ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/></Types>',
        )
        archive.writestr("_rels/.rels", links("officeDocument", "xl/workbook.bin"))
        archive.writestr("xl/_rels/workbook.bin.rels", links("worksheet", "worksheets/sheet1.bin"))
        archive.writestr("xl/workbook.bin", record(131) + sheets + record(132))
        archive.writestr("xl/worksheets/sheet1.bin", sheet)
    return folder / "calls.xlsb"


def only_sheet(path):
    (sheet,) = read_sheets(path)
    return list(sheet.rows()), dict(sheet.notes)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_one_report_reads_alike_in_every_format(kind, tmp_path):
    path = tmp_path / "misnamed.csv"
    path.write_bytes((WORKBOOKS / f"calls.{kind}").read_bytes())
    rows, notes = only_sheet(path)
    assert rows == [
        ["Calls by half hour"],
        [],
        ["Date", "Time", "Calls", "AHT", "Remark"],
        ["2025-03-04", "09:00:00", "10", "00:03:05", "Zoë"],
        ["2025-03-04", "09:30:00", "20", "00:03:05", "#DIV/0!"],
        ["2025-03-04", "10:00:00", "30", "00:03:05"],
        ["2025-03-04", "10:30:00", "40", "00:03:05", "1.2340"],
    ]
    assert notes.keys() == {"warning", "merged cells"} and "hidden by a filter or by hand (row 6)" in notes["warning"]
    assert read_sheets(path, sheet="old")[0].top == [["hidden"]]
    table = read_intervals(path)
    assert table.calls.tolist() == [10, 20, 30, 40] and set(table.handle_time_s) == {185}


def test_a_binary_workbook_has_its_merges_hidden_rows_and_errors(tmp_path):
    given = {
        1: ["Day", "Time", "Calls"],
        2: ["Mon", "09:00", 10],
        3: [None, "09:30", 20.5],
        4: [None, "10:00", b"\x17"],
    }
    rows, notes = only_sheet(xlsb(tmp_path, given, merged=(2, 4, 0, 0), hidden=3))
    assert rows == [[], given[1], ["Mon", "09:00", "10"], ["Mon", "09:30", "20.5"], ["Mon", "10:00", "#REF!"]]
    assert "(row 4)" in notes["warning"]
    with pytest.raises(InputFileError, match="cells in a sheet"):
        read_sheets(xlsb(tmp_path, {0: ["a"], 1_000_000: [None] * 16_000 + [1]}, merged=(0, 0, 0, 0), hidden=None))


def test_the_oldest_xls_opens_silently(tmp_path, capsys):
    def record(kind, data):
        return struct.pack("<HH", kind, len(data)) + data

    data = record(0x09, struct.pack("<HH", 2, 0x10))
    for row, values in enumerate([["Time", "Calls"], ["09:00", 12], ["09:30", 30]]):
        for column, value in enumerate(values):
            place = struct.pack("<HH3x", row, column)
            if isinstance(value, str):
                data += record(0x04, place + bytes([len(value)]) + value.encode())
            else:
                data += record(0x03, place + struct.pack("<d", value))
    (tmp_path / "calls.xls").write_bytes(data + record(0x0A, b""))
    assert read_intervals(tmp_path / "calls.xls").calls.tolist() == [12, 30]
    assert capsys.readouterr() == ("", "")


def test_cells_that_are_merged_only_to_be_wider_stay_one_column(tmp_path):
    given = [["Time", "Calls", None, "AHT"], ["09:00", 10, None, 180], ["09:30", 20, None, 200]]
    path = xlsx(tmp_path, given, merged=["B1:C1", "B2:C2", "B3:C3"])
    assert only_sheet(path)[1] == {}
    assert read_intervals(path).calls.tolist() == [10, 20]


def test_merged_text_fills_across_and_a_merged_number_is_a_doubt(tmp_path):
    given = [["Time", "Mon", "Tue"], ["09:00", "closed"], ["09:30", 30, 5], ["10:00", None, 6]]
    rows, notes = only_sheet(xlsx(tmp_path, given, merged=["B2:C2", "B3:B40"]))
    assert rows[1:4] == [["09:00", "closed", "closed"], ["09:30", "30", "5"], ["10:00", "30", "6"]]
    assert "(B2)" in notes["merged cells"] and "(B3)" in notes["warning"]


def test_a_few_hidden_rows_are_a_note_and_empty_ones_are_nothing(tmp_path):
    given = [[number] for number in range(100)]
    assert only_sheet(xlsx(tmp_path, given, hidden=[5]))[1].keys() == {"hidden rows"}
    assert only_sheet(xlsx(tmp_path, given, hidden=[500]))[1] == {}


def test_a_formula_without_a_value_is_no_blank(tmp_path):
    path = xlsx(tmp_path, [["Time", "Calls"], ["09:00", 10], ["09:30", "=B2*2"]])
    with_zero = rewritten(path, tmp_path, rb"<v ?/>|<v></v>", b"<v>0</v>")
    for rows, notes in map(only_sheet, (path, with_zero)):
        assert rows[2] == ["09:30", UNCALCULATED] and "(B3)" in notes["formulas"]
    with pytest.raises(InputFileError, match=r"(?i)calculated"):
        read_intervals(path)
    calculated = rewritten(with_zero.rename(path), tmp_path, rb'fullCalcOnLoad="1"', b"")
    assert only_sheet(calculated)[0][2] == ["09:30", "0"]
    bare = rewritten(WORKBOOKS / "calls.ods", tmp_path, rb'(formula="of:=\[.C6\]\+10").*?</table:table-cell>', rb"\1/>")
    assert only_sheet(bare)[0][6][2] == UNCALCULATED


def test_formulas_without_values_do_no_harm_where_nothing_is_read(tmp_path):
    given = [["Time", "Calls", "Share"], ["09:00", 10, "=B2/B4"], ["09:30", 20, "=B3/B4"], ["Total", "=B2+B3"]]
    assert read_intervals(xlsx(tmp_path, given)).calls.tolist() == [10, 20]


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_damaged_workbook_raises_only_the_documented_error(kind, tmp_path):
    rng, refused = random.Random(0), 0
    for _ in range(25):
        data = bytearray((WORKBOOKS / f"calls.{kind}").read_bytes())
        at = rng.randrange(8, len(data))
        data[at : at + rng.choice([4, 400])] = rng.randbytes(4)
        (tmp_path / "calls").write_bytes(data)
        try:
            read_sheets(tmp_path / "calls")
        except InputFileError:
            refused += 1
    assert refused > 5


@pytest.mark.parametrize(
    "data, message",
    [
        (b"", "is empty"),
        (b"Time,Calls\n", "no rows of data"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "Save it as CSV or xlsx"),
        (b"PK\3\4 and no more", "not a sound xlsx"),
        (b"<html><table><tr><td>Calls</td></tr></table></html>", "is a web page"),
        (b"x" * 3_000_000, "characters in a line"),
        (b"," * 3000 + b"\n", "over the limit of 2,000"),
        (b"\n" * (_limits.MAX_ROWS + 1), "over the limit of 20,000,000 rows"),
        ("é\né\n".encode() + b"\xe9\n", "stray byte"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_are_refused(tmp_path, data, message):
    (path := tmp_path / "calls.csv").write_bytes(data)
    with pytest.raises(InputFileError, match=message):
        read_intervals(path)


def test_sizes_are_refused_before_reading(tmp_path, monkeypatch):
    with zipfile.ZipFile(path := tmp_path / "calls.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(10_001))
    monkeypatch.setattr(_limits, "MAX_WORKBOOK_BYTES", 10_000)
    with pytest.raises(InputFileError, match="10,000 bytes unpacked"):
        read_calls(path)
    monkeypatch.setattr(_limits, "MAX_BYTES", 10)
    with pytest.raises(InputFileError, match="limit of 10 bytes"):
        read_calls(path)


def test_a_saved_table_comes_back_as_it_was_written(tmp_path):
    path = xlsx(tmp_path, [["employee", "start"], ["A", dt.time(8)]])
    assert read_saved_table(path, "sheet").to_dict("list") == {"employee": ["A"], "start": ["08:00"]}
    assert read_saved_table(path, "roster") is None
    (tmp_path / "week_roster.csv").write_text("employee,start\n'=1+1,08:00\n't Hart,09:00\n")
    assert read_saved_table(tmp_path / "week_roster.csv", "roster").employee.tolist() == ["=1+1", "'t Hart"]
