"""The installer and its unit, under a scratch prefix and with no index.

The wheel of stackdaq is a stand-in that points at this checkout and its environment, so that it installs in a moment.
"""

import shutil
import subprocess
import sys
import sysconfig
import zipfile
from importlib.util import find_spec
from pathlib import Path

import pytest

from daemon.rack import read_rack
from tests.running import program

PROJECT = Path(__file__).parents[2]


def wheels(folder, version, requires=""):
    folder.mkdir()
    info = f"stackdaq-{version}.dist-info"
    with zipfile.ZipFile(folder / f"stackdaq-{version}-py3-none-any.whl", "w") as wheel:
        wheel.writestr("checkout.pth", f"{PROJECT}\n{sysconfig.get_path('purelib')}\n")
        wheel.writestr(f"{info}/METADATA", f"Metadata-Version: 2.1\nName: stackdaq\nVersion: {version}\n{requires}")
        wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
        wheel.writestr(f"{info}/entry_points.txt", "[console_scripts]\nstackdaq = stackdaq.cli:main\n")
        wheel.writestr(f"{info}/RECORD", "")
    pip = Path(find_spec("pip").origin).parent
    with zipfile.ZipFile(folder / "pip-0-py3-none-any.whl", "w") as wheel:
        for path in pip.rglob("*"):
            if "__pycache__" not in path.parts:
                wheel.write(path, path.relative_to(pip.parent))
    return folder


def install(prefix, folder):
    options = ["--prefix", prefix, "--wheels", folder, "--python", sys.executable]
    return subprocess.run([PROJECT / "systemd/install.sh", *options], capture_output=True, text=True)


def version(prefix):
    return subprocess.check_output([prefix / "usr/local/bin/stackdaq", "--version"], text=True).split()[-1]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    done = install(folder / "pc", wheels(folder / "the wheels", "1.0"))
    assert (done.returncode, done.stderr) == (0, "")
    return folder / "pc"


def test_systemd_finds_no_fault_in_the_unit(installed):
    command = [program("systemd-analyze"), "verify", installed / "etc/systemd/system/stackdaq.service"]
    done = subprocess.run(command, capture_output=True, text=True)
    # A misspelt key is only a warning.
    assert (done.returncode, [line for line in done.stderr.splitlines() if "stackdaq" in line]) == (0, [])


def test_the_user_is_made_with_access_to_serial_ports(installed, tmp_path):
    (tmp_path / "etc").mkdir()
    command = [
        program("systemd-sysusers"),
        f"--root={tmp_path}",
        "--dry-run",
        installed / "etc/sysusers.d/stackdaq.conf",
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, "user 'stackdaq'" in done.stderr, "group 'dialout'" in done.stderr) == (0, True, True)


@pytest.mark.long
def test_a_rerun_an_upgrade_and_a_way_back_keep_the_record_and_the_rack_file(installed, tmp_path):
    rack, current = installed / "etc/stackdaq/rack.toml", installed / "opt/stackdaq/current"
    data = read_rack(rack).data
    assert data == installed / "var/lib/stackdaq/data"
    data.mkdir()
    (data / "journal.sqlite").write_text("a day's work")
    rack.write_text(edited := f"# Trailer 2\n{rack.read_text()}")
    first, built = current.resolve(), (current / "whole").stat().st_mtime_ns

    assert install(installed, wheels(tmp_path / "new", "1.1")).returncode == 0
    assert version(installed) == "1.1"
    for _ in range(2):
        assert install(installed, installed.parent / "the wheels").returncode == 0
    assert (current.resolve(), (current / "whole").stat().st_mtime_ns) == (first, built)
    assert (rack.read_text(), (data / "journal.sqlite").read_text()) == (edited, "a day's work")


@pytest.mark.long
def test_an_upgrade_that_fails_leaves_the_installed_version(installed, tmp_path):
    rack, before = installed / "etc/stackdaq/rack.toml", (installed / "opt/stackdaq/current").resolve()
    lacking = install(installed, wheels(tmp_path / "lacking", "2.0", "Requires-Dist: numpy\n"))
    shutil.copy(rack, tmp_path)
    rack.write_text("[serve]")
    try:
        misread = install(installed, wheels(tmp_path / "whole", "2.0"))
    finally:
        shutil.copy(tmp_path / rack.name, rack)
    assert (lacking.returncode, "numpy" in lacking.stderr) == (2, True)
    assert (misread.returncode, "cannot read the rack file" in misread.stderr) == (2, True)
    assert (installed / "opt/stackdaq/current").resolve() == before


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("SHA256SUMS", f"{'0' * 64}  pip-0-py3-none-any.whl\n", "is damaged"),
        ("MADE_FOR", "Python 3.99 on riscv64\n", "the wheels are for Python 3.99 on riscv64"),
        ("stackdaq-0.9-py3-none-any.whl", "", "should hold one wheel of stackdaq"),
    ],
)
def test_a_bad_folder_is_refused_before_anything_is_written(tmp_path, name, text, words):
    (wheels(tmp_path / "wheels", "1.0") / name).write_text(text)
    done = install(tmp_path / "pc", tmp_path / "wheels")
    assert (done.returncode, words in done.stderr, (tmp_path / "pc").exists()) == (2, True, False)
