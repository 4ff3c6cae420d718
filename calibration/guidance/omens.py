"""Signs, while there is still time to act, that a run will turn out badly."""

from collections.abc import Iterator, Mapping
from statistics import fmean

from calibration.figures import FIGURE_NAMES, Quantity, run_figures
from calibration.judge import Judge
from calibration.logbook import Run

# Ours, not the method's. A process wanders by a few tenths; air in the sample moves O2 by whole percents.
DILUENT_SHIFT_PCT = 1.5
NEAR_LIMIT_SHARE = 0.9
EARLIEST_FORECAST_S = 120


def forecast(judge: Judge, run: Run) -> dict[str, dict[str, Quantity]]:
    """The figures of a run in progress, as if its post-run check were to repeat its pre-run check."""
    verdicts = judge.verdicts(run).items()
    undrifted = {name: each.undrifted() for name, each in verdicts}
    return run_figures(judge.plan, run, undrifted)


def omens(judge: Judge, stack: Mapping[str, float]) -> Iterator[tuple[str, str]]:
    """A key and a text for each. `stack` has the present reading of each analyte that is on stack gas."""
    for name, reading in stack.items():
        if judge.plan.analyte[name].is_diluent and (text := _diluent(judge, name, reading)):
            yield f"diluent:{name}", f"{name} is {reading:.1f} %, {text}. Look for an air leak, or a change of load."
    run = judge.logbook.run
    if run and run.sampled_s(judge.now) >= EARLIEST_FORECAST_S:
        for name, figures in forecast(judge, run).items():
            for figure, limit in judge.plan.analyte[name].limit.items():
                value = figures[figure].value
                if value is not None and value >= NEAR_LIMIT_SHARE * limit:
                    side = "over" if value > limit else "near"
                    text = f"{name} stands at {value:.4g} {FIGURE_NAMES[figure]} in run {run.number}"
                    yield f"permit:{name}:{figure}:{side}", f"{text}, {side} the permit's limit of {limit:g}."


def _diluent(judge: Judge, name: str, reading: float) -> str | None:
    expected = judge.plan.analyte[name].expected
    if expected and not expected[0] <= reading <= expected[1]:
        return f"outside the plan's {expected[0]:g} to {expected[1]:g} %"
    earlier = (judge.verdicts(run).get(name) for run in judge.logbook.runs if run is not judge.logbook.run)
    averages = [each.average for each in earlier if each and each.valid is not False and each.average is not None]
    if averages and abs(reading - fmean(averages)) > DILUENT_SHIFT_PCT:
        return f"against {fmean(averages):.1f} % in the earlier runs"
    return None
