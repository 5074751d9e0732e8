import runpy
from pathlib import Path

from helpers import Targets, estimate, forecast, read_calls, read_intervals, staff


def test_the_script_makes_the_committed_sample(sample, tmp_path):
    runpy.run_path(Path(__file__).with_name("make_sample.py"))["write_sample"](tmp_path)
    for name in ("simulated_calls.csv", "simulated_intervals.csv", "simulated_daily_totals.csv"):
        assert (tmp_path / name).read_text().splitlines() == (sample / name).read_text().splitlines()


def test_the_sample_is_as_its_readme_says(sample):
    found = estimate(read_calls(sample / "simulated_calls.csv"))
    assert ((found.table.low < [360, 240, 0.95]) & (found.table.high > [360, 240, 0.95])).all()
    week = forecast(read_intervals(sample / "simulated_intervals.csv"))
    assert week.set_aside.date.astype(str).tolist() == ["2025-03-17"]
    peak = staff(found.center(), week.table.calls_per_hour.max(), Targets(0.8, 20), model="abandonment")
    assert 8 <= peak.agents[0] <= 12
