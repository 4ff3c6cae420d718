"""The JSON that the office gets. Only what is named here is sent, so a new kind of event stays in the trailer."""

import logging
from dataclasses import dataclass
from math import isfinite
from typing import Any

from daemon import alarms
from daemon.clock import stamp
from daemon.office.secrecy import Secrecy
from daemon.office.verdicts import Verdicts, is_judged
from daemon.record import certificates
from daemon.record.entries import Entry, Layout, Minute, Source, flag_names
from daemon.record.reader import Reader
from daemon.record.recorded_test import OPENED
from daemon.train.fold import PREFIX as TRAIN
from methods.schema import InputError

log = logging.getLogger(__name__)

Json = dict[str, Any]

# Change it when a key goes, or changes its meaning.
FORMAT = 1
_OF_THE_DAEMON = ("started", "stopped", "gap", "clock", "autopilot", certificates.ATTACHED)
# A train's other keys are readings, which a plan may have marked confidential.
_OF_A_TRAIN = ("train", "run", "point", "reason")


@dataclass(frozen=True)
class Message:
    # Its last level.
    topic: str
    body: Json
    retained: bool = False


class Composer:
    """Give it events in the record's order."""

    def __init__(self, trailer: str, reader: Reader, secrecy: Secrecy) -> None:
        self._trailer, self._secrecy = trailer, secrecy
        self._verdicts = Verdicts(reader)
        self._reader = reader
        self._learnt = 0
        self.layouts: dict[int, Layout] = {}
        self._live_sources: list[tuple[int, Source]] = []
        self._test_sources: dict[int | None, Source] = {}

    def read_ahead(self) -> None:
        """Learns the layouts and plans. Call it after reading what is to be sent, so that none is missed."""
        for entry in self._reader.events(types=["layout", OPENED], after=self._learnt):
            if entry.type == OPENED:
                self._secrecy.learn(entry)
                self._test_sources[entry.test] = entry.body["source"]
            else:
                layout = Layout.from_json(entry.body)
                self.layouts[layout.id] = layout
                self._live_sources += [] if layout.test else [(entry.seq, layout.source)]
            self._learnt = entry.seq

    def minute(self, minute: Minute, seq: int) -> Message:
        layout = minute.layout
        withheld = self._secrecy.withheld([each.name for each in layout.channels], minute.time, layout.test)
        columns = zip(
            layout.channels, minute.values.tolist(), minute.counts.tolist(), minute.flags.tolist(), strict=True
        )
        channels = {
            each.name: {
                "value": value if isfinite(value) else None,
                "unit": each.unit,
                "count": count,
                "flags": flag_names(bits),
            }
            for each, value, count, bits in columns
            if each.name not in withheld
        }
        about = self._about("minute", seq, minute.time, layout.source)
        return Message(
            "minute", about | {"imported_test": layout.test, "channels": channels, "withheld": sorted(withheld)}
        )

    def head(self, of: Message, link: bytes) -> Message:
        """The chain's head as it was at that message."""
        same = {key: of.body[key] for key in ("format", "trailer", "seq", "time", "source")}
        return Message("head", {"id": f"{of.body['id']}/head"} | same | {"head": link.hex()}, retained=True)

    def event(self, entry: Entry) -> Message | None:
        # The fold has to see even what is not sent.
        verdicts = self._decided_by(entry) if is_judged(entry.type) else []
        detail = self._detail(entry)
        if detail is None:
            return None
        topic = "alarm" if entry.type in alarms.ENTRY_TYPES else "event"
        about = self._about(topic, entry.seq, entry.time, self._source(entry))
        body = about | {"test": entry.test, "type": entry.type, "by": entry.by, "detail": detail}
        return Message(topic, body | ({"verdicts": verdicts} if topic == "event" else {}))

    def _decided_by(self, entry: Entry) -> list[Json] | None:
        try:
            return self._verdicts.decided_by(entry)
        except InputError:
            raise  # The record cannot be read just now.
        except Exception:
            # One old test that cannot be judged must not hold back all that came after it.
            log.exception("MQTT: the events of test %s go without their verdicts", entry.test)
            return None

    def _detail(self, entry: Entry) -> Json | None:
        body = {key: value for key, value in entry.body.items() if key != "request"}
        if body.get("confidential"):
            return None
        if entry.type == OPENED:
            plan = body["plan"]
            names = {"analytes": list(plan["analyte"]), "trains": list(plan.get("train", {}))}
            return {"job": plan["job"], "purpose": plan["purpose"], "rules": body["rules"]} | names
        if entry.type == "production":
            withheld = self._secrecy.withheld(body["values"], entry.time, entry.test)
            values = {name: value for name, value in body["values"].items() if name not in withheld}
            return {"run": body["run"], "values": values, "withheld": sorted(withheld)}
        if entry.type == "alarm":
            return body | {"text": self._secrecy.alarm_text(body["key"], body["text"], entry.time)}
        if entry.type.startswith(TRAIN):
            return {key: body[key] for key in _OF_A_TRAIN if key in body}
        return body if is_judged(entry.type) or entry.type in (*_OF_THE_DAEMON, *alarms.ENTRY_TYPES) else None

    def _source(self, entry: Entry) -> Source:
        """A real test is not real any more if it goes on against the simulator, nor the other way round."""
        of_test = self._test_sources.get(entry.test, "measured")
        of_rack = (source for seq, source in reversed(self._live_sources) if seq < entry.seq)
        return of_test if of_test != "measured" else next(of_rack, of_test)

    def _about(self, topic: str, seq: int, time: float, source: Source) -> Json:
        # A new or restored record counts the same numbers again, but at other times.
        id = f"{self._trailer}/{topic}/{seq}/{time:.0f}"
        return {"id": id, "format": FORMAT, "trailer": self._trailer, "seq": seq, "time": stamp(time), "source": source}
