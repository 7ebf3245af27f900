"""A model fitted to its measurements."""

import json
from typing import TYPE_CHECKING, Literal

from . import _native
from ._errors import raise_failures, tell, warn_of
from ._pages import Report
from ._running import Progress, running
from ._scenario import Scenario, adopted, for_job
from ._values import Json, axes, table

if TYPE_CHECKING:
    import pandas as pd


class Calibration:
    """The fitted parameters, and how well the model does with and without them."""

    scenario: Scenario
    """The scenario with the fitted values, ready for any job or to be saved."""
    findings: list[str]
    """Which wall types fit better, what limits the fit and where to measure next, in plain sentences."""
    converged: bool
    """Whether the search reached its minimum."""
    data: Json
    """What `feixe calibrate --json` prints."""

    def __init__(self, raw: "_native._Calibration") -> None:
        self.data, self.scenario, self._report = json.loads(raw["json"]), adopted(raw["fitted"]), Report(raw["report"])
        self.findings, self.converged, self._owners = raw["findings"], self.data["converged"], raw["owners"]

    @property
    def constructions(self) -> dict[str, str]:
        """The built-in wall type that has replaced a material, by the material's name."""
        return {found["material"]: found["wall_type"] for found in self.data["constructions"]}

    @property
    def advice(self) -> list[str]:
        """Those of the findings that say what limits the fit."""
        return list(self.data["advice"])

    @property
    def notes(self) -> list[str]:
        """What you should know of the fit. They also go to the logger `feixe`."""
        return list(self.data["notes"])

    def parameters(self) -> "pd.DataFrame":
        """Each parameter's start, fitted value, range of one standard deviation and status, in SI units.

        It is indexed by the "system", the "building" or a material, and by the quantity.
        """
        rows = zip(self.data["parameters"], self._owners, strict=True)
        return table((row | {"owner": owner} for row, owner in rows), ["owner", "quantity"]).drop(columns="material")

    def ladder(self) -> "pd.DataFrame":
        """Each step towards a larger model that was tried: its errors at antennas left out, and whether it was kept."""
        return table(self.data["ladder"], ["step"])

    def corrections(self) -> "pd.DataFrame":
        """What `antennas=True` has added to gains and positions, with a row for each antenna that changed."""
        return table((row | axes(row["shift_m"], "shift_") for row in self.data["corrections"]), ["name"])

    def places(self) -> "pd.DataFrame":
        """Where more measurements would narrow the model most, the best first."""
        return table((row | axes(row["position_m"]) for row in self.data["places"]), [])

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
    antennas: bool = False,
    leave_out: Literal["receiver", "transmitter", "nothing"] = "receiver",
    progress: Progress = None,
    threads: int | None = None,
) -> Calibration:
    """Fit the smallest model that predicts a scenario's measurements: the system, the clutter, a few materials.

    `thickness` fits the walls' thicknesses too. `antennas` tries each antenna's own gain, and its position within its
    `position_uncertainty`. `leave_out` says what cross-validation leaves out, one at a time. The other keywords are
    those of `simulate`.
    """
    with running(progress, threads) as run:
        calibration = Calibration(_native.calibrate(for_job(scenario), thickness, antennas, leave_out, run))
    tell(calibration.notes)
    warn_of(calibration.data["warnings"])
    raise_failures(calibration.data["failures"], calibration)
    return calibration
