"""The shifts on offer, against counting by hand."""

import pytest

from helpers import Break, make_shifts, schedule
from helpers.scheduling import named_shifts


def test_the_thesis_has_144_shifts_and_seven_hours_are_14_intervals():
    shifts = make_shifts([7, 7.5, 8])
    (k,) = shifts.table.query("start == '06:00' and hours == 7").index
    assert len(shifts) == 144
    assert (shifts.spans[k] + 1).tolist() == list(range(13, 27))


def test_only_a_repeating_period_wraps():
    assert make_shifts([8], interval_min=240).spans[-1].tolist() == [5, 0]
    assert make_shifts([8], interval_min=240, cyclic=False).table.start.iloc[-1] == "16:00"
    assert make_shifts([8], interval_min=240, days=2, cyclic=False).spans[5].tolist() == [5, 6]


def test_opening_hours_by_weekday_may_pass_midnight():
    hours = {"Fri": "20:00-04:00", "sunday": ("09:00", 17)}
    shifts = make_shifts([8], days=7, first_weekday="Wed", opening_hours=hours)
    assert shifts.table[["day", "weekday", "start", "end"]].to_numpy().tolist() == [
        [2, "Fri", "20:00", "04:00"],
        [4, "Sun", "09:00", "17:00"],
    ]
    assert shifts.open.sum() == 32


def test_a_coarse_step_still_reaches_opening_and_closing_time():
    shifts = make_shifts([4], interval_min=15, start_step_min=120, opening_hours="07:45-14:15")
    assert shifts.table.start.tolist() == ["07:45", "08:00", "10:00", "10:15"]


def test_premiums_count_the_hours_that_earn_them():
    table = make_shifts([8], days=7, night_premium=0.25, weekend_premium=0.5).table.set_index(["weekday", "start"])
    assert table.cost["Tue", "09:00"] == 8
    assert table.cost["Fri", "20:00"] == 8 + 6 * 0.25 + 4 * 0.5
    assert table.cost["Sun", "23:00"] == 8 + 7 * 0.25 + 1 * 0.5


def test_short_shifts_have_fewer_breaks():
    shifts = make_shifts([2, 4, 8], breaks=[Break(30, 4, 5), Break(30, 1.5, 2.5)])
    assert [len(shifts.windows_of(length)) for length in (4, 8, 16)] == [0, 1, 2]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"lengths_h": [7.25]}, "7.25 hours is not a whole number of 30-minute"),
        ({"interval_min": 7}, "does not divide a day"),
        ({"opening_hours": "09:00-12:00"}, "No shift fits"),
        ({"opening_hours": {"Mnday": "09:00-17:00"}}, "Mnday"),
        ({"opening_hours": "9-5"}, "not a time of day"),
        ({"breaks": [Break(15, 2, 3)]}, "not a whole number of 30-minute"),
        ({"breaks": [Break(30, 2, 3), Break(30, 3, 4)]}, "may still last"),
        ({"breaks": [Break(30, 7, 8)]}, "even the longest shift"),
        ({"days": 366, "interval_min": 1}, "over the limit"),
    ],
)
def test_shifts_that_cannot_be_made_are_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        make_shifts(**{"lengths_h": [8]} | changes)


def test_an_unpaid_break_is_present_but_not_paid_and_earns_no_premium():
    breaks = [Break(30, 1.5, 2.5), Break(30, 4, 5, paid=False)]
    shifts = make_shifts([4, 8], breaks=breaks, night_premium=0.2)
    table = shifts.table.set_index(["start", "hours"])
    assert table.loc[("09:00", 4), ["paid_hours", "cost"]].tolist() == [4, 4]
    assert table.loc[("09:00", 8), ["paid_hours", "cost"]].tolist() == [7.5, 7.5]
    assert table.cost["22:00", 8] == pytest.approx(7.5 * 1.2)


def test_named_shifts_are_those_of_make_shifts_at_the_same_times():
    period = {"days": 7, "first_weekday": "Wed", "night_premium": 0.25, "breaks": [Break(30, 3, 5, paid=False)]}
    named = named_shifts({"Night": "22:00-06:00", "Early": (6, 14)}, **period).table
    same = make_shifts([8], **period).only("start in ['06:00', '22:00']").table
    assert named.drop(columns=["name", "pattern"]).equals(same.drop(columns=["name", "pattern"]))
    assert named["name"].tolist() == ["Early", "Night"] * 7
    assert named.pattern.tolist() == [0, 1] * 7


def test_a_named_shift_is_offered_on_its_own_days_and_where_it_fits():
    times = {"Day": "09:00-17:00", "Short": {"Sat": "09:00-13:00", "Sun": None}}
    hours = {"Fri": "09:00-17:00", "Sat": "09:00-13:00"}
    shifts = named_shifts(times, days=7, opening_hours=hours, breaks=[Break(30, 4, 5, paid=False)])
    found = schedule(shifts.open.astype(int), shifts)
    assert found.table.groupby(["weekday", "name"]).agents.sum().to_dict() == {("Fri", "Day"): 2, ("Sat", "Short"): 1}
    assert (found.hours, found.paid_hours, found.cost) == (20, 19, 19)


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ({}, "a dict from each name"),
        ({"": "09:00-17:00"}, "a dict from each name"),
        ({"Early": "07:45-15:45"}, "start of 'Early', 07:45, is not a whole number of 30-minute"),
        ({"Early": "08:00-15:45"}, "length of 'Early'"),
        ({"Early": "early"}, "'Early' is 'early', which is not a span"),
        ({"Early": "06:00-14:00"}, "'Early', '06:00-14:00', lies within the opening hours on no day"),
        ({"Day": "09:00-17:00", "Office": (9, 17)}, "'Day' and 'Office' have the same times"),
    ],
)
def test_named_shifts_that_cannot_be_made_are_refused(times, message):
    with pytest.raises(ValueError, match=message):
        named_shifts(times, opening_hours="07:00-18:00")
