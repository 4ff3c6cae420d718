"""What the tests of the package share."""

import csv
import json
import sqlite3
import subprocess
from contextlib import closing

import typst
from typer.testing import CliRunner

from reports.package import manifest
from stackdaq.cli import app
from tests.running import program

HOSTILE = '=1+1 #panic("x") *b* $x$ <i> ../é'
SECRET = "987654"


def certificate_pdf():
    return typst.compile(b"Certificate of analysis #pagebreak() Second page of the assay")


def stackdaq(*arguments):
    return CliRunner().invoke(app, [str(each) for each in arguments], catch_exceptions=False)


def pdf_pages(path):
    text = subprocess.run(
        [program("pdftotext"), "-layout", path, "-"], capture_output=True, text=True, check=True
    ).stdout
    return text.split("\f")[:-1]


def csv_rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def edit(path, change):
    path.write_bytes(change(path.read_bytes()))


def rewrite_manifest(folder):
    listed = json.loads((folder / "manifest.json").read_text())
    listed["sha256"] = {name: manifest.sha256(folder / name) for name in manifest.contents(folder)}
    (folder / "manifest.json").write_text(json.dumps(listed))


def tamper(directory, script):
    """As someone with an SQLite browser would."""
    with closing(sqlite3.connect(directory / "journal.sqlite")) as db:
        for (trigger,) in db.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            db.execute(f"DROP TRIGGER {trigger}")
        db.executescript(script)
