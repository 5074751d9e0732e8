"""How the project is declared, built and layered."""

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
    assert re.search("chance|proven optimal", capsys.readouterr().out)


def test_links_in_the_docs_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("data/*/README.md")]:
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            path = page.parent / target if target else page
            assert path.exists(), (page, target)
            assert not anchor or f"# {anchor.replace('-', ' ')}\n" in path.read_text(encoding="utf-8").lower(), anchor


def test_environment_yml_agrees_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    wanted = [*project["dependencies"], *project["optional-dependencies"]["test"]]
    listed = [name.replace("python-tzdata", "tzdata") for name in conda + pip["pip"]]
    assert sorted(listed) == sorted([f"python{project['requires-python']}", "pip", "--editable .", *wanted])


def test_a_wheel_builds_a_notebook_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("callcenter_capacity-*.whl"))).extractall(tmp_path / "site")
    code = "import helpers, sys; from helpers.report._command import main; print(helpers.__file__); sys.exit(main())"
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site"), "CALLCENTER_OUTPUT_DIR": ""}
    command = [sys.executable, "-c", code, "report", "--only", "03"]
    assert str(tmp_path / "site") in subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
    assert len(list((tmp_path / "report" / "notebooks").iterdir())) == 9
    assert (tmp_path / "report" / "figures" / "fig05_agents_by_call_rate.png").is_file()
