import pytest

from calibration.figures import FIGURE_NAMES
from reports.package.workbook.term import Term
from tests.reports.package.recalculation import recalculated, row_of, sheets

A, B, C = Term(2, "A1"), Term(3, "B1"), Term(5, "C1")


@pytest.mark.parametrize(
    ("term", "formula", "value"),
    [
        (A - (B - C), "A1-(B1-C1)", 4),
        (A / (B * C) * 30, "A1/(B1*C1)*30", 4),
        ((A + B) * -C, "(A1+B1)*(-C1)", -25),
        (1 - A**2 * -1.5, "1-A1^2*(-1.5)", 7),
        ((A**B) ** 2 + abs(A - C), "(A1^B1)^2+ABS(A1-C1)", 67),
        (sum([A, B]) * 1e-7, "(A1+B1)*1E-07", 5e-7),
    ],
)
def test_arithmetic_is_written_as_a_spreadsheet_reads_it(term, formula, value):
    assert (term.formula, float(term)) == (formula, pytest.approx(value))


def test_libreoffice_gets_our_results_and_a_changed_minute_moves_them(day, written, tmp_path):
    ours = sheets(written / "workbook.xlsx")
    minute = ours["1-minute data"][5]
    response = ours["Bias"][4][6]
    changes = {}, {("1-minute data", "C6"): minute[2] + 9}, {("Bias", "G5"): response + 9}
    same, moved, biased = recalculated(written / "workbook.xlsx", tmp_path, *changes)

    for name, table in ours.items():
        for cached, computed in zip(table, same[name], strict=False):
            numbers = [pytest.approx(cell, rel=1e-9, abs=1e-9) if isinstance(cell, float) else cell for cell in cached]
            assert computed[: len(cached)] == numbers
    for name, mean in day[1]["mean"].items():
        for key, figure in mean["figures"].items():
            assert row_of(same["Summary"], name, FIGURE_NAMES[key])[2] == pytest.approx(figure["value"], rel=1e-9)

    # Eq. 7E-5b is linear in the average, and the minute weighs as many readings as it has.
    run = day[1]["runs"][0]["analytes"]["NOx"]
    slope = 25.4 / sum((run[check]["upscale"] - run[check]["low"]) / 2 for check in ("response_pre", "response_post"))
    expected = run["corrected"] + 9 * minute[3] / run["count"] * slope
    assert row_of(moved["Summary"], "NOx", "ppm, dry")[6] == pytest.approx(expected)
    lb_hr = day[1]["runs"][0]["analytes"]["NOx"]["figures"]["lb_hr"]["value"]
    assert row_of(moved["Summary"], "NOx", "lb/hr")[6] == pytest.approx(lb_hr * expected / run["corrected"])

    assert (same["Bias"][4][11], biased["Bias"][4][11]) == ("pass", "FAIL")
    assert row_of(biased["Summary"], "NOx", "ppm, dry")[6] < run["corrected"] - 1
