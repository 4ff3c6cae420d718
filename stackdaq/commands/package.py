"""Commands that write a data package, and check one."""

import re
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from methods.schema import InputError, Mistake
from stackdaq.commands.options import AsJson, print_json

app = typer.Typer()

FOUND_A_FAULT = 1


@app.command()
def report(
    data: Annotated[Path, typer.Argument(metavar="DIR", help="A data directory. The daemon may be running.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="A new folder, or a file ending in .zip.")],
    test: Annotated[int | None, typer.Option(help="By default the latest.")] = None,
    public: Annotated[bool, typer.Option("--public", help="Leave out what is marked confidential.")] = False,
    withhold: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A further field or channel to leave out of a public copy.")
    ] = None,
    certificate: Annotated[
        list[str] | None, typer.Option(metavar="CYLINDER=FILE", help="Add a gas certificate: PDF, JPEG or PNG.")
    ] = None,
) -> None:
    """Write a test's data package."""
    from reports.package.write import write_package
    from stackdaq.tables import say

    written = write_package(
        data,
        test,
        output,
        public=public or bool(withhold),
        withhold=withhold or (),
        certificate_files=[_certificate(each) for each in certificate or ()],
    )
    say(f"Test {written['test']} is in {output}.\nKeep its head somewhere else too: {written['head']}")


@app.command()
def verify(
    path: Annotated[Path, typer.Argument(metavar="DIR_OR_FOLDER", help="A data directory, a package or its zip.")],
    head: Annotated[
        str | None, typer.Option(metavar="HASH", help="A head kept elsewhere, or its first 16 digits or more.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Check a record or a package, and recompute it."""
    from reports.verify.fault import Fault
    from reports.verify.verify import verify
    from stackdaq.tables import print_results, say

    try:
        findings = verify(path, None if head is None else _known_head(head))
    except Fault as fault:
        print_json({"verified": False, "fault": str(fault)}) if as_json else say(f"FAULT: {fault}")
        raise typer.Exit(FOUND_A_FAULT) from None
    if as_json:
        print_json({"verified": True} | asdict(findings))
        return
    for results in findings.tests:
        say(f"Test {results['id']}, opened {results['opened']}, recomputed from its seconds:\n")
        print_results(results)
        say("")
    for line in [*findings.checked, *(f"Note: {each}" for each in findings.cautions)]:
        say(line)
    but = f", except for {' and '.join(findings.not_recomputed)}" if findings.not_recomputed else ""
    say(f"Verified{but}. The head is entry {findings.head_entry}: {findings.head}")


def _certificate(text: str) -> tuple[str, Path]:
    cylinder, equals, file = text.partition("=")
    if not equals:
        raise InputError(Mistake("--certificate", f"{text!r} names no cylinder. Write it like MID=mid.pdf."))
    return cylinder, Path(file)


def _known_head(text: str) -> bytes:
    digits = "".join(text.split())
    if not re.fullmatch(r"([0-9a-fA-F]{2}){8,32}", digits):
        raise InputError(Mistake("--head", "this is not a hash. Give its 64 digits, or the first 16 or 32."))
    return bytes.fromhex(digits)
