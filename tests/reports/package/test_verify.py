import json
import re
import zipfile

import pytest

from daemon.record.entries import Entry
from daemon.record.journal import Journal
from daemon.record.reader import Reader
from methods.schema import InputError
from reports.package.write import write_package
from reports.verify.fault import Fault
from reports.verify.verify import verify
from tests.reports.package.job import csv_rows, edit, rewrite_manifest, stackdaq, tamper

A_FRAME = "(SELECT min(seq) + 500 FROM frames)"
GAS = "(SELECT seq FROM events WHERE type = 'gas' ORDER BY seq LIMIT 1 OFFSET {})"
TAMPERING = {
    "an edited value": (
        f"UPDATE frames SET readings = zeroblob(length(readings)) WHERE seq = {A_FRAME}",
        "readings of",
    ),
    "a dropped row": (f"DELETE FROM frames WHERE seq = {A_FRAME}", r"Entry \d+ is missing"),
    "swapped events": (
        f"CREATE TEMP TABLE pair AS SELECT seq, body FROM events WHERE seq IN ({GAS.format(0)}, {GAS.format(1)});"
        "UPDATE events SET body = (SELECT body FROM pair WHERE seq != events.seq) WHERE seq IN (SELECT seq FROM pair)",
        "'gas' event",
    ),
    "a renamed channel": (
        """UPDATE events SET body = replace(body, '"CO"', '"X"') WHERE type = 'layout'""",
        "its hash",
    ),
    "rows passed off as left out": (
        f"INSERT INTO events SELECT seq, time, 'skipped', NULL, '', '{{}}', hash FROM frames WHERE seq = {A_FRAME};"
        f"DELETE FROM frames WHERE seq = {A_FRAME}",
        "left out",
    ),
    "a row of nonsense": (f"UPDATE frames SET time = 'noon' WHERE seq = {A_FRAME}", "damaged"),
}


def head_of(package):
    return bytes.fromhex(json.loads((package / "manifest.json").read_text())["head"])


def test_an_honest_package_and_its_record_verify_against_the_same_head(day, written):
    findings = verify(written, head_of(written))
    assert (findings.cautions, findings.tests) == ([], [day[1]])
    assert verify(day[0], head_of(written)[:8]).tests[1] == day[1]


@pytest.mark.parametrize("tampering", TAMPERING)
def test_tampering_with_a_record_is_named(data, package, tampering):
    script, words = TAMPERING[tampering]
    tamper(data, script)
    tamper(package / "record", script)
    rewrite_manifest(package)
    for path in (data, package):
        with pytest.raises(Fault, match=words):
            verify(path)


def test_a_changed_record_is_not_packaged(data, tmp_path):
    tamper(data, TAMPERING["an edited value"][0])
    with pytest.raises(InputError, match="No package is made"):
        write_package(data, 2, tmp_path / "package")


def test_an_edited_minute_is_named(data):
    tamper(
        data, "UPDATE minutes SET readings = zeroblob(length(readings)) WHERE time = (SELECT min(time) FROM minutes)"
    )
    with pytest.raises(Fault, match=r"The minute of .* its seconds give"):
        verify(data)


def test_a_truncated_record_passes_alone_and_fails_against_a_known_head(data, written):
    cut = "(SELECT seq FROM events WHERE type = 'stack_conditions')"
    tamper(
        data,
        f"DELETE FROM minutes WHERE time > (SELECT time - 60 FROM events WHERE seq = {cut});"
        f"DELETE FROM frames WHERE seq >= {cut}; DELETE FROM events WHERE seq >= {cut}",
    )
    assert "cut short" in verify(data).cautions[0]
    with pytest.raises(Fault, match="not in the chain"):
        verify(data, head_of(written))


def test_what_follows_a_known_head_is_pointed_out(data, written, tmp_path):
    with Journal(data) as journal, Reader(data) as reader:
        journal.append([Entry(reader.events()[-1].time, "note", {"text": "later"}, 2)])
    write_package(data, 2, tmp_path / "later")
    assert "came after the known head" in verify(tmp_path / "later", head_of(written)).cautions[0]


def swap_lines(text):
    lines = text.splitlines(keepends=True)
    lines[3], lines[4] = lines[4], lines[3]
    return b"".join(lines)


def drop_line(text):
    lines = text.splitlines(keepends=True)
    return b"".join(lines[:99] + lines[100:])


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("seconds.csv", drop_line, "seconds.csv, line 100: the row is that of"),
        ("seconds.csv", lambda text: text + b"one more\r\n", "more rows"),
        ("minutes.csv", lambda text: text.replace(b",60,", b",59,", 1), "minutes.csv, line .*readings of"),
        ("events.csv", swap_lines, "events.csv, line 4"),
        ("plan.toml", lambda text: text.replace(b"50.4", b"60.4"), "plan.toml: cylinder.HIGH.certified.NOx is 60.4"),
        ("results.json", lambda text: text.replace(b'"corrected": 2', b'"corrected": 1', 1), r"runs\[0\].analytes.NOx"),
        ("results.json", lambda text: text[:-9], "results.json is damaged"),
        ("report.pdf", lambda pdf: pdf + b"%", "report.pdf is not the report"),
    ],
)
def test_an_edit_is_found_though_the_manifest_is_rewritten_to_match(package, name, change, words):
    edit(package / name, change)
    rewrite_manifest(package)
    with pytest.raises(Fault, match=words):
        verify(package)


def test_an_edited_second_is_named_by_line_and_channel(package):
    time, value, *_ = csv_rows(package / "seconds.csv")[700]
    edit(package / "seconds.csv", lambda text: text.replace(f"{time},{value},".encode(), f"{time},1.5,".encode()))
    rewrite_manifest(package)
    done = stackdaq("verify", package)
    assert done.exit_code == 1
    assert f"line 701 ({time}): NOx (ppm) is '1.5', and the record has '{value}'" in done.stdout


def test_an_edited_cell_of_the_workbook_is_named(package, written):
    with zipfile.ZipFile(written / "workbook.xlsx") as old, zipfile.ZipFile(package / "workbook.xlsx", "w") as new:
        for part in old.namelist():
            first_sheet = part.endswith("sheet1.xml")
            new.writestr(
                part, re.sub(rb"</f><v>2", b"</f><v>1", old.read(part), count=1) if first_sheet else old.read(part)
            )
    rewrite_manifest(package)
    with pytest.raises(Fault, match="Summary!C5"):
        verify(package)


@pytest.mark.parametrize("name", ["manifest.json", "seconds.csv", "record/journal.sqlite", "report.pdf"])
def test_a_missing_or_ruined_file_is_a_fault(package, name):
    edit(package / name, lambda content: bytes(reversed(content)))
    with pytest.raises(Fault):
        verify(package)
    (package / name).unlink()
    with pytest.raises(Fault, match=f"{name} is missing"):
        verify(package)


def test_a_swapped_certificate_is_a_fault(data, package):
    for folder in (data, package):
        edit(next((folder / "certificates").iterdir()), lambda pdf: pdf + b"%")
    rewrite_manifest(package)
    for folder in (data, package):
        with pytest.raises(Fault, match="MID"):
            verify(folder)


def test_another_builds_package_is_still_recomputed(package):
    edit(package / "manifest.json", lambda text: text.replace(b'"build": "', b'"build": "0'))
    assert "Verified, except for workbook.xlsx and report.pdf." in stackdaq("verify", package).stdout
    edit(package / "results.json", lambda text: text.replace(b'"valid": true', b'"valid": false', 1))
    rewrite_manifest(package)
    with pytest.raises(Fault, match="valid is False"):
        verify(package)


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("plan.toml", b'mid = "', b'mid = "OTHER ', r"plan.toml: analyte.\w+.mid"),
        ("results.json", b'"unit": "ppm"', b'"unit": "ppb"', "unit is 'ppb'"),
        ("results.json", b'"valid": true,', b"", "valid is None"),
        ("events.csv", b"gas ", b"x" * 200_000, "events.csv is damaged"),
        ("minutes.csv", b"time", b"\xef\xbb\xbftime", "saved again in another form"),
    ],
    ids=["plan", "unit", "verdict left out", "huge cell", "saved by a spreadsheet"],
)
def test_claiming_another_build_hides_no_edit(package, name, old, new, words):
    edit(package / "manifest.json", lambda text: text.replace(b'"build": "', b'"build": "0'))
    edit(package / name, lambda text: text.replace(old, new, 1))
    rewrite_manifest(package)
    with pytest.raises(Fault, match=words):
        verify(package)


def test_the_manifest_cannot_adopt_or_disown_a_file(package):
    (package / "report-final.pdf").write_text("Passed")
    rewrite_manifest(package)
    assert any("report-final.pdf" in caution for caution in verify(package).cautions)
    edit(package / "manifest.json", lambda text: re.sub(rb'"report.pdf": "\w+", ', b"", text))
    with pytest.raises(Fault, match="taken off the manifest"):
        verify(package)


def test_a_sound_journal_laid_beside_a_package_does_not_stand_in_for_it(package, data):
    (package / "journal.sqlite").write_bytes((data / "journal.sqlite").read_bytes())
    (package / "record/journal.sqlite").write_bytes(b"")
    with pytest.raises(Fault, match="is empty"):
        verify(package)


def test_what_is_no_record_is_bad_input_and_no_fault(tmp_path):
    with pytest.raises(InputError, match="neither a data directory nor a package"):
        verify(tmp_path)
