"""H(f) and the metrics of a scenario's links."""

import json
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from . import _native
from ._arrays import Arrays, Matrix, Scan
from ._channel import Channel
from ._errors import warn_of
from ._links import Links
from ._pages import Report
from ._paths import Paths, paths_from
from ._running import Progress, running
from ._scenario import Scenario, for_job
from ._values import (
    Complexes,
    Frequency,
    Json,
    Numbers,
    Reals,
    complexes,
    frequency_text,
    numbers,
    reals,
    settings,
    table,
)

if TYPE_CHECKING:
    import pandas as pd

Choices = tuple[float, list[float], Frequency | None, float]


@dataclass(frozen=True, eq=False)
class Tail:
    """What the rays add to a link's exact paths on average. H(f) holds one realisation of it."""

    delay_s: Reals = field(repr=False)
    power_per_s: Reals = field(repr=False)
    """The density at each delay. Straight lines join them."""
    power_db: float | None
    """Its mean power over the band."""


class Link(Channel):
    """One simulated link."""

    transmitter: str
    receiver: str
    distance_m: float
    statistical_share: float | None
    """The share of the power that the tail holds. The higher it is, the less H(f) can match a sweep point by point."""
    arrival_azimuth_spread_deg: float | None
    """The angular spread of the paths and the tail together (3GPP TR 38.901)."""
    departure_azimuth_spread_deg: float | None
    tail: Tail | None
    """The high orders, scattering and clutter, if the model has any."""

    def __init__(
        self, scenario: Scenario, frequencies_hz: Reals, response: Complexes, metrics: Json, tail: bytearray | None
    ) -> None:
        self.transmitter, self.receiver = metrics["transmitter"], metrics["receiver"]
        self.distance_m, self._scenario = metrics["distance_m"], scenario
        self.statistical_share = metrics["statistical_share"]
        self.arrival_azimuth_spread_deg = metrics["angles"]["arrival_azimuth_spread_deg"]
        self.departure_azimuth_spread_deg = metrics["angles"]["departure_azimuth_spread_deg"]
        self.tail = None if tail is None else Tail(reals(tail)[::2], reals(tail)[1::2], metrics.get("diffuse_power_db"))
        super().__init__(f"{self.transmitter}_{self.receiver}", frequencies_hz, response, metrics)

    @cached_property
    def paths(self) -> Paths:
        """The exact paths, with their amplitudes at the band's centre."""
        return self.paths_at(None)

    def paths_at(self, frequency: Frequency | None) -> Paths:
        """The exact paths with their amplitudes at a frequency, where they add up to H(f) less any statistical tail."""
        ends = self.transmitter, self.receiver
        return paths_from(_native.paths(self._scenario._valid, ends, frequency_text(frequency)))


class Simulation(Links[Link]):
    """The links of a scenario, by transmitter and then by receiver. Take one as `simulation["tx", "r1"]`."""

    scenario: Scenario
    frequencies_hz: Reals
    responses: Complexes
    """H(f), with a row for each link."""

    def __init__(self, scenario: Scenario, choices: Choices, clean: bool, raw: "_native._Simulation") -> None:
        super().__init__(raw["ends"], "simulation")
        self.scenario, self.frequencies_hz = scenario, reals(raw["frequencies_hz"])
        self.responses = complexes(raw["responses"]).reshape(len(self), -1)
        self._json, self._tails, self._choices, self._clean = raw["json"], raw["tails"], choices, clean
        self._arrays = raw["arrays"]

    @cached_property
    def data(self) -> Json:
        """What `feixe simulate --json` prints."""
        data: Json = json.loads(self._json)
        return data

    @cached_property
    def arrays(self) -> Arrays[Matrix]:
        """The links of each array, taken together."""
        matrices = []
        for array, (links, maps) in zip(self.data["arrays"], self._arrays, strict=True):
            scans = [Scan(*scan) for scan in zip(array.get("scans", []), maps, strict=True)]
            responses = [self.responses[link] for link in links]
            matrices.append(Matrix(array, self.frequencies_hz, responses, array["mimo"], scans))
        return Arrays(matrices, self.data["arrays"])

    def table(self) -> "pd.DataFrame":
        """The metrics, with a row for each link."""
        return table(self.data["links"], ["transmitter", "receiver"])

    def report(self) -> Report:
        """The results as a page."""
        return Report(settings(*self._choices).report(self.scenario._valid, self._clean))

    def __repr__(self) -> str:
        return f"<feixe.Simulation: {len(self)} links at {self.frequencies_hz.size} frequencies>"

    def _link(self, index: int) -> Link:
        metrics = self.data["links"][index]
        return Link(self.scenario, self.frequencies_hz, self.responses[index], metrics, self._tails[index])


def simulate(
    scenario: Scenario,
    *,
    clean: bool = False,
    threshold_db: float = 30.0,
    levels: Numbers = (),
    signal_bandwidth: Frequency | None = None,
    snr_db: float = 20.0,
    progress: Progress = None,
    threads: int | None = None,
) -> Simulation:
    """Trace a scenario's links, and compute their H(f) and metrics.

    Args:
        scenario: The room. Choose some of its links with `Scenario.only`.
        clean: Find taps by CLEAN as well as by the peak rule, and the echoes of arrays by direction. It is slower.
        threshold_db: Take taps down to this far below the strongest.
        levels: Give the coherence bandwidth at these correlations too, beside 0.9 and 0.7.
        signal_bandwidth: Say whether a signal this wide, such as "20 MHz", fades flat or selectively.
        snr_db: Give the capacity of arrays at this mean signal-to-noise ratio.
        progress: Whether to show a bar, which by default a terminal or a notebook does; or a function that is given
            the running `Stage` many times a second. If it raises, the job stops.
        threads: By default one for each core. The results do not depend on it.
    """
    choices = threshold_db, numbers(levels), signal_bandwidth, snr_db
    with running(progress, threads) as run:
        raw = _native.simulate(for_job(scenario), settings(*choices), clean, run)
    warn_of(json.loads(raw["warnings"]))
    return Simulation(scenario, choices, clean, raw)
