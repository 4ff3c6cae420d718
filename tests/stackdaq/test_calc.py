import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from methods.worksheets.registry import kinds
from stackdaq.cli import main
from stackdaq.worksheets.page import page


@pytest.fixture
def calc(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["stackdaq", "calc", *map(str, arguments)])
        with pytest.raises(SystemExit) as exited:
            main()
        printed = capsys.readouterr()
        return exited.value.code, printed.out + printed.err

    return run


@pytest.fixture
def sheet(tmp_path):
    def write(text):
        (tmp_path / "sheet.toml").write_text(text, encoding="utf-8")
        return tmp_path / "sheet.toml"

    return write


def test_the_list_names_every_kind(calc):
    _, text = calc("--list")
    assert [line.split()[0] for line in text.splitlines() if line.startswith("  ")] == list(kinds())
    assert [each["kind"] for each in json.loads(calc("--list", "--json")[1])] == list(kinds())


@pytest.mark.parametrize("kind", kinds())
def test_each_example_runs_and_prints_all_that_it_found(calc, sheet, kind):
    path = sheet(calc("--example", kind)[1])
    (status, text), worked = calc(path), json.loads(calc(path, "--json")[1])
    assert (status, worked["kind"]) == (0, kind)
    assert all(line["numbers"] in text for line in worked["working"])
    assert all(each["detail"] in text for each in worked["criteria"])


def test_a_failed_criterion_is_a_result(calc, sheet):
    status, text = calc(sheet('kind = "gas-run"\nnox_ppm = 20\no2_pct = 11.95\nlimit_ppm = 30'))
    assert status == 0
    assert "nox_ppm_at_reference_o2  40\n" in text
    assert "FAIL  Reported NOx, the average (San Diego Method 20): 40 ppm; must be at most 30 ppm" in text
    assert text.endswith("Criteria NOT MET: 1 of 1.\n")


def test_rows_from_a_file_with_non_detects(calc, sheet, tmp_path):
    (tmp_path / "lab.csv").write_text("name,inlet_lb_hr,outlet_lb_hr,remarks\n[red]x,0.5,<0.01,hello\n")
    status, text = calc(sheet('kind = "destruction-efficiency"\ncompounds = "lab.csv"'))
    assert status == 0
    assert ["[red]x", "98", "at-least", "–"] in [line.split() for line in text.splitlines()]
    assert "remarks" in text.partition("Warning:")[2]


def test_a_pipe_that_is_not_utf_8(calc, sheet):
    """As Windows gives for `> result.txt`."""
    command = [sys.executable, "-m", "stackdaq", "calc", sheet(calc("--example", "lidar")[1])]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert (done.returncode, "100 × (1 − √(" in done.stdout.decode()) == (0, True)


def test_a_mistake_names_the_file_and_the_key(calc, sheet):
    path = sheet('kind = "gas-run"\nnox_ppm = nan\no2_pct = 3')
    status, text = calc(path)
    assert (status, text.startswith(f"{path}: nox_ppm: ")) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "words"), [([], "Give one"), (["a.toml", "--list"], "Give one"), (["--example", "lidr"], "'lidar'")]
)
def test_misuse(calc, arguments, words):
    status, text = calc(*arguments)
    assert (status, words in text) == (2, True)


def test_the_manuals_page_is_current():
    written = (Path(__file__).parents[2] / "docs" / "worksheets.md").read_text(encoding="utf-8")
    assert written == page(), "Run: python -m stackdaq.worksheets.page > docs/worksheets.md"
