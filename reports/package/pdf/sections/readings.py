"""Strip charts and 1-minute data."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from math import ceil

from calibration.guidance.bands import Band, bands
from reports.package.dossier import Dossier
from reports.package.pdf.document import Document, clock, moment, number
from reports.package.pdf.sections.checks import places_for
from reports.package.pdf.strip_chart import Panel, StripChart
from reports.package.run_minutes import run_minutes

LONGEST_CHART_S = 2 * 3600
# An idle time longer than this is left off the charts.
LONGEST_LULL_S = 1800
MARGIN_S = 60
PANELS_TO_A_CHART = 6
COLUMNS_TO_A_PAGE = 13


def strip_charts(document: Document, dossier: Dossier) -> None:
    plan, judge = dossier.plan, dossier.judge
    drawn = bands(judge, max(judge.now, *dossier.judged.times[-1:], 0))
    if not drawn:
        return
    document.section("Strip charts", new_page=True)
    spans = {plan.channel(name): plan.span_as_shown(name) for name in reversed(plan.ranges)}
    panels = [
        Panel(f"{each}, {dossier.units[each]}".strip(", "), dossier.trace(each), spans.get(each))
        for each in plan.channels
    ]
    for start, end in _windows(drawn):
        within = [band for band in drawn if band.start < end and band.end > start]
        for first in range(0, len(panels), PANELS_TO_A_CHART):
            chart = StripChart(start, end, judge.zone, within, panels[first : first + PANELS_TO_A_CHART], dossier.row_s)
            when = f"{moment(dossier.stamp(start))[:-3]} to {clock(dossier.stamp(end))[:-3]}"
            document.caption(f"{when}. Gas is amber, purge grey, a traverse violet, a run blue. The span is dashed.")
            document.picture(chart.svg(), "svg")


def minute_data(document: Document, dossier: Dossier) -> None:
    judge, plan = dossier.judge, dossier.plan
    if not judge.logbook.runs or all(each.integrated for each in plan.analyte.values()):
        return
    document.section("Minute averages", new_page=True)
    document.caption(
        "Uncorrected means of the stack gas within each run, by clock minute, with n readings in each. Where channels "
        "differ, n is the least. minutes.csv has every channel for the whole test."
    )
    places = {plan.channel(name): places_for(plan.span(name)) for name in plan.analyte}
    for run in judge.logbook.runs:
        table = run_minutes(judge, run)
        headings = ["Minute", *(f"{name}\n{dossier.judged_unit(name)}" for name in table.channels), "n"]
        rows = [
            [
                clock(dossier.stamp(minute))[:5],
                *(number(mean, places.get(name, 3)) for name, (mean, _) in zip(table.channels, cells, strict=True)),
                str(min(count for _, count in cells)),
            ]
            for minute, cells in table.rows()
        ]
        rows.append(["Mean", *(number(each.mean, places.get(name, 3)) for name, each in table.channels.items()), ""])
        document.heading(f"Run {run.number}, from {moment(dossier.stamp(run.start))}")
        abreast = max(1, COLUMNS_TO_A_PAGE // len(headings))
        document.table(headings * abreast, _abreast(rows, abreast))


def _abreast(rows: list[list[str]], count: int) -> Iterator[list[str]]:
    height = ceil(len(rows) / count)
    parts = (rows[index * height : (index + 1) * height] for index in range(count))
    for beside in zip_longest(*parts, fillvalue=[""] * len(rows[0])):
        yield [cell for row in beside for cell in row]


def _windows(drawn: Sequence[Band]) -> Iterator[tuple[float, float]]:
    busy = [[drawn[0].start, drawn[0].end]]
    for band in drawn:
        if band.start > busy[-1][1] + LONGEST_LULL_S:
            busy.append([band.start, band.end])
        busy[-1][1] = max(busy[-1][1], band.end)
    for start, end in busy:
        count = ceil((end - start) / LONGEST_CHART_S)
        length = (end - start + 2 * MARGIN_S) / count
        for index in range(count):
            yield start - MARGIN_S + index * length, start - MARGIN_S + (index + 1) * length
