import json
import zipfile

import pytest

from daemon.record.reader import Reader
from methods.schema import InputError
from reports.package.write import write_package
from reports.verify.verify import verify
from tests.reports.package.job import HOSTILE, SECRET, certificate_pdf, csv_rows, pdf_pages, stackdaq


def everything_in(folder):
    plain = b"".join(path.read_bytes() for path in folder.rglob("*") if path.is_file())
    with zipfile.ZipFile(folder / "workbook.xlsx") as book:
        strings = book.read("xl/sharedStrings.xml")
    return plain + strings + "".join(pdf_pages(folder / "report.pdf")).encode()


def test_it_holds_the_results_that_the_daemon_gave_live(day, written):
    assert json.loads((written / "results.json").read_text()) == json.loads(json.dumps(day[1]))


@pytest.mark.parametrize("with_events_file", [False, True])
def test_replay_reads_its_seconds_back_to_the_same_results(day, written, with_events_file):
    events = ["--events", written / "events.csv"] * with_events_file
    replayed = json.loads(
        stackdaq("replay", written / "seconds.csv", "--plan", written / "plan.toml", "--json", *events).stdout
    )
    for key in ("analytes", "stratification", "runs", "mean", "corrections", "notes"):
        assert replayed[key] == json.loads(json.dumps(day[1][key]))


def test_its_minutes_are_the_daemons(day, written):
    header, *rows = csv_rows(written / "minutes.csv")
    whole = [row for row in rows if row[header.index("readings of NOx")] == "60"]
    with Reader(day[0]) as reader:
        stored = reader.minutes(["NOx"], 0, 1e10)
    assert len(whole) >= 4
    for row in whole:
        assert pytest.approx(float(row[1]), rel=1e-12) in stored.values[:, 0].tolist()


def test_it_holds_nothing_of_another_job(day, written):
    assert b"Other Client" in (day[0] / "journal.sqlite").read_bytes()
    assert b"Other Client" not in everything_in(written)


def test_every_page_says_simulated_and_gives_the_head(written):
    head = json.loads((written / "manifest.json").read_text())["head"]
    pages = pdf_pages(written / "report.pdf")
    assert len(pages) > 5
    for page in pages:
        assert "SIMULATED DATA" in page
        assert head in page.replace(" ", "")


def test_the_report_shows_corrections_equations_and_certificates(written):
    text = " ".join("".join(pdf_pages(written / "report.pdf")).split())
    for words in ("25.3 corrected to 25.4", "Eq. 7E-1", "Eq. 7E-2", "Eq. 7E-4", "Eq. 7E-5b", "Eq. 7E-7", "Eq. 19-1"):
        assert words in text
    assert "Second page of the assay" in text


def test_users_text_stays_text(written):
    assert HOSTILE in pdf_pages(written / "report.pdf")[0]
    cells = [cell for row in csv_rows(written / "events.csv") for cell in row]
    assert "'=tablet" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]
    with zipfile.ZipFile(written / "workbook.xlsx") as book:
        assert b"=1+1" in book.read("xl/sharedStrings.xml")
        assert b"1+1" not in book.read("xl/worksheets/sheet1.xml")


def test_a_public_copy_keeps_the_emission_data_and_no_more(day, written, tmp_path):
    assert (
        stackdaq("report", day[0], "--test", 2, "-o", tmp_path / "public", "--public", "--withhold", "DP").exit_code
        == 0
    )
    assert SECRET.encode() in everything_in(written)
    assert SECRET.encode() not in everything_in(tmp_path / "public")
    header = csv_rows(tmp_path / "public/seconds.csv")[0]
    assert {"line_temp (degF)", "dp (inH2O)"} == set(csv_rows(written / "seconds.csv")[0]) - set(header)
    assert verify(tmp_path / "public").tests[0]["mean"] == day[1]["mean"]
    assert all("PUBLIC COPY" in page for page in pdf_pages(tmp_path / "public/report.pdf"))


@pytest.mark.parametrize(("name", "words"), [("NOx", "emission data"), ("Lod", "Did you mean 'Load'")])
def test_what_cannot_be_withheld_is_refused(day, tmp_path, name, words):
    with pytest.raises(InputError, match=words):
        write_package(day[0], 2, tmp_path / "public", public=True, withhold=[name])
    assert not list(tmp_path.iterdir())


def test_a_package_can_be_made_again_from_a_package(written, tmp_path):
    write_package(written, None, tmp_path / "again")
    for name in ("report.pdf", "workbook.xlsx", "seconds.csv", "results.json"):
        assert (tmp_path / "again" / name).read_bytes() == (written / name).read_bytes()


def test_a_test_with_nothing_in_it_yet_is_packaged_as_a_zip(day, tmp_path):
    assert stackdaq("report", day[0], "-o", tmp_path / "open.zip").exit_code == 0
    (results,) = verify(tmp_path / "open.zip").tests
    assert (results["id"], results["closed"], results["runs"]) == (3, False, [])


def test_an_imported_test_says_so_on_every_page(written, tmp_path):
    stackdaq("replay", written / "seconds.csv", "--plan", written / "plan.toml", "--data", tmp_path / "data")
    write_package(tmp_path / "data", None, tmp_path / "package")
    assert all("IMPORTED DATA" in page for page in pdf_pages(tmp_path / "package/report.pdf"))
    assert verify(tmp_path / "data").tests == verify(tmp_path / "package").tests


def test_only_an_untouched_package_of_the_same_test_is_replaced(day, package):
    with pytest.raises(InputError, match="left as it is"):
        write_package(day[0], 1, package)
    write_package(day[0], 2, package)
    (package / "my notes.txt").write_text("keep")
    with pytest.raises(InputError, match="left as it is"):
        write_package(day[0], 2, package)
    assert (package / "my notes.txt").read_text() == "keep"


def test_a_damaged_certificate_does_not_cost_the_report(day, tmp_path):
    (tmp_path / "torn.pdf").write_bytes(certificate_pdf()[:300])
    (tmp_path / "words.txt").write_text("25.3 ppm")
    write_package(day[0], 3, tmp_path / "package", certificate_files=[("HIGH", tmp_path / "torn.pdf")])
    assert "cannot be shown here" in pdf_pages(tmp_path / "package/report.pdf")[-1]
    with pytest.raises(InputError, match="PDF, JPEG or PNG"):
        write_package(day[0], 3, tmp_path / "other", certificate_files=[("HIGH", tmp_path / "words.txt")])


def test_a_test_that_is_not_there_is_named(day, tmp_path):
    with pytest.raises(InputError, match=r"no test 9\. Choose from 1 to 3"):
        write_package(day[0], 9, tmp_path / "package")
