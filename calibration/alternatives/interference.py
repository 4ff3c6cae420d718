"""The interference check, 7E 8.2.7 and 13.4. It is made once for an analyzer, and its record goes with it."""

from datetime import date
from typing import Annotated

from pydantic import Field

from methods.limits import at_most, less_than
from methods.schema import Name, Number, Positive, Table, Text

LIMIT_PCT = 2.5  # 13.4, of the span in the check


class Interferent(Table):
    """Each response is how far the gas moved the reading, in the analyte's unit."""

    gas: Name
    # With its unit, as in Table 7E-3: "15 %", "50 ppm".
    concentration: Name
    alone: Number
    with_pollutant: Number

    @property
    def response(self) -> float:
        return max(abs(self.alone), abs(self.with_pollutant))


class InterferenceCheck(Table):
    date: date
    by: Annotated[Text, Field(min_length=1)]
    # The analyzer that was checked, if it was another of the same make and model.
    serial: Text = ""
    span: Positive
    gases: list[Interferent] = Field(min_length=1, max_length=32)

    @property
    def total(self) -> float:
        return sum(each.response for each in self.gases)

    @property
    def total_pct(self) -> float:
        return self.total / self.span * 100

    def alternative(self, unit: str) -> float:
        """The total that passes on a low span, whatever percent of it that is."""
        if unit != "ppm" or not at_most(self.span, 10):
            return 0.0
        return 0.2 if less_than(self.span, 5) else 0.5

    def passed(self, unit: str) -> bool:
        return at_most(self.total_pct, LIMIT_PCT) or at_most(self.total, self.alternative(unit))
