"""Numbers that would look right and be wrong."""

import io
import zipfile
from math import nan

import numpy as np
import pytest

from methods.schema import InputError
from reports.tables import text, workbook
from tests.calibration.day import plan_with
from tests.reports.saved import HEADER, as_csv, as_xlsx, day, read

NOX_ONLY = plan_with()


def table(header, *rows, separator=","):
    timed = (f"2026-06-09T08:00:{second:02}Z{separator}{separator}{row}\n" for second, row in enumerate(rows))
    return f"time{separator}event{separator}{header}\n" + "".join(timed)


def nox(folder, data, **hints):
    return read(folder, data, plan=NOX_ONLY, **hints).values[:, 0]


@pytest.mark.parametrize(
    ("cells", "hints", "expected"),
    [
        (["1,234", "12,5"], {}, [1.234, 12.5]),
        (["1,234", "0,171"], {}, [1.234, 0.171]),
        (["1,234", "987.5"], {}, [1234, 987.5]),
        (["1.234", "987,5"], {}, [1234, 987.5]),
        (["1.234,5", "1\N{NO-BREAK SPACE}234,5", "1'234,5"], {}, [1234.5] * 3),
        (["1,234.5", "1,234,567"], {}, [1234.5, 1234567]),
        (["12.5", "12,5"], {}, [12.5, 12.5]),
        (["1,234"], {"decimal": "comma"}, [1.234]),
        (["1,234"], {"decimal": "point"}, [1234]),
        (["−0,5", "+1,5E+01", "１２"], {}, [-0.5, 15, 12]),
        (["20.5", "", "NaN", "#N/A", "#DIV/0!", "---", "inf", "CAL", "3.4e38"], {}, [20.5, *[nan] * 8]),
        (["20.5", "-9999", "9999", "-999.9", "99999.0", "-32768", "-0.4"], {}, [20.5, *[nan] * 5, -0.4]),
        (["5200", "9999"], {}, [5200, 9999]),
        (["20.5", "-1", "OFF", "-9999"], {"missing": ["-1", "off"]}, [20.5, nan, nan, -9999]),
    ],
)
def test_a_column_of_numbers(tmp_path, cells, hints, expected):
    np.testing.assert_array_equal(nox(tmp_path, table("NOx", *cells, separator=";"), **hints), expected)


def test_another_column_may_show_the_decimal_mark(tmp_path):
    assert nox(tmp_path, table("NOx;Load", "1,234;80,5", separator=";")) == [1.234]
    assert nox(tmp_path, table("NOx,Load", '"1,234",80.5')) == [1234]
    assert nox(tmp_path, table("NOx", "1.234")) == [1.234]


def test_a_workbooks_numbers_are_not_text(tmp_path):
    rows = [["time", "NOx", "event"], ["2026-06-09T08:00:00Z", 1.234, ""], ["2026-06-09T08:00:01Z", "12,5", ""]]
    assert nox(tmp_path, as_xlsx(rows)).tolist() == [1.234, 12.5]


def test_a_code_for_no_reading_is_told_of(tmp_path):
    log = read(tmp_path, table("NOx", 20.5, -9999, -9999), plan=NOX_ONLY)
    assert "line 3: NOx is '-9999', which is taken for no reading, here and in 1 more" in log.warnings[0]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (table("NOx", '"1,234"'), "line 2: .*decimals or for thousands.*--decimal"),
        (table("NOx", "1.234", separator=";"), "--decimal"),
        (table("NOx", 0.74, '"1,200"'), "line 3: .*--decimal"),
        (table("NOx", 20, "20,5"), "line 3: 4 cells under 3 headings"),
        (table("NOx,Load,Remark", "20,80,", "1,234,80,"), "line 3: 6 cells under 5 headings"),
        (table("NOx", "<0.1"), "line 2: NOx is '<0.1', which is not a number"),
        (table("NOx", "1_000"), "not a number"),
        (table("NOx", "20.5 ppb"), "not a number"),
        (table("NOx", "20.5 C"), "not a number"),
        (table("NOx,Remark", '20,"see', "21,", "22,"), "line 2: a quote"),
        (table("NOx,Remark", '20,"see', "21,", '22,6"'), "line 2: a quote"),
        (table("NOx,NOx (ppm)", "1,2"), r"line 1: 'NOx' \(column 3\) and 'NOx \(ppm\)' \(column 4\).*--column"),
        (table("NOx (mg/m3)", 1), "is in mg/m3, which does not convert to ppm"),
        (table("NOx (mA)", 1), "is in mA"),
        (table("NOx (ppm @ 3% O2)", 1), "there is no column 'NOx'"),
        (table("NO,NO2", "1,1"), "there is no column 'NOx'"),
        (table("NOx (ppmvw)", 1), "is wet, and the plan's `basis` is dry"),
        (table("NOx\n,,counts", 1).replace("\n,,", "\nclock,,"), "has 'counts' for its unit"),
        (table("NOx,NOx status", "1,0", "2,1"), "line 2: .*holds '0', '1'.*--good-status"),
        ("", "is empty"),
        ("time,NOx,event\n", "no rows under this header"),
        ("%PDF-1.7\n", "not a table"),
        ("time,NOx\n2026-06-09T08:00:00Z,1\n", "no column 'event'.*--events"),
    ],
)
def test_doubtful_readings_are_refused_with_a_cure(tmp_path, data, message):
    with pytest.raises(InputError, match=rf"log\.csv: .*{message}"):
        nox(tmp_path, data)


@pytest.mark.parametrize(("chosen", "expected"), [("NOx", 1), ("#4", 2), ("Analyzer 7", 0.003), ("nox (ppm)", 2)])
def test_a_column_may_be_chosen_and_is_still_converted(tmp_path, chosen, expected):
    data = table("NOx,NOx (ppm),Analyzer 7 (ppb)", "1,2,3")
    assert nox(tmp_path, data, columns={"nox": chosen}) == [expected]


@pytest.mark.parametrize(
    ("header", "rows", "hints", "expected"),
    [
        ("NOx,O2,NOx Status", ["1,2,OK", "3,4,Fault", "5,6,CAL"], {}, [[1, 2], [nan, 4], [5, 6]]),
        ("NOx,Flag,O2,Flag", ["1,,2,invalid", "3,maint,4,"], {}, [[1, nan], [nan, 4]]),
        ("Status,NOx,O2", ["ok,1,2", "bad,3,4"], {}, [[1, 2], [nan, nan]]),
        ("NOx,O2,O2 valid", ["1,2,1", "3,4,0"], {}, [[1, 2], [3, nan]]),
        ("NOx,O2,Quality", ["1,2,192", "3,4,192"], {}, [[1, 2], [3, 4]]),
        ("NOx,O2,NOx_qa", ["1,2,192", "3,4,0"], {"good_status": ["192"]}, [[1, 2], [nan, 4]]),
        ("NOx,O2,Status", ["1,2,Run 1", "3,4,Run 2"], {"good_status": ["*"]}, [[1, 2], [3, 4]]),
        ("NOx,NOx,O2\n,,ppm,Status,%", ["1,OK,2", "3,Bad,4"], {}, [[1, 2], [nan, 4]]),
    ],
)
def test_a_status_rules_out_its_own_readings(tmp_path, header, rows, hints, expected):
    log = read(tmp_path, table(header, *rows), **hints)
    np.testing.assert_array_equal(log.values, expected)


@pytest.mark.parametrize("cut", [2, 4, 8, 10, 25])
def test_a_last_line_that_was_cut_short_is_left_out(tmp_path, cut):
    log = read(tmp_path, table("NOx,O2", *["20.512,11.644"] * 3)[:-cut])
    assert log.values.tolist() == [[20.512, 11.644]] * 2
    assert "line 4: the file stops in the middle" in log.warnings[0]


@pytest.mark.parametrize(
    ("note", "encoding"), [("Café, 180 °C", "cp1252"), ("Замена фильтра на зонде, проверка линии", "cp1251")]
)
def test_a_code_page_keeps_its_words(tmp_path, note, encoding):
    log = read(tmp_path, as_csv([HEADER, [*day()[0][:3], f"note {note}"]], encoding=encoding), stamps="start")
    assert log.events[0].event.text == note


def test_a_note_may_have_several_lines(tmp_path):
    log = read(tmp_path, as_csv([HEADER, [*day()[0][:3], "note Changed filters\nof ports A, 2"]]))
    assert log.events[0].event.text == "Changed filters of ports A, 2"


def test_sample_flow_may_be_in_any_unit(tmp_path):
    log = read(tmp_path, table("NOx,flow (SLPM)", "20,2.5"), plan=plan_with(sample_flow_channel="flow"))
    assert log.values.tolist() == [[20, 2.5]]


def test_two_tabs_that_both_fit_need_a_choice(tmp_path):
    book = as_xlsx(Monday=[HEADER, *day()[:2]], Tuesday=[HEADER, *day()[:3]])
    with pytest.raises(InputError, match=r"tabs 'Monday' and 'Tuesday'.*--tab"):
        read(tmp_path, book, timezone="UTC")
    assert len(read(tmp_path, book, timezone="UTC", tab="tuesday").times) == 3


def test_a_mistake_in_a_workbook_names_its_tab_and_row(tmp_path):
    with pytest.raises(InputError, match="tab 'Data', row 6: NOx is 'high'"):
        read(tmp_path, as_xlsx([HEADER, [day()[0][0], "high", 1, ""]], corner=(4, 2)), timezone="UTC")


def rewritten(book, part, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as source, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new) if part in name else source.read(name))
    return file.getvalue()


BOOK = as_xlsx([HEADER, *day()[:3]])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (rewritten(BOOK, "sheet1", b'r="C4"', b'r="XFD1048576"'), "12,000,000 cells"),
        (rewritten(BOOK, "sheet1", b'r="C4"', b"r = 'xfd1048576'"), "12,000,000 cells"),
        (rewritten(BOOK, "sheet1", b"</sheetData>", b'<row r="999999">' + b"<c><v>1</v></c>" * 99), "12,000,000 cells"),
        (rewritten(as_xlsx([["a"] * 100] * 30), "sharedStrings", b">a<", b">" + b"a" * 10**6 + b"<"), "unpacks"),
        (BOOK[:-100], "damaged workbook"),
        (workbook.COMPOUND_MARK + bytes(100), "old .xls"),
        (b"time,NOx,O2,event\n" + b"\n" * 2_000_000, "2,000,000 lines"),
        (b"," * 200_000, "line 1: .*100,000 characters"),
        (b"time,NOx,O2,event" + b",x" * 2000, "2,000 columns"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_file_past_a_limit_is_refused(tmp_path, data, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, data)


def test_a_workbook_is_not_unpacked_past_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "LARGEST_BYTES", 2**20)
    with pytest.raises(InputError, match="unpacks to over the limit of 1 MiB"):
        read(tmp_path, rewritten(BOOK, "sheet1", b"<sheetData>", b"<sheetData>" + b" " * 2**20))


def test_a_far_cell_that_is_only_formatted_is_no_matter(tmp_path):
    far = b'<row r="1048576"><c r="XFD1048576" s="1"/></row></sheetData>'
    assert len(read(tmp_path, rewritten(BOOK, "sheet1", b"</sheetData>", far), timezone="UTC").times) == 3


def test_an_overlong_line_deep_in_the_file_is_named(tmp_path):
    with pytest.raises(InputError, match="line 202: is over the limit"):
        read(tmp_path, as_csv([HEADER, *day()[:200], ["1" * text.LONGEST_LINE]]))
