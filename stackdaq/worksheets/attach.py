"""Attaches a worksheet from the command line: through the daemon while it runs, or else straight to the record."""

import json
import ssl
import time
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from math import ceil
from pathlib import Path

from api.access import SCRIPT, TOKEN_FILE
from calibration.worksheet import Worksheet
from daemon.rack import Rack, read_rack
from daemon.record import schema
from daemon.record.entries import Entry
from daemon.record.journal import DiskError, Journal
from daemon.record.reader import Reader
from daemon.record.recorded_test import OPENED, event_body
from methods.schema import InputError, Mistake
from reports.package.manifest import FILE_NAME as MANIFEST

_PATIENCE_S = 30
_ON_THIS_PC = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def attach(event: Worksheet, place: Path, test_id: int | None) -> int:
    """`place` is a data directory, or the rack file that names one. Gives the test's id, by default the latest."""
    rack = read_rack(place) if place.is_file() else None
    data = rack.data if rack else place
    if (data / MANIFEST).exists() or (data.absolute().parent / MANIFEST).exists():
        raise InputError("is a package. Attach to the data directory, and write the package again.", source=str(data))
    test_id = _chosen_test(data, test_id)
    try:
        journal = Journal(data)
    except InputError as error:
        # Only a daemon may write the record that it holds.
        if not isinstance(error.__context__, BlockingIOError):
            raise
        if rack is None:
            cure = "Give its rack file to --attach in place of this folder, and the sheet goes through the daemon."
            raise InputError(f"a daemon is recording here. {cure}", source=str(data)) from None
        _send(rack, test_id, event)
    else:
        with journal:
            _append(journal, data, test_id, event)
    return test_id


def _chosen_test(data: Path, test_id: int | None) -> int:
    with Reader(data) as reader:
        known = [entry.test or 0 for entry in reader.events(types=[OPENED])]
    if not known:
        raise InputError("holds no test. Open one from the tablet, or import a log with `replay`.", source=str(data))
    if test_id is not None and test_id not in known:
        raise InputError(Mistake("--test", f"there is no test {test_id}. Choose from {min(known)} to {max(known)}."))
    return test_id or max(known)


def _append(journal: Journal, data: Path, test_id: int, event: Worksheet) -> None:
    with Reader(data) as reader:
        # The record never goes back, whatever this PC's clock says.
        last_row = reader.last_time(schema.frames) or 0
        now = max(ceil(time.time()), last_row + 1, *(entry.time for entry in reader.events(test=test_id)))
    try:
        journal.append([Entry(float(now), event.type, event_body(event), test_id, SCRIPT.name)])
    except DiskError as error:
        raise InputError(f"cannot be written: {error}. Make room, and attach again.", source=str(data)) from None


def _send(rack: Rack, test_id: int, event: Worksheet) -> None:
    try:
        token = (rack.data / TOKEN_FILE).read_text().strip()
    except OSError as error:
        cure = "Run this as the daemon's user."
        raise InputError(f"{error.strerror}. {cure}", source=str(rack.data / TOKEN_FILE)) from None
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    try:
        connection = _connection(rack)
        try:
            connection.request("POST", f"/api/tests/{test_id}/commands", event.model_dump_json().encode(), headers)
            reply = connection.getresponse()
            said = json.load(reply)
        finally:
            connection.close()
    except (OSError, HTTPException, ValueError) as error:
        cure = "See on the tablet whether the sheet is attached, and that this is the daemon's rack file."
        raise InputError(f"The daemon at {rack.settings.server.listen} does not answer: {error}. {cure}") from None
    if reply.status != 200:
        raise InputError(f"The daemon refused the sheet. {said.get('detail', '')}")


def _connection(rack: Rack) -> HTTPConnection:
    server = rack.settings.server
    host = _ON_THIS_PC.get(server.host, server.host)
    if server.tls is None:
        return HTTPConnection(host, server.port, timeout=_PATIENCE_S)
    # It must show the rack file's own certificate, which is made out to the name that tablets use.
    context = ssl.create_default_context(cafile=rack.folder / server.tls.certificate)
    context.check_hostname, context.verify_flags = False, ssl.VERIFY_X509_PARTIAL_CHAIN
    return HTTPSConnection(host, server.port, timeout=_PATIENCE_S, context=context)
