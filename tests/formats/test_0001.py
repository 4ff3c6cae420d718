"""A record and a package that version 0.1.0 wrote. If this fails, mend the code: the files never change."""

import json
import shutil
import zipfile
from pathlib import Path

import pytest
from pytest import approx

from calibration import events
from daemon.record.reader import Reader
from reports.package.write import write_package
from reports.verify.verify import verify
from tests.faults.field_pc import FieldPc

FOLDER = Path(__file__).with_name("0001")
HEADS = {
    "data": "6edf9b5e1dce57aa27fd9898dff80c375de2e1dd99e6de5adaf15472a5d4ccd2",
    "package.zip": "7e32be02f14e6e96899219da68599e454dbfa4ca024da68a16d6e48400306bfe",
}
# What was in the simulated stack, as make.py printed it.
TRUE_NOX_PPM, TRUE_ISOKINETIC_PCT, TRUE_DUST_MG_DSCM = 22.066, 100.4, 25


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(FOLDER, tmp_path / "0001")


def figures(tree, at=""):
    """Every number and verdict, by its path. Wording may change, and keys may be added."""
    if isinstance(tree, dict | list):
        branches = tree.items() if isinstance(tree, dict) else enumerate(tree)
        return {path: value for key, branch in branches for path, value in figures(branch, f"{at}/{key}").items()}
    return {at: tree} if isinstance(tree, int | float) else {}


def assert_as_recorded(results):
    with zipfile.ZipFile(FOLDER / "package.zip") as package:
        recorded = figures(json.loads(package.read("results.json")))
    found = figures(json.loads(json.dumps(results)))
    assert len(recorded) > 100
    assert {path: found.get(path) for path in recorded} == approx(recorded, rel=1e-9)


@pytest.mark.parametrize("name", HEADS)
def test_it_verifies_against_its_head_and_gives_the_recorded_figures(copy, name):
    findings = verify(copy / name, bytes.fromhex(HEADS[name]))
    (results,) = findings.tests
    assert findings.head == HEADS[name]
    assert_as_recorded(results)
    gas, (train,) = results["runs"][0]["analytes"]["NOx"], results["trains"]["PM"]["runs"]
    assert (gas["valid"], train["valid"]) == (True, True)
    assert gas["corrected"] == approx(TRUE_NOX_PPM, abs=0.05)
    assert train["results"]["isokinetic_pct"] == approx(TRUE_ISOKINETIC_PCT, abs=0.5)
    assert train["results"]["front_mg_dscm"] == approx(TRUE_DUST_MG_DSCM, rel=0.03)


def test_it_still_makes_a_package_with_the_same_head(copy):
    assert write_package(copy / "data", 1, copy / "again")["head"] == HEADS["package.zip"]


async def test_the_daemon_goes_on_with_it(copy):
    with Reader(copy / "data") as reader:
        next_day = int(reader.last_event("stopped").time) + 86400
    async with FieldPc(copy, next_day).wired() as pc, pc.daemon() as station:
        assert_as_recorded(station.bench.latest.results())
        assert (await station.open_test(pc.plan(), "tester")).id == 2
        await station.command(events.Note(text="A later job."), "tester")
        await pc.passes(70)
    assert len(verify(copy / "data", bytes.fromhex(HEADS["data"])).tests) == 2
