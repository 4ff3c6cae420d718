"""A relative accuracy test audit."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, fields
from typing import Annotated, Any

from pydantic import Field

from methods.rata.assessment import MOST_DROPPED, Assessment, assess, choices
from methods.rata.specification import OF_STANDARD_PCT, SYSTEMS, UNITS, Rule, Specification, System, reported_pct
from methods.rata.statistics import MOST_RUNS, Pair, Statistics
from methods.rata.working import show_rata
from methods.schema import Number, Positive, Table
from methods.working import Working
from methods.worksheets.fields import YesOrNo
from methods.worksheets.sheet import Sheet, impossible

# Twelve runs can be thinned in 298 ways.
_CHOICES_SHOWN = 3


class RataRun(Table):
    reference: Number = Field(description="The reference method's result, in the system's unit")
    cems: Number = Field(description="The plant's CEMS over the same time, on the same basis and not bias-adjusted")
    used: YesOrNo = Field(True, description="False for a run that the tester drops. It is still reported")


class Rata(Sheet):
    """Relative accuracy of a CEMS, by PS-2, PS-3, PS-4, PS-4A or Part 75.

    Nine runs must be used, and at most three dropped. With fewer than nine the figures are `provisional`, and `passed`
    is null. `choices` has the best three ways of dropping one, two and three runs; the choice is the tester's. Part 75
    rounds a figure to the decimals of its limit before comparing, as EPA's own checks do.
    """

    kind = "rata"
    example = """
        rule = "part-75"
        system = "nox-ppm"
        runs = [
          { reference = 21.2, cems = 20.1 },
          { reference = 21.6, cems = 20.7 },
          { reference = 20.9, cems = 20.2 },
          { reference = 22.4, cems = 19.3, used = false },
          { reference = 21.8, cems = 20.6 },
          { reference = 21.1, cems = 20.4 },
          { reference = 20.7, cems = 19.9 },
          { reference = 21.5, cems = 20.3 },
          { reference = 21.9, cems = 21.0 },
          { reference = 21.3, cems = 20.5 },
        ]
    """

    rule: Rule = Field(description="Part 75, or the performance specification of Part 60 Appendix B")
    system: System = Field(description="What the CEMS reports: ppm, a rate in lb/MMBtu, percent, or flow in scfh")
    runs: Annotated[list[RataRun], Field(min_length=1, max_length=MOST_RUNS)] = Field(description="Every valid run")
    emission_standard: Positive | None = Field(
        None, description="The permit's limit in the system's unit, for the alternative of PS-2, PS-4 and PS-4A"
    )
    velocity_fps: Positive | None = Field(
        None, description="The reference method's mean stack velocity, for Part 75's alternative limit on flow"
    )
    take_default_baf: YesOrNo = Field(
        False, description="Use 1.111 for a Part 75 low emitter whose own bias adjustment factor is higher"
    )

    @staticmethod
    def column_units(tables: Mapping[str, Any]) -> dict[str, str]:
        """For runs that are read from a table, whose headings may name other units."""
        unit = next((unit for system, unit in UNITS.items() if system == tables.get("system")), "")
        return {"reference": unit, "cems": unit}

    def work_out(self, working: Working) -> dict[str, Any]:
        specification = self._specification()
        pairs = [Pair(run.reference, run.cems) for run in self.runs]
        rata = assess(specification, pairs, [number for number, run in enumerate(self.runs, 1) if not run.used])
        show_rata(working, rata)
        runs = [
            {"run": number, **asdict(pair), "difference": pair.difference, "used": number not in rata.dropped}
            for number, pair in enumerate(pairs, 1)
        ]
        return results_of(rata) | {"runs": runs, "choices": list(_best(choices(specification, pairs)))}

    def _specification(self) -> Specification:
        if self.system not in SYSTEMS[self.rule]:
            rules = " or ".join(rule for rule, systems in SYSTEMS.items() if self.system in systems)
            raise impossible("system", f"{self.rule} does not cover {self.system}. Its rule is {rules}.")
        if self.emission_standard and self.rule not in OF_STANDARD_PCT:
            raise impossible("emission_standard", f"{self.rule} makes no use of it. Leave it out.")
        if self.velocity_fps and self.system != "flow":
            raise impossible("velocity_fps", "is only for a flow monitor. Leave it out.")
        return Specification(self.rule, self.system, self.emission_standard, self.velocity_fps, self.take_default_baf)


def results_of(rata: Assessment) -> dict[str, Any]:
    """Every key is there however few the runs."""
    found, specification, accuracy = rata.statistics, rata.specification, rata.relative_accuracy_pct
    standard, reported = specification.emission_standard, specification.rule == "part-75" and accuracy is not None
    return {
        "rule": specification.rule,
        "system": specification.system,
        "unit": specification.unit,
        "runs_used": rata.runs_used,
        "dropped": list(rata.dropped),
        **{each.name: getattr(found, each.name, None) for each in fields(Statistics) if each.name != "runs"},
        "relative_accuracy_pct": accuracy,
        "relative_accuracy_reported_pct": reported_pct(accuracy or 0) if reported else None,
        "relative_accuracy_of_standard_pct": found.error / standard * 100 if found and standard else None,
        "provisional": rata.provisional,
        "within_limit": rata.within_limit,
        "passed": rata.passed,
        "by_alternative_limit": rata.by_alternative_limit,
        "frequency": rata.frequency,
        "bias_test_passed": rata.bias_passed,
        "bias_adjustment_factor": rata.bias_adjustment_factor,
    }


def _best(lawful: list[Assessment]) -> Iterator[dict[str, Any]]:
    keys = ("dropped", "relative_accuracy_pct", "passed", "frequency", "bias_adjustment_factor")
    for count in range(MOST_DROPPED + 1) if len(lawful) > 1 else ():
        for choice in [each for each in lawful if len(each.dropped) == count][:_CHOICES_SHOWN]:
            results = results_of(choice)
            yield {key: results[key] for key in keys}
