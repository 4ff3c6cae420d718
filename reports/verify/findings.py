"""What `verify` reports when it finds no fault: what it checked, and what it could not."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from reports.verify.fault import Fault
from reports.verify.links import walk


@dataclass
class Findings:
    head: str
    head_entry: int
    checked: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    # Files that are known only to match the manifest, which anyone can rewrite.
    not_recomputed: list[str] = field(default_factory=list)
    # The results of each test, recomputed.
    tests: list[dict[str, Any]] = field(default_factory=list)

    def add_test(self, results: dict[str, Any]) -> None:
        self.tests.append(results)
        if (then := results["recorded_by"]["rules"]) != results["rules"]:
            self.cautions.append(
                f"Test {results['id']} ran under rules {then}, and is judged now by {results['rules']}."
            )


def walk_to_head(directory: Path, only_test: int | None, known_head: bytes | None) -> Findings:
    walked = walk(directory, only_test, known_head)
    findings = Findings(walked.head.hex(), walked.seq)
    findings.checked.append(f"The chain of {walked.frames:,} rows of readings and {walked.events:,} events is whole.")
    if known_head is None:
        findings.cautions.append(
            "A chain can be rewritten whole, or cut short. Give --head, from a report or message kept elsewhere."
        )
    elif walked.known_at is None:
        raise Fault(
            f"The head {known_head.hex()} is not in the chain, which ends at entry {walked.seq}. "
            "The record has been cut short or rewritten, or the head is of another record or a later moment."
        )
    else:
        findings.checked.append(f"The known head is entry {walked.known_at}, and vouches for all up to it.")
        if walked.known_at < walked.seq:
            findings.cautions.append(f"Entries {walked.known_at + 1} to {walked.seq} came after the known head.")
    return findings
