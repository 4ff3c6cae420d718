"""Checks a data package: its record's chain, and then every file against what that record gives."""

import json
import tomllib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from daemon.record import certificates, schema
from daemon.record.reader import Reader
from daemon.record.recorded_test import OPENED
from methods.schema import InputError
from reports.package import manifest, text_files
from reports.package.certificates import attached
from reports.package.dossier import RECORD, Dossier, Json
from reports.package.pdf.report import PDF, compose
from reports.package.workbook.workbook import WORKBOOK, workbook
from reports.verify.differences import compare_csv, compare_tree, compare_workbook
from reports.verify.fault import Fault
from reports.verify.findings import Findings, walk_to_head

_WRITTEN = (f"{RECORD}/{schema.FILE_NAME}", *text_files.TEXT_FILES, WORKBOOK, PDF)


def verify_package(folder: Path, known_head: bytes | None) -> Findings:
    listed = _read_manifest(folder)
    for name in (*_WRITTEN, *listed["sha256"]):
        if name not in set(manifest.contents(folder)):
            raise Fault(f"{name} is missing.")
        if name in _WRITTEN and not (folder / name).stat().st_size:
            raise Fault(f"{name} is empty.")
    with Reader(folder / RECORD) as reader, ThreadPoolExecutor(1) as typesetter:
        opened = reader.events(types=[OPENED])
        findings = walk_to_head(folder / RECORD, opened[0].test if opened else None, known_head)
        dossier, same_build = Dossier(folder, reader), listed["written_by"].get("build") == manifest.build()
        pdf = typesetter.submit(compose(dossier)) if same_build else None
        described = manifest.describe(dossier)
        compare_tree(manifest.FILE_NAME, {key: listed.get(key) for key in described}, described, same_build=True)
        _check_text(dossier, same_build)
        findings.checked.append("The seconds, minutes, events, plan and results are what the record gives.")
        if pdf:
            compare_workbook(folder / WORKBOOK, workbook(dossier))
        _check_hashes(dossier, listed["sha256"], findings)
        if pdf and pdf.result() != (folder / PDF).read_bytes():
            raise Fault(f"{PDF} is not the report that the record gives.")
        findings.add_test(dossier.results)
    if same_build:
        findings.checked.append("The workbook and the PDF are what the record gives.")
    else:
        findings.not_recomputed += [WORKBOOK, PDF]
        findings.cautions.append(
            "Another build wrote this package, so the workbook and the PDF were checked against the manifest alone. "
            "`stackdaq report` on the package makes them again from its record."
        )
    if dossier.public:
        findings.cautions.append("This is a public copy, with a chain of its own. The full package has the journal's.")
    return findings


def _read_manifest(folder: Path) -> Json:
    listed = _parsed(folder / manifest.FILE_NAME, json.loads)
    if not isinstance(listed, dict) or not all(isinstance(listed.get(key), dict) for key in ("sha256", "written_by")):
        raise Fault(f"{manifest.FILE_NAME} is not a manifest.")
    if isinstance(found := listed.get("format"), int) and found > manifest.FORMAT:
        detail = f"has format {found}, from a newer stackdaq; this one reads up to {manifest.FORMAT}. Upgrade stackdaq."
        raise InputError(detail, source=str(folder))
    return listed


def _check_text(dossier: Dossier, same_build: bool) -> None:
    for name, lines in text_files.TEXT_FILES.items():
        path = dossier.folder / name
        if path.suffix == ".csv":
            compare_csv(path, lines(dossier))
        else:
            parse: Callable[[str], Any] = json.loads if path.suffix == ".json" else tomllib.loads
            # The plan is copied from the record, so every build writes the same one.
            exactly = same_build or path.suffix == ".toml"
            compare_tree(name, _parsed(path, parse), parse("".join(lines(dossier))), same_build=exactly)


def _check_hashes(dossier: Dossier, hashes: dict[str, str], findings: Findings) -> None:
    recorded = {f"{certificates.FOLDER}/{name}": digest for name, digest in attached(dossier).items()}
    for name in manifest.contents(dossier.folder):
        written = name in _WRITTEN or name in recorded
        if name not in hashes and written:
            raise Fault(f"{name} has been taken off the manifest.")
        if name not in hashes:
            findings.cautions.append(f"{name} is not part of the package.")
        elif {hashes[name], recorded.get(name, hashes[name])} != {manifest.sha256(dossier.folder / name)}:
            raise Fault(f"{name} does not match its hash.")
        elif not written:
            findings.cautions.append(f"{name} is on the manifest, but the record does not vouch for it.")
    findings.checked.append(f"All {len(hashes)} files match the manifest.")


def _parsed(path: Path, parse: Callable[[str], Any]) -> Any:
    try:
        return parse(path.read_text(encoding="utf-8"))
    except FileNotFoundError:
        raise Fault(f"{path.name} is missing.") from None
    except (ValueError, RecursionError) as error:
        raise Fault(f"{path.name} is damaged: {error}.") from None
