"""A strip chart as SVG: a panel for each channel, banded and labelled, with gaps left as gaps and peaks kept."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from math import ceil, floor, isnan, log10
from xml.sax.saxutils import escape

from calibration.guidance.bands import Band
from calibration.trace import Trace
from daemon.record.envelope import envelope
from reports.package.pdf.document import text_width

# In points.
WIDTH, LEFT, RIGHT = 497, 30, 8
LABELS, PANEL, TITLE, AXIS = 54, 62, 13, 14
_DIGIT = 3.25
_FILLS = {"gas": "#f6dfb2", "purge": "#ececec", "point": "#e4d9f0", "run": "#d7e8f5"}
_TICKS_S = (10, 30, 60, 120, 300, 600, 900, 1800, 3600)


@dataclass(frozen=True)
class Panel:
    title: str
    trace: Trace
    span: float | None


@dataclass(frozen=True)
class StripChart:
    start: float
    end: float
    zone: tzinfo
    bands: Sequence[Band]
    panels: Sequence[Panel]
    row_s: float

    def svg(self) -> bytes:
        height = LABELS + len(self.panels) * (TITLE + PANEL) + AXIS
        parts = [*self._labels()]
        for index, panel in enumerate(self.panels):
            parts += self._panel(panel, LABELS + index * (TITLE + PANEL) + TITLE)
        for time in self._ticks():
            parts.append(_text(self._x(time), height - 4, self._clock(time), anchor="middle"))
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" '
            f'font-family="Libertinus Serif" font-size="7">{"".join(parts)}</svg>'
        ).encode()

    def _x(self, time: float) -> float:
        share = (min(max(time, self.start), self.end) - self.start) / (self.end - self.start)
        return LEFT + share * (WIDTH - LEFT - RIGHT)

    def _ticks(self) -> range:
        step = next((each for each in _TICKS_S if (self.end - self.start) / each <= 12), _TICKS_S[-1])
        return range(ceil(self.start / step) * step, floor(self.end) + 1, step)

    def _clock(self, time: float) -> str:
        return f"{datetime.fromtimestamp(time, self.zone):%H:%M:%S}"[: 5 if self._ticks().step >= 60 else 8]

    def _labels(self) -> Iterator[str]:
        taken_to = 0.0
        for band in self.bands:
            left, right = self._x(band.start), self._x(band.end)
            yield _box(left, 0, right - left, LABELS, _FILLS[band.kind])
        for band in self.bands:
            left, right = self._x(band.start), self._x(band.end)
            label = _shortened(band.label)
            if right - left > _DIGIT * (text_width(label) + 2):
                yield _text((left + right) / 2, LABELS - 4, label, anchor="middle")
            elif band.kind != "purge":
                # Labels of short bands step aside for each other.
                taken_to = max((left + right) / 2 + 2.2, taken_to + 6.5)
                yield f'<g transform="translate({taken_to:.1f} {LABELS - 2}) rotate(-90)">{_text(0, 0, label)}</g>'

    def _panel(self, panel: Panel, top: float) -> Iterator[str]:
        trace = panel.trace.between(self.start, self.end)
        marks = [0.0, panel.span or 0.0, *((trace.values.min(), trace.values.max()) if len(trace) else ())]
        extent = max(marks) - min(marks) or 1.0
        low, high = min(marks) - 0.05 * extent, min(marks) + 1.07 * extent
        width = WIDTH - LEFT - RIGHT

        def y(value: float) -> float:
            return top + PANEL * (high - value) / (high - low)

        yield _text(LEFT, top - 3, panel.title, size=8)
        for band in self.bands:
            left = self._x(band.start)
            yield _box(left, top, self._x(band.end) - left, PANEL, _FILLS[band.kind])
            yield _line(f"M{left:.1f} {top}v{PANEL}", "#fff", 0.5)
        step = _round_step(extent)
        for level in range(ceil(low / step), floor(high / step) + 1):
            yield _line(f"M{LEFT} {y(level * step):.1f}h{width}", "#0002", 0.3)
            yield _text(LEFT - 3, y(level * step) + 2.2, f"{level * step:g}", anchor="end")
        yield _line("".join(f"M{self._x(time):.1f} {top + PANEL}v2.5" for time in self._ticks()), "#555", 0.4)
        if panel.span:
            yield _line(f"M{LEFT} {y(panel.span):.1f}h{width}", "#555", 0.5, dashes="3 2")
        thinned = envelope(trace, (self.end - self.start) / width / 2, self.row_s)
        path, pen = [], "M"
        for time, lowest, highest in zip(thinned.times, thinned.lowest, thinned.highest, strict=True):
            path.append("" if isnan(lowest) else f"{pen}{self._x(time):.1f} {y(lowest):.1f}V{y(highest):.1f}")
            pen = "M" if isnan(lowest) else "L"
        yield _line("".join(path), "#12304f", 0.7)
        yield _line(f"M{LEFT} {top}h{width}v{PANEL}h-{width}z", "#555", 0.4)


def _shortened(label: str) -> str:
    """To fit the labels' height when turned. Its end stays, since that says direct or system."""
    shown, keep = label, len(label) - 7
    while keep > 1 and _DIGIT * text_width(shown) > LABELS - 2:
        keep -= 1
        shown = f"{label[:keep]}…{label[-6:]}"
    return shown


def _round_step(extent: float) -> float:
    decade = 10.0 ** floor(log10(extent / 5))
    return next(decade * each for each in (1, 2, 5, 10) if extent / (decade * each) <= 5.5)


def _text(x: float, y: float, text: str, *, anchor: str = "start", size: int = 7) -> str:
    plain = escape("".join(filter(str.isprintable, text)))
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" font-size="{size}">{plain}</text>'


def _box(x: float, y: float, width: float, height: float, fill: str) -> str:
    return f'<rect x="{x:.1f}" y="{y}" width="{width:.1f}" height="{height}" fill="{fill}"/>'


def _line(path: str, colour: str, width: float, dashes: str = "none") -> str:
    style = f'stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}"'
    return f'<path d="{path}" fill="none" {style} stroke-linejoin="round" stroke-linecap="round"/>'
