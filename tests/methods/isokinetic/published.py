"""Sheets from real test reports, with the results that those reports give."""

import tomllib
from functools import reduce
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent / "reports"


def report(name):
    sheet = tomllib.loads((FOLDER / f"{name}.toml").read_text())
    return sheet, sheet.pop("published")


def assert_agrees(results, published):
    for path, wanted in published.items():
        got = reduce(lambda found, key: found[int(key) if key.isdigit() else key], path.split("."), results)
        assert got == (pytest.approx(wanted[0], abs=wanted[1]) if isinstance(wanted, list) else wanted), path
