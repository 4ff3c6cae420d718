"""Chapter X, 4.2: Rule 404's limit on particulate concentration, at several outlets."""

from typing import Any

from pydantic import Field

from methods.schema import Name, NonNegative, Positive, Table
from methods.working import Working
from methods.worksheets.fields import Rows
from methods.worksheets.sheet import Sheet
from methods.worksheets.south_coast_limits.limit_table import check_rising, show_limit

SOURCE = "Chapter X, 4.2"


class AllowedConcentration(Table):
    flow_dscfm: Positive = Field(description="Flow to the atmosphere")
    gr_dscf: Positive = Field(description="The concentration allowed at that flow")


class Outlet(Table):
    name: Name = Field(description="The control device")
    system: Name | None = Field(None, description="The same for parallel devices under one permit")
    flow_dscfm: Positive = Field(description="Its flow")
    gr_dscf: NonNegative = Field(description="Its total particulate")


class Rule404(Sheet):
    """Rule 404 at several outlets (Chapter X, 4.2).

    Outlets of one `system` share the limit for their total flow, and each must meet it. Any other outlet is judged by
    its own flow. The example's table is made up: copy the rule's.
    """

    kind = "rule-404"
    example = """
        # Made-up rows. Replace them with the rule's table.
        limits = [{ flow_dscfm = 1000, gr_dscf = 0.2 }, { flow_dscfm = 10000, gr_dscf = 0.08 }]
        outlets = [
          { name = "north baghouse", system = "furnace", flow_dscfm = 3000, gr_dscf = 0.041 },
          { name = "south baghouse", system = "furnace", flow_dscfm = 4000, gr_dscf = 0.058 },
          { name = "charging well", flow_dscfm = 2500, gr_dscf = 0.13 },
        ]
    """

    limits: Rows[AllowedConcentration] = Field(description="The rule's table, by rising flow")
    outlets: Rows[Outlet] = Field(description="Each outlet to the atmosphere")

    def work_out(self, working: Working) -> dict[str, Any]:
        table = [(row.flow_dscfm, row.gr_dscf) for row in self.limits]
        check_rising(table, "flow_dscfm")
        rows = []
        for outlet in self.outlets:
            page, system = working.about(outlet.name), (outlet.system or "").casefold()
            parallel = (
                [each for each in self.outlets if (each.system or "").casefold() == system] if system else [outlet]
            )
            flow = page.total("Flow of its system", SOURCE, [each.flow_dscfm for each in parallel], "dscfm")
            limit = show_limit(page, "Rule 404", table, flow, "gr/dscf")
            complies = page.at_most("Concentration", SOURCE, outlet.gr_dscf, limit, "gr/dscf")
            rows.append(
                {"name": outlet.name, "system_flow_dscfm": flow, "allowed_gr_dscf": limit, "complies": complies}
            )
        return {"complies": all(row["complies"] for row in rows), "outlets": rows}
