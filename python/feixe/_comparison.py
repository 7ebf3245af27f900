"""A model against its measurements, or one sweep against another."""

import json
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, get_args

from . import _native
from ._arrays import Arrays, ComparedMatrix, Matrix, Scan
from ._channel import Channel, channel_from
from ._errors import raise_failures, unknown, warn, warn_of
from ._links import Links
from ._pages import Report
from ._running import Progress, running
from ._scenario import Scenario, for_job
from ._sweeps import SweepLike, reading, source
from ._values import Frequency, Json, Numbers, settings, table

if TYPE_CHECKING:
    import pandas as pd

Basis = Literal["profile", "fair", "plain", "classic"]


@dataclass(frozen=True, eq=False)
class ComparedLink:
    """One link, simulated and measured at the same frequencies.

    Where only a mean level was measured, both channels have `power_db` alone, and their arrays are empty.
    """

    transmitter: str
    receiver: str
    simulated: Channel
    """The model, seen through the measurement's template and gate."""
    measured: Channel
    data: Json = field(repr=False)
    """The differences, and which paths the measured taps are, as in the program's JSON."""


class Comparison(Links[ComparedLink]):
    """The differences link by link and over the campaign. Take a link as `comparison["tx", "r1"]`."""

    arrays: Arrays[ComparedMatrix]
    """The links of each measured array, taken together."""
    data: Json
    """What `feixe compare --json` prints."""

    def __init__(self, raw: "_native._Comparison") -> None:
        self.data, self._report = json.loads(raw["json"]), Report(raw["report"])
        self._links = [compared(link, *curves) for link, curves in zip(self.data["links"], raw["curves"], strict=True)]
        super().__init__([(link.transmitter, link.receiver) for link in self._links], "comparison")
        arrays = zip(self.data["arrays"], raw["arrays"], strict=True)
        self.arrays = Arrays([self._matrices(array, *own) for array, own in arrays], self.data["arrays"])

    @property
    def verdict(self) -> str:
        """How well the two agree, in words."""
        return " ".join(self.data["summary"]["verdict"])

    @property
    def exceeds_tolerances(self) -> bool:
        """Whether one of the scenario's `[tolerances]` is exceeded."""
        return any(check["exceeded"] for check in self.data["summary"]["tolerances"])

    def table(self, basis: Basis = "profile") -> "pd.DataFrame":
        """Each metric simulated, measured and as their difference, with a row for each link.

        The delays are those of the whole "profile", by which a model is judged. "fair" takes CLEAN's taps above the
        noise, "plain" corrects for no noise, and "classic" sets the model's peaks against the sweep's CLEAN taps.
        """
        if basis not in get_args(Basis):
            raise unknown("comparison", "basis", basis, get_args(Basis))
        keys = ["transmitter", "receiver", "distance_m", "similarity", "statistical_share"]
        keys += ["decay_time_s"] if basis == "profile" else []
        return table(({key: link[key] for key in keys} | link[basis] for link in self.data["links"]), keys[:2])

    def report(self) -> Report:
        """The results as a page."""
        return self._report

    def __repr__(self) -> str:
        return f"<feixe.Comparison: {len(self)} links. {self.verdict}>"

    def _link(self, index: int) -> ComparedLink:
        return self._links[index]

    def _matrices(
        self, array: Json, links: list[int], maps: "list[tuple[_native._AngleDelayMap, _native._AngleDelayMap]]"
    ) -> ComparedMatrix:
        def matrix(index: int, side: str) -> Matrix:
            channels: list[Channel] = [getattr(self._links[link], side) for link in links]
            scans = [Scan(scan[side], pair[index]) for scan, pair in zip(array["scans"], maps, strict=True)]
            return Matrix(array, channels[0].frequencies_hz, [it.response for it in channels], array[side], scans)

        sides = matrix(0, "simulated"), matrix(1, "measured")
        return ComparedMatrix(array["transmitter"], array["receiver"], *sides, array)


def compare(
    scenario: Scenario,
    *,
    position_range: bool = False,
    position_uncertainty_m: float | None = None,
    threshold_db: float = 30.0,
    levels: Numbers = (),
    signal_bandwidth: Frequency | None = None,
    snr_db: float = 20.0,
    progress: Progress = None,
    threads: int | None = None,
    **options: Any,
) -> Comparison:
    """Simulate the links that have measurements, at the sweeps' own frequencies, and explain the differences.

    `position_range` gives each simulated figure the range that the antennas' `position_uncertainty` allows, and
    `position_uncertainty_m` does so with one standard deviation for all. The options are those of `read`, and go before
    the scenario's. The other keywords are those of `simulate`.
    """
    metrics = settings(threshold_db, levels, signal_bandwidth, snr_db)
    with running(progress, threads) as run:
        raw = _native.compare(for_job(scenario), reading(options), metrics, position_range, position_uncertainty_m, run)
    return announced(Comparison(raw))


def compare_sweeps(
    first: SweepLike,
    second: SweepLike,
    *,
    threshold_db: float = 30.0,
    levels: Numbers = (),
    signal_bandwidth: Frequency | None = None,
    **options: Any,
) -> Comparison:
    """Compare two sweeps over the band that they share. The first takes the simulation's place."""
    metrics = settings(threshold_db, levels, signal_bandwidth)
    raw = _native.compare_sweeps(source(first, "first"), source(second, "second"), reading(options), metrics)
    return announced(Comparison(raw))


def compared(link: Json, simulated: "_native._Curves", measured: "_native._Curves") -> ComparedLink:
    if not link["has_sweep"]:
        simulated = measured = bytearray(), bytearray(), (0.0, bytearray())
    return ComparedLink(
        link["transmitter"],
        link["receiver"],
        channel_from("simulated", link["simulated"], simulated),
        channel_from(link["file"] or "measured", link["measured"], measured),
        link,
    )


def announced(comparison: Comparison) -> Comparison:
    warn_of(comparison.data["warnings"])
    warn_of(warning for link in comparison for warning in link.data["warnings"])
    for check in comparison.data["summary"]["tolerances"]:
        if check["exceeded"]:
            warn(check["text"], "tolerance")
    raise_failures(comparison.data["failures"], comparison)
    return comparison
