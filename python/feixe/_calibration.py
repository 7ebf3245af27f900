"""A model fitted to its measurements."""

import json
from typing import TYPE_CHECKING, Literal

from . import _native
from ._errors import raise_failures, tell, warn_of
from ._pages import Report
from ._running import Progress, running
from ._scenario import Scenario, adopted, for_job
from ._values import Json, table

if TYPE_CHECKING:
    import pandas as pd


class Calibration:
    """The fitted parameters, and how well the model does with and without them."""

    scenario: Scenario
    """The scenario with the fitted values, ready for any job or to be saved."""
    data: Json
    """What `feixe calibrate --json` prints."""

    def __init__(self, text: str, fitted: _native.Scenario, report: _native.Report) -> None:
        self.data, self.scenario, self._report = json.loads(text), adopted(fitted), Report(report)

    @property
    def notes(self) -> list[str]:
        """What you should know of the fit. They also go to the logger `feixe`."""
        return list(self.data["notes"])

    def parameters(self) -> "pd.DataFrame":
        """Each parameter's start, fitted value, range of one standard deviation and status, in SI units."""
        rows = self.data["parameters"]
        return table(({**row, "material": owner(row)} for row in rows), ["material", "quantity"])

    def errors(self) -> "pd.DataFrame":
        """The errors over the campaign, with a row for each model: before, after, cross-validated and so on."""
        models = self.data["errors"].items()
        return table(({"model": name, **errors} for name, errors in models if isinstance(errors, dict)), ["model"])

    def table(self) -> "pd.DataFrame":
        """The power and delay spread as measured and by each model, with a row for each link."""
        return table(self.data["links"], ["transmitter", "receiver"])

    def report(self) -> Report:
        """The results as a page."""
        return self._report

    def __repr__(self) -> str:
        before, after = (self.data["errors"][model]["power_rmse_db"] for model in ("before", "after"))
        change = "" if before is None or after is None else f", power error from {before:.2f} to {after:.2f} dB"
        return f"<feixe.Calibration: {len(self.data['links'])} links{change}>"


def calibrate(
    scenario: Scenario,
    *,
    thickness: bool = False,
    leave_out: Literal["receiver", "transmitter", "nothing"] = "receiver",
    progress: Progress = None,
    threads: int | None = None,
) -> Calibration:
    """Fit a scenario's materials and measuring system to its measurements.

    `thickness` fits the walls' thicknesses too, and `leave_out` says what cross-validation leaves out, one at a time.
    The other keywords are those of `simulate`.
    """
    with running(progress, threads) as run:
        calibration = Calibration(*_native.calibrate(for_job(scenario), thickness, leave_out, run))
    tell(calibration.notes)
    warn_of(calibration.data["warnings"])
    raise_failures(calibration.data["failures"], calibration)
    return calibration


def owner(parameter: Json) -> str:
    name: str = parameter["material"] or "system"
    return f"{name}, layer {'+'.join(map(str, parameter['layers']))}" if parameter["layers"] else name
