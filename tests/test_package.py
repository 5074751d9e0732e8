"""How the project is declared, pinned, built and documented."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import helpers
import helpers.report

ROOT = Path(__file__).parent.parent


def test_every_public_name_is_documented():
    page = (ROOT / "docs" / "interface.md").read_text(encoding="utf-8")
    for module in (helpers, helpers.report, helpers.thesis):
        for name in module.__all__:
            assert re.search(rf"`(\w+\.)*{name}\b", page), name
            assert getattr(module, name).__doc__, name


@pytest.mark.parametrize("page", ["README.md", "docs/interface.md"])
def test_the_examples_in_the_docs_run(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)[1], {})
    assert re.search("Chance|proven optimal", capsys.readouterr().out)


def test_links_in_the_docs_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("data/*/README.md")]:
        for target, anchor in re.findall(r"\]\((?!https://)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            path = page.parent / target if target else page
            assert path.exists(), (page, target)
            assert not anchor or f"# {anchor.replace('-', ' ')}\n" in path.read_text(encoding="utf-8").lower(), anchor


def test_environment_yml_agrees_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    wanted = [*project["dependencies"], *project["optional-dependencies"]["test"]]
    listed = [name.replace("python-tzdata", "tzdata") for name in conda + pip["pip"]]
    assert sorted(listed) == sorted([f"python{project['requires-python']}", "pip", "--editable .", *wanted])


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13"])
def test_each_python_gets_one_exact_version_within_each_range(python):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    assert all([bound.operator for bound in pin.specifier] == ["=="] and not pin.url for pin in pins)
    machine = {"python_version": python, "python_full_version": f"{python}.0"}
    pins = [pin for pin in pins if pin.marker is None or pin.marker.evaluate(machine)]
    for wanted in map(Requirement, [*project["dependencies"], *project["optional-dependencies"]["test"]]):
        (pin,) = (pin for pin in pins if pin.name == canonicalize_name(wanted.name))
        assert str(pin.specifier).removeprefix("==") in wanted.specifier, wanted


def test_a_wheel_builds_a_notebook_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("callcenter_capacity-*.whl"))).extractall(tmp_path / "site")
    code = "import helpers, sys; from helpers.report._command import main; print(helpers.__file__); sys.exit(main())"
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site"), "CALLCENTER_OUTPUT_DIR": ""}
    command = [sys.executable, "-c", code, "report", "--only", "01"]
    assert str(tmp_path / "site") in subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
    assert len(list((tmp_path / "report" / "notebooks").iterdir())) == len(list(ROOT.glob("notebooks/*.ipynb")))
    assert (tmp_path / "report" / "figures" / "fig01_flow_mmc.png").is_file()
