import json
import subprocess
import sys

import pytest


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

    assert stackdaq("report", "data", "-o", "package", cwd=tmp_path).returncode == 0
    for path in ("data", "package"):
        verified = stackdaq("verify", path, "--json", cwd=tmp_path)
        (recomputed,) = json.loads(verified.stdout)["tests"]
        assert (verified.returncode, recomputed) == (0, {key: results[key] for key in recomputed})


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
