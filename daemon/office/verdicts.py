"""What each event of a test decided. It is folded from the record alone, so a repeat says just the same."""

from collections.abc import Iterator
from typing import Any

from calibration.events import EVENTS
from daemon.record.entries import Entry, usable
from daemon.record.reader import Reader
from daemon.record.recorded_test import END_OF_LOG, OPENED, RecordedTest
from daemon.train.fold import PREFIX as TRAIN

Json = dict[str, Any]
Standing = dict[tuple[object, ...], Json]

# From an analyte's lists in the results, to the name of a verdict.
_CHECKS = {
    "calibration_tests": "calibration-error",
    "bias_checks": "bias",
    "converter_tests": "converter",
    "converter_bags": "converter-bag",
    "spike_checks": "spike",
    "unsettled": "unsettled",
    "uncounted": "uncounted",
}
_OF_A_RUN = ("valid", "broken", "reasons", "awaiting")
_OF_A_GAS_RUN = (*_OF_A_RUN, "average", "corrected", "bias_pre_pct", "bias_post_pct", "drift_pct", "drift_passed")


def is_judged(kind: str) -> bool:
    return kind in EVENTS or kind == END_OF_LOG or kind.startswith(TRAIN)


class Verdicts:
    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._test: RecordedTest | None = None
        self._folded = 0
        self._standing: Standing = {}

    def decided_by(self, entry: Entry) -> list[Json]:
        """The verdicts that are new or changed. Quick when it is given a test's judged events in turn."""
        test, self._test = self._test, None
        if test is None or test.id != entry.test or entry.seq <= self._folded:
            test = self._up_to(entry)
        self._fold(test, entry)
        before, self._standing = self._standing, dict(_standing(test))
        self._test = test
        return [verdict for key, verdict in self._standing.items() if verdict != before.get(key)]

    def _up_to(self, entry: Entry) -> RecordedTest:
        earlier = [each for each in self._reader.events(test=entry.test) if each.seq < entry.seq]
        test = RecordedTest(next(each for each in earlier if each.type == OPENED))
        self._folded = test.opening.seq
        for each in earlier:
            if is_judged(each.type):
                self._fold(test, each)
        self._standing = dict(_standing(test))
        return test

    def _fold(self, test: RecordedTest, entry: Entry) -> None:
        if test.listening:
            block = self._reader.frames_between(test.channels, self._folded, entry.seq, test.imported_id)
            test.read(block.times, usable(block.values, block.flags))
        test.apply(entry)
        self._folded = entry.seq


def _standing(test: RecordedTest) -> Iterator[tuple[tuple[object, ...], Json]]:
    """Each verdict so far, by a key that stays the same when it changes."""
    results = test.results()
    for name, analyte in results["analytes"].items():
        about = {"analyte": name, "unit": analyte["unit"]}
        for key, check in _CHECKS.items():
            for number, found in enumerate(analyte.get(key, ()), 1):
                yield (check, name, number), {"check": check, "number": number} | about | found
        for run in results["runs"]:
            if run["end"] and (verdict := run["analytes"].get(name)):
                yield ("run", name, run["number"]), _run("run", run, about, verdict, _OF_A_GAS_RUN)
    points = results["stratification"]["points_required"]
    yield ("stratification",), {"check": "stratification", "points_required": points}
    for name, train in results["trains"].items():
        for run in train["runs"]:
            if run["end"]:
                about = {"train": name, "isokinetic_pct": run["results"].get("isokinetic_pct")}
                yield ("train-run", name, run["number"]), _run("train-run", run, about, run, _OF_A_RUN)


def _run(check: str, run: Json, about: Json, verdict: Json, keys: tuple[str, ...]) -> Json:
    times = {key: run[key] for key in ("number", "start", "end")}
    return {"check": check} | times | about | {key: verdict[key] for key in keys}
