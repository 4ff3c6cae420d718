from statistics import fmean

import pytest

from tests.reports.package.job import pdf_pages, stackdaq
from tests.reports.package.recalculation import recalculated, row_of, sheets
from tests.reports.package.train_log import GAS_RUNS, LOW, TRAIN, true_gases, write_log

# The seconds of each gas run in which the train sampled.
SHARED = [[second for second in run if any(second in spell for spell in TRAIN)] for run in GAS_RUNS]
SECONDS = SHARED[0] + SHARED[1]
O2, WET_CO2 = (fmean(each) for each in zip(*map(true_gases, SECONDS), strict=True))


def moisture(water_g):
    """Eq. 5-1 to 5-3, as a fraction."""
    dscf = 10.6 * 527.67 / (78 + 459.67) * (29.92 + 1.45 / 13.6) / 29.92
    return 0.04716 * water_g / (0.04716 * water_g + dscf)


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("train")
    log, plan = write_log(folder)
    assert stackdaq("replay", log, "--plan", plan, "--data", folder / "data").exit_code == 0
    assert stackdaq("report", folder / "data", "-o", folder / "package").exit_code == 0
    return folder / "package"


def test_a_trains_gases_follow_the_analyzers_minutes_and_bias_checks(package, tmp_path):
    ours = sheets(package / "workbook.xlsx")

    def raised(sheet, column, by, where):
        rows = ((number, row) for number, row in enumerate(ours[sheet], 1) if where(row))
        return {(sheet, f"{column}{number}"): row[ord(column) - ord("A")] + by for number, row in rows}

    assert ours["1-minute data"][3][4].startswith("O2 low range")
    same, minutes, biased, wetter = recalculated(
        package / "workbook.xlsx",
        tmp_path,
        {},
        raised("1-minute data", "E", 0.98, lambda row: row[0] == "1"),
        raised("Bias", "G", 0.4, lambda row: row[:4] == ["O2 low range", "1", "upscale", LOW]),
        raised("Train 1", "E", 10, lambda row: row[0] == "water_g"),
    )
    for name, table in ours.items():
        for cached, computed in zip(table, same[name], strict=False):
            numbers = [pytest.approx(cell, rel=1e-9, abs=1e-9) if isinstance(cell, float) else cell for cell in cached]
            assert computed[: len(cached)] == numbers

    def found(book, figure):
        return row_of(book["Summary"], "PM", figure)[2]

    assert found(same, "O2, %") == pytest.approx(O2, rel=1e-9)
    assert found(same, "CO2, %") == pytest.approx(WET_CO2 / (1 - moisture(30)), rel=1e-9)
    assert found(wetter, "CO2, %") == pytest.approx(WET_CO2 / (1 - moisture(40)), rel=1e-9)

    # Every minute of gas run 1 is 1 % higher once corrected, the one that the train has only part of too.
    higher = O2 + len(SHARED[0]) / len(SECONDS)
    assert found(minutes, "O2, %") == pytest.approx(higher, rel=1e-9)
    grains = found(same, "Front half, gr/dscf")
    assert found(minutes, "Front half, gr/dscf at reference O2") == pytest.approx(grains * 5.9 / (20.9 - higher))

    # The first check brackets gas run 1 alone, whose C_M − C_O goes from 4.9 to 5.1.
    lost = sum(true_gases(second)[0] for second in SHARED[0]) * (1 - 4.9 / 5.1)
    assert found(biased, "O2, %") == pytest.approx(O2 - lost / len(SECONDS), rel=1e-9)
    assert found(biased, "Dry standard flow, dscfm") > found(same, "Dry standard flow, dscfm")


def test_the_report_shows_where_a_trains_gases_came_from(package):
    lines = [line.split() for page in pdf_pages(package / "report.pdf") for line in page.splitlines()]
    true = fmean(true_gases(second)[1] for second in SHARED[0])
    assert ["CO2", "wet", "1", str(len(SHARED[0])), f"{0.1 + 0.98 * true:.3f}", f"{true:.3f}"] in lines
