"""The shape of a broken rule, which the gas test and the trains share."""

from dataclasses import dataclass
from enum import Enum


class CitedRule(Enum):
    """A code, the section that it comes from, and the cure."""

    def __init__(self, code: str, section: str, cure: str) -> None:
        self.code = code
        self.section = section
        self.cure = cure


@dataclass(frozen=True)
class CitedBreach:
    rule: CitedRule
    cause: str

    def __str__(self) -> str:
        section = f" ({self.rule.section})" if self.rule.section else ""
        return f"{self.cause}{section}. {self.rule.cure}"

    def as_json(self) -> dict[str, str]:
        rule = self.rule
        return {"rule": rule.code, "detail": str(self), "section": rule.section, "cure": rule.cure}
