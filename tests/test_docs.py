"""The manual's links lead somewhere, and its examples run."""

import re
import tomllib
from pathlib import Path

import pytest

from calibration.plan_check import read_plan
from daemon.rack import build_rack
from methods.worksheets.registry import calculate
from reports.reading.log import read_log
from reports.replay import replay

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def anchors(page):
    titles = re.findall(r"^#+ (.+)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


def first_example(page):
    return tomllib.loads(re.search(r"```toml\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)[1])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text()] == []


def test_the_manuals_plan_and_rack_load(tmp_path):
    assert list(read_plan(first_example("plan.md")).analyte) == ["NOx", "O2"]
    assert [channel.name for channel in build_rack(first_example("rack.md"), tmp_path).channels] == ["NOx"]


def test_the_examples_run():
    plan = read_plan(tomllib.loads((ROOT / "examples/plan.toml").read_text()))
    means = replay(read_log(ROOT / "examples/log.csv", plan), plan).results()["mean"]
    assert [mean["runs"] for mean in means.values()] == [[1, 2, 3]] * 4
    assert calculate(tomllib.loads((ROOT / "examples/asphalt-run.toml").read_text()))["isokinetic_ok"]
