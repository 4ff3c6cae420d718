"""A report as a list of blocks. They reach Typst as JSON, so users' text is never taken for markup."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from methods.rounding import fixed, significant

NOTHING = "–"
_CHARACTERS_ACROSS = 118
_PROSE_CHARACTERS = 44
# In a table that is too wide, text wraps from here. A date with its time is narrower.
_NAME_CHARACTERS = 24
_MARGIN_CHARACTERS = 2.6
_UNBROKEN_ROWS = 12
# A row with a longer cell might not fit on one page.
_UNBROKEN_CELL_CHARACTERS = 300
_MAY_BREAK = "\N{ZERO WIDTH SPACE}"
_LONG_WORD = re.compile(r"(\S{24})(?=\S{8})")


class Alert(str):
    """A cell that a reviewer must not miss."""

    __slots__ = ()


def number(value: float | None, places: int | None = None, *, digits: int = 4) -> str:
    text = NOTHING if value is None else significant(value, digits) if places is None else fixed(value, places)
    return text.replace("-", "−")


def as_given(value: float | None) -> str:
    """For what someone typed: a limit, a certified value."""
    return NOTHING if value is None else f"{value:.10g}".replace("-", "−")


def outcome(passed: bool | None, yes: str = "pass", no: str = "FAIL", pending: str = "incomplete") -> str:
    return pending if passed is None else yes if passed else Alert(no)


def clock(stamp: str | None) -> str:
    return stamp[11:19] if stamp else NOTHING


def moment(stamp: str | None) -> str:
    return f"{stamp[:10]} {clock(stamp)}" if stamp else NOTHING


@dataclass
class Document:
    blocks: list[dict[str, Any]] = field(default_factory=list)
    pictures: dict[str, bytes] = field(default_factory=dict)

    def section(self, title: str, *, new_page: bool = False) -> None:
        self._add("heading", level=1, text=_printable(title), new_page=new_page)

    def heading(self, title: str, *, new_page: bool = False) -> None:
        self._add("heading", level=2, text=_printable(title), new_page=new_page)

    def text(self, text: str) -> None:
        self._add("text", text=_cell(text))

    def caption(self, text: str) -> None:
        """Stays on the page of what follows it."""
        self._add("caption", text=_printable(text))

    def facts(self, facts: Mapping[str, object]) -> None:
        """Leaves out those that are empty."""
        if rows := [[_cell(name), _cell(fact)] for name, fact in facts.items() if fact]:
            self._add("facts", rows=rows)

    def table(self, headings: Sequence[str], rows: Iterable[Sequence[object]], *, empty: str = "") -> None:
        """Columns of numbers are set to the right. With no rows, it says `empty` if there is anything to say."""
        cells = [[str(cell) if not isinstance(cell, Alert) else cell for cell in row] for row in rows]
        if not cells:
            return self.text(empty) if empty else None
        columns = list(zip(*cells, strict=True))
        widths = [_width(heading, column) for heading, column in zip(headings, columns, strict=True)]
        numeric = [_of_numbers(column) for column in columns]
        widths, prose = _fitted(widths, numeric)
        room = [width - _MARGIN_CHARACTERS if wraps else None for width, wraps in zip(widths, prose, strict=True)]
        return self._add(
            "table",
            headings=[_printable(each) for each in headings],
            numeric=numeric,
            widths=widths,
            # A number is never broken over two lines: the type gets smaller.
            scale=min(1.0, _CHARACTERS_ACROSS / sum(widths)),
            breakable=len(cells) > _UNBROKEN_ROWS or any(prose),
            tall_rows=any(prose) and any(len(cell) > _UNBROKEN_CELL_CHARACTERS for row in cells for cell in row),
            cells=[_cell(cell, across) for row in cells for cell, across in zip(row, room, strict=True)],
        )

    def equation(self, name: str, source: str, steps: Sequence[str]) -> None:
        self._add("equation", name=_printable(name), source=source, steps=[_printable(step) for step in steps])

    def picture(self, content: bytes, suffix: str, *, page: int = 1, full_page: bool = False) -> None:
        name = next((name for name, known in self.pictures.items() if known is content), None)
        name = name or f"{len(self.pictures)}.{suffix}"
        self.pictures[name] = content
        self._add("picture", name=name, page=page, full_page=full_page)

    def compile(self, title: str = "", **margins: str) -> bytes:
        """The same blocks always give the same bytes, which lets `verify` check them."""
        import typst

        with TemporaryDirectory(prefix="stackdaq-pdf-") as scratch:
            folder = Path(scratch)
            margins = {name: _printable(text) for name, text in margins.items()}
            content = {"title": _printable(title), "margins": margins, "blocks": self.blocks}
            (folder / "report.json").write_text(json.dumps(content))
            (folder / "report.typ").write_bytes(files(__package__).joinpath("report.typ").read_bytes())
            for name, picture in self.pictures.items():
                (folder / name).write_bytes(picture)
            pdf: bytes = typst.compile(str(folder / "report.typ"), ignore_system_fonts=True, pdf_tags=False)
            return pdf

    def _add(self, kind: str, **block: object) -> None:
        self.blocks.append({"kind": kind, **block})


def text_width(text: str) -> float:
    """In digits' widths. Capitals are wider, and so are M and W in either case."""
    return len(text) + 0.45 * sum(map(str.isupper, text)) + 0.6 * sum(map(text.count, "MWmw"))


def _cell(cell: object, room: float | None = None) -> object:
    text = _printable(str(cell))
    if room and text_width(text) > room:
        text = re.sub(r"\S+", lambda word: _breakable(word[0], room), text)
    return {"alert": text} if isinstance(cell, Alert) else text


def _breakable(word: str, room: float) -> str:
    """Typst lets a word that is wider than its column run into the next."""
    if text_width(word) <= room:
        return word
    parts = re.split(r"(?<=[-_/])", word.replace(_MAY_BREAK, ""))
    return _MAY_BREAK.join(part if text_width(part) <= room else _MAY_BREAK.join(part) for part in parts)


def _fitted(widths: Sequence[float], numeric: Sequence[bool]) -> tuple[list[float], list[bool]]:
    """Each column's width, and whether it wraps. Those that do share what the others leave."""
    least = _PROSE_CHARACTERS / 2
    crowded = sum(least if width > _PROSE_CHARACTERS else width for width in widths) > _CHARACTERS_ACROSS
    prose = [
        width > (_NAME_CHARACTERS if crowded and not numbers else _PROSE_CHARACTERS)
        for width, numbers in zip(widths, numeric, strict=True)
    ]
    taken = sum(width for width, wraps in zip(widths, prose, strict=True) if not wraps)
    left_for_each = max((_CHARACTERS_ACROSS - taken) / max(sum(prose), 1), least)
    return [left_for_each if wraps else width for width, wraps in zip(widths, prose, strict=True)], prose


def _width(heading: str, column: Sequence[str]) -> float:
    """In digits' widths, with margins."""
    lines = (
        [*heading.splitlines(), *set(column)]
        if "\n" in heading or len(heading) < 12
        else [*heading.split(), *set(column)]
    )
    return _MARGIN_CHARACTERS + max(map(text_width, lines))


def _of_numbers(column: Sequence[str]) -> bool:
    """Mostly: a column of figures may end in a verdict."""
    said = [cell for cell in column[:50] if cell not in ("", NOTHING)]
    return sum(re.fullmatch(r"[−±\d.,*/ ]+", cell) is not None for cell in said) > len(said) / 2


def _printable(text: str) -> str:
    if not text.isprintable():
        text = "".join(char if char.isprintable() or char == "\n" else " " for char in text)
    # A word with no place to break would run off the page.
    return _LONG_WORD.sub(rf"\1{_MAY_BREAK}", text) if len(text) > 31 else text
