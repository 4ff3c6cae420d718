"""The laboratory's side of Method 5: weighings, blanks and aliquots."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from methods.isokinetic.quantities import Grams
from methods.isokinetic.run.in_full import show_in_full
from methods.limits import at_most
from methods.schema import Name, NonNegative, Number, Table
from methods.working import Working

CONSTANT_WEIGHT_MG = 0.5  # 11.2.1
CONSTANT_WEIGHT_PCT = 1  # 11.2.1, of the net weight
DESICCATION = timedelta(hours=6)  # 11.2.1
MOST_ACETONE_BLANK_PCT = 0.001  # 7.2, of the acetone's weight
ACETONE_G_PER_ML = 0.79

Half = Literal["front", "back"]
Milligrams = Annotated[Number, Field(ge=-1e6, le=1e9)]
Millilitres = Annotated[Number, Field(ge=0.1, le=1e6)]


class Weighing(Table):
    g: Grams = Field(description="The balance's reading")
    time: datetime | None = Field(default=None, description="When it was taken")


Weighings = Annotated[list[Weighing], Field(max_length=20)]


class Fraction(Table):
    """One container of a run's catch."""

    name: Name = Field(description="Such as filter or probe rinse")
    half: Half = Field(default="front", description="The front half is the filter and all ahead of it")
    container: Name | None = Field(default=None, description="The filter's or beaker's number")
    tare_g: Grams | None = Field(default=None, description="Empty")
    final_g: Grams | None = Field(default=None, description="With its residue")
    tare_weighings: Weighings = Field(default=[], description="Oldest first. Without `tare_g`, the last is the tare")
    final_weighings: Weighings = Field(
        default=[], description="Oldest first. Without `final_g`, the last is the weight"
    )
    net_mg: Milligrams | None = Field(default=None, description="In place of the two weights")
    solvent: Literal["acetone", "water", "other"] | None = Field(
        default=None, description="By default acetone, in the front half or where the name says so"
    )
    solvent_ml: Millilitres | None = Field(default=None, description="How much was evaporated in this container")
    solvent_g_per_ml: Annotated[Number, Field(ge=0.5, le=2)] = Field(
        default=ACETONE_G_PER_ML, description="The acetone's density, from its label"
    )
    blank_mg_per_ml: Annotated[NonNegative, Field(le=1000)] | None = Field(
        default=None, description="The solvent's residue"
    )
    blank_mg: Annotated[Milligrams, Field(ge=0)] | None = Field(default=None, description="Or the blank's residue")
    blank_ml: Millilitres | None = Field(default=None, description="And the blank's volume")
    aliquot_fraction: Annotated[Number, Field(ge=1e-4, le=1)] = Field(
        default=1, description="The share that was analyzed"
    )

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if [self.tare is None, self.final is None] != [self.net_mg is not None] * 2:
            raise ValueError("give both `tare_g` and `final_g` (or their weighings), or else `net_mg` alone.")
        if (self.blank_mg is None) != (self.blank_ml is None) or None not in (self.blank_mg, self.blank_mg_per_ml):
            raise ValueError("give the blank as `blank_mg_per_ml`, or else as both `blank_mg` and `blank_ml`.")
        if self.blank_concentration and self.solvent_ml is None:
            raise ValueError("a blank needs `solvent_ml`, the volume that it applies to. Add it.")
        for weighings in (self.tare_weighings, self.final_weighings):
            if len({each.time.tzinfo is None for each in weighings if each.time}) > 1:
                raise ValueError("some times of weighing have an offset and some have none. Write them alike.")
        return self

    @property
    def tare(self) -> float | None:
        return self.tare_weighings[-1].g if self.tare_g is None and self.tare_weighings else self.tare_g

    @property
    def final(self) -> float | None:
        return self.final_weighings[-1].g if self.final_g is None and self.final_weighings else self.final_g

    @property
    def residue_mg(self) -> float:
        return ((self.final or 0) - (self.tare or 0)) * 1000 if self.net_mg is None else self.net_mg

    @property
    def blank_concentration(self) -> float:
        """In mg/ml."""
        return self.blank_mg_per_ml or (self.blank_mg or 0) / (self.blank_ml or 1)

    @property
    def in_acetone(self) -> bool:
        return self.solvent == "acetone" if self.solvent else self.half == "front" or "acetone" in self.name.casefold()


def weigh(fraction: Fraction, working: Working) -> dict[str, Any]:
    """A fraction's share of the catch. A loss of weight stays negative: filter fibres end up in the rinse."""
    name, residue, blank = fraction.name, fraction.residue_mg, _blank_mg(fraction, working)
    weights = {"final": fraction.final or 0, "tare": fraction.tare or 0, "residue": residue}
    equation = "{residue}" if fraction.net_mg is not None else "({final} − {tare}) × 1000"
    equation += " − {blank}" if blank else ""
    equation = f"({equation}) / {{aliquot}}" if fraction.aliquot_fraction < 1 else equation
    net = (residue - blank) / fraction.aliquot_fraction
    show_in_full(
        working,
        f"Catch in {name}",
        "Method 5, 12.8",
        equation,
        net,
        "mg",
        blank=blank,
        aliquot=fraction.aliquot_fraction,
        **weights,
    )
    if not at_most(-net, CONSTANT_WEIGHT_MG):
        working.warnings.append(f"{name} lost {-net:.1f} mg, which lowers the catch. Check its weights and container.")
    verdicts = [
        _constant_weight(f"{name}, {which}", weighings, residue, working)
        for which, weighings in (("tare", fraction.tare_weighings), ("final", fraction.final_weighings))
        if weighings
    ]
    return {
        "name": name,
        "half": fraction.half,
        "container": fraction.container,
        "tare_g": fraction.tare,
        "final_g": fraction.final,
        "residue_mg": residue,
        "blank_mg": blank,
        "aliquot_fraction": fraction.aliquot_fraction,
        "net_mg": net,
        "constant_weight": all(verdicts) if verdicts else None,
    }


def shared_containers(labelled: Iterable[tuple[str, Fraction]]) -> Iterator[tuple[str, list[str]]]:
    """Each container that held more than one sample, with the labels of those samples."""
    holding = defaultdict(list)
    for label, fraction in labelled:
        if fraction.container:
            holding[fraction.container.upper()].append(label)
    return ((container, labels) for container, labels in holding.items() if len(labels) > 1)


def _blank_mg(fraction: Fraction, working: Working) -> float:
    concentration, volume, name = fraction.blank_concentration, fraction.solvent_ml or 0, fraction.name
    if not concentration:
        return 0.0
    most = MOST_ACETONE_BLANK_PCT / 100 * fraction.solvent_g_per_ml * 1000
    if fraction.in_acetone and not at_most(concentration, most):
        working.warnings.append(
            f"The acetone blank of {name} is {concentration:.4g} mg/ml. "
            f"Only {most:.4g} mg/ml, 0.001 % of the acetone's weight, is subtracted (Method 5, 7.2)."
        )
        concentration = most
    blank = concentration * volume
    return working.show(f"Blank of {name}", "Eq. 5-5", "{Ca} × {Vaw}", blank, "mg", Ca=concentration, Vaw=volume)


def _constant_weight(label: str, weighings: list[Weighing], net_mg: float, working: Working) -> bool:
    name, source = f"Constant weight of {label}", "Method 5, 11.2.1"
    if len(weighings) < 2:
        return working.check(name, source, False, "it was weighed once; it takes two weighings")
    earlier, last = weighings[-2:]
    # To the nanogram: the difference of two large weights carries more binary dust than a limit forgives.
    change_mg = round(abs(last.g - earlier.g) * 1000, 6)
    allowed_mg = max(CONSTANT_WEIGHT_MG, CONSTANT_WEIGHT_PCT / 100 * net_mg)
    steady, detail = at_most(change_mg, allowed_mg), f"it changed by {change_mg:.2f} mg; at most {allowed_mg:.2f}"
    if earlier.time and last.time:
        steady &= last.time - earlier.time >= DESICCATION
        detail += f", over {(last.time - earlier.time) / timedelta(hours=1):.1f} h; at least 6"
    else:
        working.warnings.append(f"The weighings of {label} have no times, so the 6 hours between them are not checked.")
    return working.check(name, source, steady, detail)
