"""Delimited text, in any encoding."""

import codecs
import csv
import re
from collections.abc import Iterator
from functools import partial
from typing import cast

from daemon import files
from methods.schema import InputError, Mistake
from reports.tables.page import MOST_ROWS, Page, Row

SEPARATORS = ",;\t|"
LONGEST_LINE = 100_000

_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "gbk", "cp932", "cp949", "cp950"]
_LINE = re.compile(rf"[^\n]{{1,{LONGEST_LINE + 1}}}\n?|\n")
_SAMPLE_BYTES = 2**16


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    failed = cast(UnicodeDecodeError, error)
    return failed.object[failed.start : failed.end].decode("cp1252", "replace"), failed.end


codecs.register_error("cp1252-strays", _as_cp1252)


def text_pages(data: bytes, warnings: list[str]) -> list[Page]:
    """A page for each separator. The right one is that which gives a header."""
    # A logger that loses power leaves zeros where its last block should be, and fixed-width exports pad with them.
    text = _decode(data, warnings).replace("\0", "").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    if text.count("\n") > MOST_ROWS:
        raise InputError(f"is over the limit of {MOST_ROWS:,} lines. Export only the day of the test.")
    unended = not text.endswith("\n")
    return [Page(partial(_rows, text, each), separator=each, ends_in_mid_line=unended) for each in SEPARATORS]


def _decode(data: bytes, warnings: list[str]) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or 0 in data[:4]:
        return files.decode(data)
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", data[:4096])) > 8 or data.startswith(b"%PDF"):
        raise InputError("is not a table. Export it as CSV or xlsx.")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        start = data.rfind(b"\n", 0, error.start) + 1
    sample = b"\n".join(line for line in data[start : start + _SAMPLE_BYTES].splitlines() if not line.isascii())
    # Western text has its accents and degree signs one or two at a time, which is too little to guess from.
    if re.search(rb"[\x80-\xff]{3}", re.sub(rb"[\xc2-\xf4][\x80-\xbf]+", b"?", sample)):
        from charset_normalizer import from_bytes

        if guess := from_bytes(sample, cp_isolation=_CODE_PAGES).best():
            warnings.append(
                f"It is not UTF-8, and was read as {guess.encoding}. If words look wrong, save it as UTF-8."
            )
            return data.decode(guess.encoding, "replace")
    return data.decode(errors="cp1252-strays")


def _lines(text: str, taken: list[str]) -> Iterator[str]:
    for number, match in enumerate(_LINE.finditer(text), start=1):
        if len(line := match[0]) > LONGEST_LINE:
            detail = f"is over the limit of {LONGEST_LINE:,} characters. Is it the right file?"
            raise InputError(Mistake(f"line {number}", detail))
        taken.append(line)
        yield line


def _rows(text: str, separator: str) -> Iterator[Row]:
    line, lines_of_row = 1, list[str]()
    try:
        for cells in csv.reader(_lines(text, lines_of_row), delimiter=separator, skipinitialspace=True):
            if len(lines_of_row) > 1:
                _check_quotes(lines_of_row, separator, len(cells))
            yield cast(Row, (line, cells))
            line += len(lines_of_row)
            lines_of_row.clear()
    except csv.Error:
        raise InputError(Mistake(f"line {line}", 'a quote (") opens and is not closed. Close or remove it.')) from None


def _check_quotes(lines: list[str], separator: str, width: int) -> None:
    """A stray quote takes the rows below it into one cell, and they would be lost without a word."""
    list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    # A later stray, such as an inch mark, may happen to close it.
    if any(line[0].isdigit() and line.count(separator) >= max(2, width - 1) for line in lines[1:-1]):
        raise csv.Error
