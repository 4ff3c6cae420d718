"""What a heading says of its column, and which column is the one that is wanted."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from methods.schema import InputError, suggest
from reports.tables.units import basis_spelled, conversion, unit_spelled

STATUS_WORDS = {"status", "stat", "flag", "flags", "qa", "quality", "validity", "valid", "modc"}
# These say nothing of what is measured.
_NEUTRAL = {"avg", "average", "mean", "smp", "value", "conc", "concentration", "dry", "wet", "unit", "units"}
_SIGNS = str.maketrans({"Δ": " d ", "∆": " d ", "√": " sqrt ", "º": "°", "˚": "°", "”": '"', "″": '"', "-": " "})
_LONGEST_HEADING = 200


def words_of(text: str) -> list[str]:
    # What is left of ΔP and ΔH in a Western code page, or of a Greek one read as that.
    text = re.sub(r"(?<![^ (])[?Ä](?= ?[PpHh]\b)", "Δ", text[:_LONGEST_HEADING])
    text = unicodedata.normalize("NFKC", text.translate(_SIGNS)).casefold()
    # The percent of "@ 15% O2" is no unit of the column.
    text = re.sub(r"(?<![a-z\d])(\d+)\s*%", r"\1pc", text).replace(".", "")
    return re.findall(r'[%°"]|[^\s_()\[\]{},;:%°"]+', re.sub(r"\s*/\s*|[ _]per[ _]", "/", text))


def folded(words: Sequence[str]) -> str:
    return "".join(filter(str.isalnum, "".join(words).replace("%", "pct")))


def split_unit(words: list[str]) -> tuple[list[str], str]:
    """Takes out the last unit, in its longest spelling."""
    for end in range(len(words), 0, -1):
        for start in range(max(0, end - 3), end):
            spelling = "".join(words[start:end])
            # The "in" of "meter in temp" and the "C" of "port C NOx" are words.
            wordlike = (spelling == "in" or (spelling.isalpha() and len(spelling) == 1)) and end < len(words)
            if not wordlike and (unit := unit_spelled(spelling)):
                return words[:start] + words[end:], unit
    return words, ""


@dataclass(frozen=True)
class Heading:
    column: int
    text: str
    # The text of the header's further rows.
    below: str
    # Without the unit and the neutral words.
    words: tuple[str, ...]
    # Each way in which it may be spelling a name.
    names: frozenset[str]
    unit: str
    # What stands where its unit should, and is none that we know.
    strange_unit: str
    basis: str

    def __str__(self) -> str:
        return f"{self.text[:60]!r} (column {self.column + 1})"

    @classmethod
    def parse(cls, column: int, text: str, below: Sequence[str] = ()) -> "Heading":
        lower = [each for each in below if words_of(each)]
        if lower and (not text or folded(words_of(lower[0])) in STATUS_WORDS):
            text = f"{text} {lower.pop(0)}".strip()
        whole = words_of(text)
        rest, unit = split_unit(whole)
        words = tuple(word for word in rest if word not in _NEUTRAL)
        strange = []
        for label in lower:
            left, said = split_unit([word for word in words_of(label) if word not in _NEUTRAL and word not in words])
            if said and (left or unit not in ("", said)):
                strange.append(label)
            unit = unit or said
        if not unit:
            strange = [label for label in lower if set(words_of(label)) - _NEUTRAL]
        bases = (basis_spelled(word) for word in words_of(" ".join([text, *lower])))
        names = frozenset({folded(whole), folded(rest), folded(words)} - {""})
        return cls(column, text, " ".join(lower), words, names, unit, " ".join(strange), next(filter(None, bases), ""))


@dataclass(frozen=True)
class Wanted:
    """A column to look for. `chosen` is the user's own answer: a heading, or `#3` for the third column."""

    name: str
    unit: str = ""
    basis: str = ""
    aliases: tuple[str, ...] = ()
    chosen: str | None = None

    def named_by(self, heading: Heading) -> bool:
        if self.chosen is None:
            # Where any unit will do, so will one that we do not know.
            bare = set() if self.unit else {folded(words_of(re.split(r"[(\[]", heading.text)[0]))}
            return any(folded(words_of(name)) in heading.names | bare for name in (self.name, *self.aliases))
        return self.chosen == f"#{heading.column + 1}" or folded(words_of(self.chosen)) in heading.names

    def unit_of(self, heading: Heading) -> str:
        """The end of a channel's own name, as in `CO_C`, may only look like a unit."""
        own_name = heading.text == self.name and not heading.below
        return "" if own_name and conversion(heading.unit, self.unit) is None else heading.unit

    def find(self, headings: Sequence[Heading]) -> Heading | None:
        named = [each for each in headings if self.named_by(each)]
        named = [each for each in named if each.text == self.chosen] or named
        fitting = [each for each in named if not self._objection(each)]
        if len(fitting) > 1:
            raise InputError(
                f"{' and '.join(map(str, fitting[:4]))} could each be {self.name}. "
                f"Rename all but one, or choose ({self.flag(fitting[0])})."
            )
        if named and not fitting:
            raise InputError(f"{named[0]} {self._objection(named[0])}")
        return fitting[0] if fitting else None

    def require(self, headings: Sequence[Heading]) -> Heading:
        if found := self.find(headings):
            return found
        name, texts = self.chosen or self.name, [each.text[:60] for each in headings if each.text][:50]
        raise InputError(f"there is no column {name!r}. {suggest(name, texts)} Rename it, or name it ({self.flag()}).")

    def flag(self, heading: Heading | None = None) -> str:
        return f"--column '{self.name}={f'#{heading.column + 1}' if heading else 'HEADING'}'"

    def _objection(self, heading: Heading) -> str:
        if conversion(self.unit_of(heading), self.unit) is None:
            return f"is in {heading.unit}, which does not convert to {self.unit}. Export {self.name} in {self.unit}."
        if self.chosen is not None:
            return ""
        if self.unit and heading.strange_unit:
            label = heading.strange_unit[:40]
            return (
                f"has {label!r} for its unit. If it is in {self.unit}, write that, or choose it ({self.flag(heading)})."
            )
        if self.basis and heading.basis not in ("", self.basis):
            return f"is {heading.basis}, and the plan's `basis` is {self.basis}. Mend the one that is wrong."
        return ""
