"""Compiled code on a machine where nothing can be written."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import helpers

PROGRAM = """
import importlib, pkgutil, helpers
for module in pkgutil.walk_packages(helpers.__path__, "helpers."):
    if not module.name.startswith("helpers.report"):
        importlib.import_module(module.name)
found = helpers.simulate(helpers.Center(120), 60, 4, policy="inbound", duration_h=2)
print(helpers.__file__, found.days.calls.sum() > 0)
"""


def test_everything_loads_and_a_simulation_runs_where_numba_has_no_folder_for_its_cache(tmp_path):
    copy = shutil.copytree(Path(helpers.__file__).parent, tmp_path / "helpers", ignore=lambda *_: ["__pycache__"])
    for package in copy.rglob("__init__.py"):
        package.with_name("__pycache__").touch()  # a file in a folder's place stops even an administrator
    nowhere = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(copy / "__pycache__" / "no"))
    said = subprocess.check_output([sys.executable, "-c", PROGRAM], cwd=tmp_path, env=os.environ | nowhere, text=True)
    assert said.split() == [str(copy / "__init__.py"), "True"]
    assert not list(tmp_path.rglob("*.nbi"))
