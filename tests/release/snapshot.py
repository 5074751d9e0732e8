"""What a program can rely on: public names, arguments and the columns of results.

Run on a checkout of a release, `python snapshot.py FOLDER` writes its interface.json and its saved plan to FOLDER.
"""

import dataclasses
import inspect
import json
import sys
from pathlib import Path

import pandas as pd

import helpers
import helpers.report
from helpers.report import data_path


def arguments(function):
    """Each argument as [name, kind, default], with None where there is no default."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def names():
    """Every public name, attribute and method, with its arguments if it takes any."""
    found = {}
    for module in (helpers, helpers.report, helpers.thesis):
        for name in module.__all__:
            thing, key = getattr(module, name), f"{module.__name__}.{name}"
            is_record = inspect.isclass(thing) and dataclasses.is_dataclass(thing)
            found[key] = arguments(thing) if inspect.isfunction(thing) or is_record else []
            if is_record:
                members = {field.name: None for field in dataclasses.fields(thing)} | dict(inspect.getmembers(thing))
                for member, value in members.items():
                    if not member.startswith("_"):
                        found[f"{key}.{member}"] = arguments(value) if inspect.isfunction(value) else []
    return found


def small_plan():
    calls, staff = data_path("sample/simulated_calls.csv"), data_path("sample/simulated_staff.csv")
    return helpers.plan(calls, employees=staff, effort=0.05, simulated_weeks=4)


def results(week):
    """One result of each kind, by the name of what makes it."""
    center, targets = helpers.thesis.CENTER, helpers.Targets(0.8, 20)
    rates, shifts = [10, 60, 20], helpers.make_shifts([8], interval_min=480)
    pooled = helpers.schedule_pooled(center, rates, targets, shifts, model="blending")
    log = helpers.read_calls(data_path("sample/simulated_calls.csv"))
    return {
        "evaluate_many": helpers.evaluate_many(center, rates, 5, model="abandonment"),
        "staff": helpers.staff(center, rates, targets, model="blending"),
        "simulate": helpers.simulate(center, rates, 6, policy="backlog", threshold=3, duration_h=3, log=True),
        "make_shifts": shifts,
        "schedule": helpers.schedule([1, 2, 1], shifts),
        "schedule_pooled": pooled,
        "verify": helpers.verify(pooled, center, rates, targets, policy="backlog", duration_h=48),
        "read_calls": log,
        "count_calls": helpers.count_calls(log),
        "reading_notes": helpers.reading_notes(log),
        "read_intervals": helpers.read_intervals(data_path("sample/simulated_intervals.csv")),
        "read_employees": helpers.read_employees(2),
        "plan": week,
        "plan.estimate": week.estimate,
        "plan.forecast": week.forecast,
        "plan.roster": week.roster,
        **{f"plan.tables.{name}": table for name, table in week.tables.items()},
    }


def columns(week):
    """The names of the index and of the columns of every table among the results."""
    tables = {}
    for name, result in results(week).items():
        if isinstance(result, pd.DataFrame):
            tables[name] = result
        else:
            tables |= {f"{name}.{part}": getattr(result, part) for part in dir(result) if not part.startswith("_")}
    return {
        name: [*filter(None, table.index.names), *table.columns]
        for name, table in tables.items()
        if isinstance(table, pd.DataFrame)
    }


if __name__ == "__main__":
    folder, week = Path(sys.argv[1]), small_plan()
    week.save(folder / "plan" / "week.xlsx")
    week.save(folder / "plan" / "week.csv")
    parts = {"names": names(), "columns": columns(week)}
    lines = {
        part: ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in rows.items()) for part, rows in parts.items()
    }
    text = ",\n".join(f'"{part}": {{\n{body}\n}}' for part, body in lines.items())
    (folder / "interface.json").write_text(f"{{\n{text}\n}}\n", encoding="utf-8")
