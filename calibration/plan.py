"""The test plan: one for each job."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from calibration.alternatives.interference import InterferenceCheck
from calibration.rata.plan import Cems
from methods.emission_rate import F_FACTORS, Fuel
from methods.schema import Name, NonNegative, Number, Positive, Table, Text
from methods.train.plan import TrainPlan

Level = Literal["low", "mid", "high"]
LEVELS: tuple[Level, ...] = ("low", "mid", "high")
Figure = Literal["ppm", "ppm_at_reference_o2", "ppm_at_reference_co2", "lb_mmbtu", "lb_hr"]
MoisturePct = Annotated[Number, Field(ge=0, lt=100)]
Percent = Annotated[Number, Field(ge=0, le=100)]

_POLLUTANTS = {"7E": "NOx", "10": "CO", "6C": "SO2"}
_LOW_RANGE = " low range"


class Job(Table):
    name: Text = ""
    client: Text = ""
    site: Text = ""
    source: Text = ""
    permit: Text = ""
    crew: list[Name] = Field(default=[], max_length=32)


class Cylinder(Table):
    certified: dict[Name, NonNegative] = Field(default={}, max_length=16)
    expires: date | None = None
    serial: Text = ""
    valve: int | None = Field(default=None, ge=0, le=255, strict=True)


class LowRange(Table):
    """7E 6.2.8.1. Without a channel of its own it is a segment of the analyte's scale."""

    low: Name
    mid: Name
    high: Name
    upscale: Literal["mid", "high"] = "mid"
    channel: Name | None = None
    interference: InterferenceCheck | None = None


class Spiking(Table):
    """7E 16.1. The flows are those of the spike gas at each level, and of the whole sample."""

    cylinder: Name
    low_lpm: Annotated[Number, Field(ge=1e-6)]
    high_lpm: Positive
    total_lpm: Positive
    # 16.1.1: how the spike is measured, added and verified. It goes into the report.
    procedure: Annotated[Text, Field(min_length=1)]


class Analyte(Table):
    method: Literal["7E", "10", "3A", "6C"]
    low: Name
    mid: Name
    high: Name
    upscale: Literal["mid", "high"] = "mid"
    channel: Name | None = None
    species: Literal["O2", "CO2"] | None = None
    basis: Literal["dry", "wet"] = "dry"
    converter: Name | None = None
    # Either of these two turns on Eq. 7E-8.
    no_channel: Name | None = None
    no2_pct_of_nox: Percent | None = None
    co2_removed: bool = False
    response_time_s: Positive | None = None
    expected: tuple[Number, Number] | None = None
    limit: dict[Figure, Positive] = {}
    model: Text = ""
    serial: Text = ""
    interference: InterferenceCheck | None = None
    # Marks a dilution system. It is 1 where the channel shows the stack's concentration already.
    dilution_factor: Annotated[Number, Field(ge=1, le=1e4)] | None = None
    low_range: LowRange | None = None
    # The bag of 7E 16.2.2, filled from `converter`.
    converter_bag: bool = False
    spike: Spiking | None = None
    # Method 10 8.4.2: each run fills a bag.
    integrated: bool = False

    @property
    def scale(self) -> float:
        """From what the channel shows to the concentration at the probe."""
        return self.dilution_factor or 1.0

    @property
    def calibration_path(self) -> Literal["direct", "system"]:
        """7E 8.2.3."""
        return "system" if self.dilution_factor else "direct"

    @property
    def is_diluent(self) -> bool:
        return self.method == "3A"

    @property
    def unit(self) -> str:
        return "%" if self.is_diluent else "ppm"

    def cylinder(self, level: Level | Literal["upscale"]) -> str:
        levels = {"low": self.low, "mid": self.mid, "high": self.high}
        return levels[self.upscale if level == "upscale" else level]


class Stratification(Table):
    analyte: Name | None = None
    waived: Annotated[Text, Field(min_length=1)] | None = None
    # Of the traverse; or, where the test is waived, those that another rule prescribes for each run.
    points: Literal[1, 3, 12] | None = None
    procedure: Literal["7E", "south-coast"] = "7E"
    # The rest is South Coast's. `multipoint`: the District lets a stratified location be sampled at every point.
    area_ft2: Positive | None = None
    shape: Literal["round", "rectangular"] | None = None
    multipoint: bool = False


class Stack(Table):
    fuel: Fuel | None = None
    fd_dscf_mmbtu: Positive | None = None
    fc_scf_mmbtu: Positive | None = None
    flow_dscfm: Positive | None = None
    moisture_pct: MoisturePct | None = None

    @property
    def fd(self) -> float | None:
        return self.fd_dscf_mmbtu or (F_FACTORS[self.fuel].fd if self.fuel else None)

    @property
    def fc(self) -> float | None:
        return self.fc_scf_mmbtu or (F_FACTORS[self.fuel].fc if self.fuel else None)


class Plan(Table):
    """Build one with `calibration.plan_check.read_plan`, which also checks how its parts fit."""

    job: Job = Job()
    purpose: Literal["compliance", "rata", "part-75-rata"] = "compliance"
    # Of a gas run. Only a plan with no analytes may leave it out.
    run_minutes: Annotated[NonNegative, Field(le=1440)] = 0
    runs: int | None = Field(default=None, ge=1, le=99, strict=True)
    runs_per_check: int = Field(default=1, ge=1, strict=True)
    converter_test: Literal["before", "after"] = "before"
    stratification: Stratification = Stratification()
    sample_flow_channel: Name | None = None
    dead_time_s: Annotated[NonNegative, Field(le=600)] = 60
    standard_temp_f: Literal[60, 68, 70] = 68
    reference_o2_pct: Annotated[Number, Field(ge=0, lt=20.9)] | None = None
    reference_co2_pct: Annotated[Positive, Field(le=100)] | None = None
    timezone: Name | None = None
    stack: Stack = Stack()
    # What the plant is doing: load, fuel, feed.
    production: dict[Name, Text] = Field(default={}, max_length=32)
    # Production fields and channels that a public copy leaves out.
    confidential: list[Name] = Field(default=[], max_length=64)
    analyte: dict[Name, Analyte] = Field(default={}, max_length=16)
    cylinder: dict[Name, Cylinder] = Field(default={}, max_length=64)
    train: dict[Name, TrainPlan] = Field(default={}, max_length=8)
    # The plant's monitors that a RATA tests, and whether their clock stays on standard time all year.
    cems: dict[Name, Cems] = Field(default={}, max_length=16)
    plant_standard_time: bool = False

    @property
    def runs_wanted(self) -> int:
        return self.runs or (3 if self.purpose == "compliance" else 9)

    @property
    def channels(self) -> list[str]:
        """Every channel that the judge reads."""
        names = [self.channel(name) for name in self.ranges]
        others = [*(analyte.no_channel for analyte in self.analyte.values()), self.sample_flow_channel]
        others += [cems.channel for cems in self.cems.values()]
        return list(dict.fromkeys([*names, *filter(None, others)]))

    @property
    def ranges(self) -> list[str]:
        """What is calibrated: each analyte, and `NOx low range` where NOx has one. Each has a span and a channel."""
        return [each for name in self.analyte for each in self.ranges_of(name)]

    @property
    def scales(self) -> dict[str, float]:
        """By gas channel: from what it shows to the concentration at the probe."""
        scales = {self.channel(name): self.settings(name).scale for name in self.ranges}
        return scales | {each.no_channel: each.scale for each in self.analyte.values() if each.no_channel}

    def ranges_of(self, analyte: str) -> list[str]:
        return [analyte, analyte + _LOW_RANGE] if self.analyte[analyte].low_range else [analyte]

    def analyte_of(self, name: str) -> str:
        return name if name in self.analyte else name.removesuffix(_LOW_RANGE)

    def settings(self, name: str) -> Analyte:
        """Of a range. A low range is the same analyzer with other gases."""
        analyte = self.analyte[self.analyte_of(name)]
        if name in self.analyte or (low := analyte.low_range) is None:
            return analyte
        channel = low.channel or self.channel(self.analyte_of(name))
        return analyte.model_copy(update=dict(low) | {"channel": channel, "converter": None, "converter_bag": False})

    def channel(self, analyte: str) -> str:
        return self.settings(analyte).channel or analyte

    def species(self, analyte: str) -> str:
        settings = self.analyte[analyte]
        return _POLLUTANTS.get(settings.method) or settings.species or analyte.upper()

    def measuring(self, species: str) -> str | None:
        """The analyte that stands for a species."""
        return next((name for name in self.analyte if self.species(name) == species), None)

    def holds(self, cylinder: str, component: str) -> float:
        """A cylinder holds none of what it does not certify."""
        return self.cylinder[cylinder].certified.get(self.analyte_of(component), 0.0)

    def gas(self, analyte: str, level: Level | Literal["upscale"]) -> float:
        return self.holds(self.settings(analyte).cylinder(level), analyte)

    def span(self, analyte: str) -> float:
        return self.gas(analyte, "high")

    def span_as_shown(self, analyte: str) -> float:
        """On its channel, where a dilution system shows less."""
        return self.span(analyte) / self.settings(analyte).scale

    def expired(self, cylinder: str, day: date) -> bool:
        expires = self.cylinder[cylinder].expires
        return expires is not None and day > expires
