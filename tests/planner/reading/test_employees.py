"""The staff table, as planners write and save it."""

import contextlib
import random
from pathlib import Path

import pandas as pd
import pytest

from helpers import InputFileError, read_employees

SAMPLE = Path(__file__).parents[3] / "data" / "sample" / "simulated_staff.csv"


def one(column, text):
    return read_employees(pd.DataFrame({"name": ["A"], column: [text]}))[column][0]


@pytest.mark.parametrize(
    ("column", "text", "expected"),
    [
        *[("max_hours", text, 37.5) for text in ("37.5", "37,5", "37:30", " 37.5 h", 37.5)],
        ("max_hours", "-", 40),
        ("two_days_off", "No", False),
        ("availability", "weekdays 9am to 5:30 PM", "Mon-Fri 09:00-17:30"),
        ("availability", "Sat, Sun", "Sat-Sun 00:00-24:00"),
        ("availability", "Fri 22:00-06:00", "Fri 22:00-24:00; Sat 00:00-06:00"),
        ("prefers", "none", ""),
    ],
)
def test_cells_as_people_write_them(column, text, expected):
    assert one(column, text) == expected


@pytest.mark.parametrize(
    ("column", "text", "message"),
    [
        ("availability", "9-5", "which times are after noon"),
        ("availability", "Mondy", "misspelt"),
        ("availability", "not Friday", "cannot be read"),
        ("leave", "03/04/2025", "day or the month first"),
        ("leave", "2025-03-06 to 2025-03-04", "ends before it starts"),
        ("max_hours", "400", "from 0 to 168"),
        ("min_hours", "41", "above its max_hours"),
        ("max_nights", "1.5", "not whole"),
        ("max_huors", "30", "looks like max_hours"),
    ],
)
def test_what_is_unclear_is_refused(column, text, message):
    with pytest.raises(InputFileError, match=message):
        one(column, text)


def test_a_name_may_stand_once_and_rules_fill_only_blanks():
    with pytest.raises(InputFileError, match="repeats the name"):
        read_employees(pd.DataFrame({"name": ["Agent 1", "agent 1"]}))
    table = read_employees(pd.DataFrame({"name": ["A", "B"], "max_hours": [20, None]}), rules={"max_hours": 36})
    assert table.max_hours.tolist() == [20, 36]


def test_a_file_saved_another_way_gives_the_same_table(tmp_path):
    expected, raw = read_employees(SAMPLE), pd.read_csv(SAMPLE)
    raw = raw.rename(columns=lambda name: f" {name.replace('_', ' ').upper()} ").assign(Team="Zoë's")
    raw.to_excel(tmp_path / "a.xlsx", index=False, startrow=2)
    raw.to_csv(tmp_path / "b.csv", index=False, sep=";", decimal=",", encoding="utf-8-sig")
    (tmp_path / "c.txt").write_text("Staff list\n\n" + raw.to_csv(index=False, sep="\t"), encoding="utf-16")
    for path in tmp_path.iterdir():
        pd.testing.assert_frame_equal(read_employees(path), expected)
        assert read_employees(path).attrs["ignored"] == ["Team"]


def test_a_damaged_file_raises_only_the_documented_error(tmp_path):
    rng, read = random.Random(0), 0
    pieces = [b",", b";", b'"', b"\n", b"-", b":", b"\x00", b"\xff", b"99", b"Mon", b" to ", b"pm", b"2025-02-30", b""]
    for _ in range(250):
        data = bytearray(SAMPLE.read_bytes())
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data))
            data[at : at + rng.choice([0, 1, 1, 9, 200])] = rng.choice(pieces)
        (tmp_path / "staff.csv").write_bytes(data)
        with contextlib.suppress(InputFileError):
            read += read_employees(tmp_path / "staff.csv").notna().all(axis=None)
    assert 25 < read < 225


def test_names_are_kept_whole_or_the_file_is_refused(tmp_path):
    path = tmp_path / "staff.csv"
    for name, encoding in (("Zoë", "cp1252"), ("علی\u200cرضا", "utf-8")):
        path.write_bytes(f"```\nname,max_hours\n{name},20\n```\n".encode(encoding))
        assert read_employees(path).name.tolist() == [name]
    path.write_bytes("name\n客服一号\n".encode("gbk"))
    with pytest.raises(InputFileError, match="encoding="):
        read_employees(path)
    assert read_employees(path, encoding="gbk").name[0] == "客服一号"
    path.write_bytes("name\nZoë Döfî ".encode() + b"\xff")
    with pytest.raises(InputFileError, match="stray byte"):
        read_employees(path)
