"""Reads text files as people really save them."""

import codecs
import json
import re
import tomllib
from pathlib import Path
from typing import Any

from methods.schema import InputError, Mistake

LARGEST_TOML_BYTES = 2**20

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    """Byte by byte, so that one pasted degree sign does not spoil the rest of a UTF-8 file."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error("windows-text", _as_windows_text)


def read_bytes(path: Path, largest: int) -> bytes:
    try:
        with path.open("rb") as file:
            too_large = path.stat().st_size > largest
            data = b"" if too_large else file.read(largest + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Check the path.", source=str(path)) from None
    if too_large or len(data) > largest:
        raise InputError(f"is over the limit of {largest / 2**20:g} MiB. Is it the right file?", source=str(path))
    return data


def decode(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, else the Windows code page. Lines end in a line feed."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and len(data) > 1 and 0 in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    encoding = encoding or "utf-8"
    text = data.decode(encoding, errors="windows-text" if encoding.startswith("utf-8") else "replace")
    if "\0" in text:
        raise InputError("is not a text file. Save it as plain text, in UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def parse_toml(data: bytes) -> dict[str, Any]:
    text = decode(data).replace("\N{NO-BREAK SPACE}", " ")  # as pasted from a web page
    try:
        tables = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        cure = 'Text goes in straight quotes, and numbers take a point: name = "text", value = 1.5'
        raise InputError(f"is not valid TOML: {error}. {cure}") from None
    except (RecursionError, ValueError):
        raise InputError("holds a value that is too long or too deeply nested. Is it the right file?") from None
    _refuse_garbled(data, tables)
    return tables


def _refuse_garbled(data: bytes, tables: dict[str, Any]) -> None:
    """Western text has its accents one or two at a time. A longer stretch is Cyrillic, Chinese or the like.

    A name is too short to guess its code page from. A comment does no harm, and is let through.
    """
    if b"\0" in data or data.decode(errors="ignore").encode() == data:
        return
    kept = set(re.findall(r"[^\0-\x7f]+", json.dumps(tables, ensure_ascii=False, default=str)))
    for stretch in re.finditer(rb"[\x80-\xff]{3,}", data):
        if (text := decode(stretch[0])).encode() != stretch[0] and text in kept:
            line = data.count(b"\n", 0, stretch.start()) + 1
            detail = f"is neither UTF-8 nor Windows-1252, and would read as {text[:20]!r}. Save the file as UTF-8."
            raise InputError(Mistake(f"line {line}", detail))


def read_toml_folder(folder: Path) -> dict[str, dict[str, Any]]:
    """Each TOML file in it, by its name without the ending."""
    return {path.stem: read_toml(path) for path in sorted(folder.glob("*.toml"))}


def write_new(path: Path, text: str) -> None:
    """Never overwrites."""
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise InputError("is there already, and is left alone. Choose another name.", source=str(path)) from None
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}. Check the folder.", source=str(path)) from None


def read_toml(path: Path) -> dict[str, Any]:
    data = read_bytes(path, LARGEST_TOML_BYTES)
    with InputError.about(path):
        return parse_toml(data)
