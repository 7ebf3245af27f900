"""One channel, simulated or measured."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from . import _native
from ._sweeps import Sweep, network
from ._values import Complexes, Json, Reals, complexes, reals

if TYPE_CHECKING:
    import skrf


class Profile(NamedTuple):
    """The Hann-windowed power delay profile. It sums to the band's mean power, and wraps round at its end."""

    delay_s: Reals
    power: Reals

    @property
    def power_db(self) -> Reals:
        """The power in decibels."""
        with np.errstate(divide="ignore"):
            return 10 * np.log10(self.power)


class Channel:
    """H(f) with its metrics. A metric that is undefined is None."""

    name: str
    frequencies_hz: Reals
    response: Complexes
    """H(f). Of a measurement it is the first repeat, with the minimum phase if none was measured."""
    metrics: Json
    """Every metric, as in the program's JSON."""

    def __init__(
        self, name: str, frequencies_hz: Reals, response: Complexes, metrics: Json, profile: Profile | None = None
    ) -> None:
        self.name, self.frequencies_hz, self.response, self.metrics = name, frequencies_hz, response, metrics
        self._profile = profile

    @property
    def profile(self) -> Profile:
        """Power against delay. Repeated sweeps average theirs."""
        if self._profile is None:
            start_hz, stop_hz = self.frequencies_hz[[0, -1]]
            self._profile = profile_from(_native.profile(start_hz, stop_hz, self.response.tobytes()))
        return self._profile

    @property
    def power_db(self) -> float | None:
        """The mean of |H|² over the band."""
        power_db: float | None = self.metrics["power_db"]
        return power_db

    @property
    def mean_delay_s(self) -> float | None:
        """The mean delay of the taps: CLEAN's where it was run, and otherwise the peaks."""
        return self._delays["mean_delay_s"]

    @property
    def rms_delay_spread_s(self) -> float | None:
        """The RMS delay spread of the same taps."""
        return self._delays["rms_delay_spread_s"]

    @property
    def coherence_bandwidth_hz(self) -> dict[float, float | None]:
        """The coherence bandwidth at each level of correlation."""
        return {float(level): hz for level, hz in self.metrics["coherence_bandwidth_hz"].items()}

    def to_network(self) -> "skrf.Network":
        """A scikit-rf two-port with H(f) as S21."""
        return network(self.frequencies_hz, self.response, self.name)

    def to_sweep(self) -> Sweep:
        """H(f) as a sweep, to be saved or to stand for a measurement."""
        return Sweep(self.frequencies_hz, self.response, unit=self.metrics.get("unit", "dB"), name=self.name)

    def __repr__(self) -> str:
        power_db, spread_s = self.power_db, self.rms_delay_spread_s
        power = "nothing arrives" if power_db is None else f"{power_db:.1f} {self.metrics.get('unit', 'dB')}"
        spread = "" if spread_s is None else f", RMS delay spread {spread_s * 1e9:.1f} ns"
        return f"<feixe.{type(self).__name__} {self.name!r}: {power}{spread}>"

    @property
    def _delays(self) -> dict[str, float | None]:
        delays: dict[str, float | None] = self.metrics.get("clean") or self.metrics["peaks"]
        return delays


def profile_from(raw: "_native._Profile") -> Profile:
    step_s, power = raw[0], reals(raw[1])
    return Profile(np.arange(power.size, dtype=np.float64) * step_s, power)


def channel_from(name: str, metrics: Json, curves: "_native._Curves") -> Channel:
    return Channel(name, reals(curves[0]), complexes(curves[1]), metrics, profile_from(curves[2]))
