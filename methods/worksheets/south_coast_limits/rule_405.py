"""Chapter X, 4.3, 6 and 11: Rule 405's limit on solid particulate, by process weight."""

from typing import Annotated, Any

from pydantic import Field

from methods.isokinetic.quantities import Minutes
from methods.limits import at_most, less_than
from methods.schema import Name, NonNegative, Number, Positive, Table
from methods.working import Working
from methods.worksheets.fields import Rows
from methods.worksheets.sheet import Sheet, impossible, needed
from methods.worksheets.south_coast_limits.limit_table import check_rising, show_limit

SOURCE = "Chapter X, 11"
SMALLEST_PROCESS_LB_HR = 220.0  # 11: at or below it, the allowance is the next figure
LEAST_ALLOWED_LB_HR = 0.99  # 11
CONTINUOUS_UNDER_MINUTES = 15.0  # 6, of a cycle


class AllowedRate(Table):
    process_lb_hr: Positive = Field(description="Process weight")
    allowed_lb_hr: Positive = Field(description="The discharge allowed at that weight")


class Unit(Table):
    name: Name = Field(description="A process unit with a permit of its own")
    process_lb_hr: Positive | None = Field(None, description="Process weight, if it runs continuously")
    charge_lb: Positive | None = Field(
        None, description="Weight of a batch: with solid fuel, without other fuel or air"
    )
    operating_minutes: Minutes | None = Field(None, description="Time to process a batch, without idle time")
    cycle_minutes: Minutes | None = Field(None, description="From batch to batch. Without it, one batch in the hour")
    passes: Annotated[Number, Field(ge=1, le=1e6)] = Field(1, description="Times that recycled material goes through")


class Outlet(Table):
    name: Name = Field(description="An outlet that the units vent to")
    lb_hr: NonNegative = Field(description="Its solid particulate, while the process runs")
    minutes_an_hour: Annotated[Positive, Field(le=60)] | None = Field(
        None, description="How long it emits. Without it, as long as the busiest unit runs"
    )


class Rule405(Sheet):
    """Rule 405 for several units and batch processes (Chapter X, 4.3, 6 and 11).

    The units' allowances add up, as do the outlets' emissions, over the busiest hour. A unit that runs for part of it
    has its allowance prorated, but not below 0.99 lb. A cycle under 15 minutes counts as continuous. The example holds
    only the two rows of the table that Chapter X quotes: copy the rule's.
    """

    kind = "rule-405"
    example = """
        # Only the two rows that Chapter X quotes. Replace them with the rule's table.
        limits = [{ process_lb_hr = 220, allowed_lb_hr = 0.99 }, { process_lb_hr = 1000, allowed_lb_hr = 2.52 }]
        units = [{ name = "furnace", charge_lb = 500, operating_minutes = 30, cycle_minutes = 60 }]
        outlets = [{ name = "baghouse", lb_hr = 1.9 }]
    """

    limits: Rows[AllowedRate] = Field(description="The rule's table, by rising process weight")
    units: Rows[Unit] = Field(description="Each unit that vents to these outlets")
    outlets: Rows[Outlet] = Field(description="Each outlet of their control system")

    def work_out(self, working: Working) -> dict[str, Any]:
        table = [(row.process_lb_hr, row.allowed_lb_hr) for row in self.limits]
        check_rising(table, "process_lb_hr")
        units = [
            _allowance(working.about(each.name), f"units.{n}", each, table) for n, each in enumerate(self.units, 1)
        ]
        allowed = working.total("Allowed in the hour", "Chapter X, 4.3", [each["allowed_lb"] for each in units], "lb")
        busiest = max(each["minutes_an_hour"] for each in units)
        masses = [
            _emitted_lb(working.about(each.name), each.lb_hr, each.minutes_an_hour or busiest) for each in self.outlets
        ]
        emitted = working.total("Emitted in the hour", "Chapter X, 4.3", masses, "lb")
        complies = working.at_most("Emitted in the hour", "Rule 405", emitted, allowed, "lb")
        return {"allowed_lb": allowed, "emitted_lb": emitted, "complies": complies, "units": units}


def _emitted_lb(working: Working, lb_hr: float, minutes: float) -> float:
    return working.show("Emitted in the hour", SOURCE, "{E} × {θ} / 60", lb_hr * minutes / 60, "lb", E=lb_hr, θ=minutes)


def _allowance(working: Working, at: str, unit: Unit, table: list[tuple[float, float]]) -> dict[str, Any]:
    weight, over_minutes, minutes = _operation(at, unit)
    process, equation = weight * unit.passes * 60 / over_minutes, "{W} × {passes} × 60 / {θ}"
    working.show("Process weight", SOURCE, equation, process, "lb/hr", W=weight, passes=unit.passes, θ=over_minutes)
    if at_most(process, SMALLEST_PROCESS_LB_HR):
        rate = working.show("Limit, at 220 lb/hr or less", SOURCE, "0.99", LEAST_ALLOWED_LB_HR, "lb/hr")
    elif less_than(process, table[0][0]):
        raise impossible(
            "limits", f"starts above the {process:g} lb/hr of {at}. Add the rule's rows around that weight."
        )
    else:
        rate = show_limit(working, "Rule 405", table, process, "lb/hr")
    allowed = rate
    if minutes < 60:
        allowed = max(rate * minutes / 60, LEAST_ALLOWED_LB_HR)
        working.show("Prorated", SOURCE, "max({E} × {θ} / 60, 0.99)", allowed, "lb", E=rate, θ=minutes)
    return {
        "name": unit.name,
        "process_lb_hr": process,
        "table_lb_hr": rate,
        "minutes_an_hour": minutes,
        "allowed_lb": allowed,
    }


def _operation(at: str, unit: Unit) -> tuple[float, float, float]:
    """A weight, the minutes that it is spread over, and the minutes of operation in the busiest hour."""
    if unit.process_lb_hr is not None:
        if unit.charge_lb or unit.operating_minutes or unit.cycle_minutes:
            raise impossible(f"{at}.process_lb_hr", "is for a continuous process. Give it or a batch's keys, not both.")
        return unit.process_lb_hr, 60, 60
    charge = needed(unit.charge_lb, f"{at}.charge_lb", "unless process_lb_hr is given")
    operating = needed(unit.operating_minutes, f"{at}.operating_minutes", "for a batch")
    cycle = unit.cycle_minutes or max(operating, 60)
    if cycle < operating:
        raise impossible(f"{at}.cycle_minutes", "is shorter than operating_minutes, which it includes. Check both.")
    if less_than(cycle, CONTINUOUS_UNDER_MINUTES):
        return charge, cycle, 60
    whole_cycles, rest = divmod(60, cycle)
    return charge, operating, whole_cycles * operating + min(operating, rest)
