import json
import subprocess
import sys

import pytest

from tests.reports.package.job import pdf_pages
from tests.reports.package.recalculation import recalculated, row_of, sheets


def stackdaq(*arguments, cwd):
    return subprocess.run([sys.executable, "-m", "stackdaq", *arguments], capture_output=True, text=True, cwd=cwd)


@pytest.mark.timeout(420)
def test_the_headless_demo_finds_what_is_really_in_the_stack_and_leaves_a_package_that_verifies(tmp_path):
    results = json.loads(stackdaq("demo", "--headless", "--json", "--data", "data", cwd=tmp_path).stdout)
    assert len(results["runs"]) == 3
    for run in results["runs"]:
        assert set(run["analytes"]) == {"NOx", "CO", "O2", "CO2"}
        for name, each in run["analytes"].items():
            true, span = results["true_stack"][str(run["number"])][name], results["analytes"][name]["span"]
            assert each["valid"] is True
            assert each["corrected"] == pytest.approx(true, abs=0.005 * span)

    for run in results["trains"]["PM"]["runs"]:
        true = results["true_train"][str(run["number"])]["isokinetic_pct"]
        assert run["results"]["isokinetic_pct"] == pytest.approx(true, abs=0.3)
        assert true == pytest.approx(100, abs=2)

    assert stackdaq("report", "data", "-o", "package", cwd=tmp_path).returncode == 0
    for path in ("data", "package"):
        verified = stackdaq("verify", path, "--json", cwd=tmp_path)
        (recomputed,) = json.loads(verified.stdout)["tests"]
        assert (verified.returncode, recomputed) == (0, {key: results[key] for key in recomputed})
    replayed = json.loads(
        stackdaq("replay", "package/seconds.csv", "--plan", "package/plan.toml", "--json", cwd=tmp_path).stdout
    )
    assert [key for key in replayed if replayed[key] != results[key]] == ["id", "source"]
    check_the_trains_pages(tmp_path, results)


def check_the_trains_pages(folder, results):
    text = "".join(pdf_pages(folder / "package/report.pdf"))
    for words in ("Train PM: results", "Pitot leak check after the run", "Constant weight", "Eq. 5-8", "Eq. 2-7"):
        assert words in text

    points = sheets(folder / "package/workbook.xlsx")["Train 1 points"]
    assert points[3][2] == "dp_inh2o"
    same, moved = recalculated(
        folder / "package/workbook.xlsx", folder, {}, {("Train 1 points", "C5"): 4 * points[4][2]}
    )
    train = results["trains"]["PM"]
    for key, name in (("isokinetic_pct", "Isokinetic, %"), ("front_lb_hr", "Front half, lb/hr")):
        assert row_of(same["Summary"], "PM", name)[2] == pytest.approx(train["mean"]["results"][key], rel=1e-9)
    # Four times the ΔP is twice the velocity at that point, and the gas run's lb/hr takes the train's flow.
    more_flow = 1 + points[4][2] ** 0.5 / 12 / train["runs"][0]["results"]["sqrt_dp_inh2o"]
    lb_hr = results["runs"][0]["analytes"]["NOx"]["figures"]["lb_hr"]["value"]
    assert row_of(same["Summary"], "NOx", "lb/hr")[6] == pytest.approx(lb_hr, rel=1e-9)
    assert row_of(moved["Summary"], "NOx", "lb/hr")[6] == pytest.approx(lb_hr * more_flow)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["demo", "--scenario", "leaky-line"], "Did you mean 'leaking-line'?"),
        (["run", "rack.toml"], "rack.toml"),
        (["report", ".", "-o", "package"], "holds no record"),
        (["verify", ".", "--head", "abc"], "not a hash"),
    ],
)
def test_bad_input_exits_2_with_its_cure(tmp_path, arguments, words):
    done = stackdaq(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
    assert not list(tmp_path.iterdir())
