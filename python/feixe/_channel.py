"""One channel, simulated or measured."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from . import _native
from ._errors import SweepError
from ._sweeps import Sweep
from ._values import Complexes, Json, Reals, complexes, reals

if TYPE_CHECKING:
    import skrf


@dataclass(frozen=True, eq=False)
class Profile:
    """The Hann-windowed power delay profile. It sums to the band's mean power, and wraps round at its end.

    Its moments are those of the whole profile less its noise, with no taps picked. A model is judged by them.
    """

    delay_s: Reals = field(repr=False)
    power: Reals = field(repr=False)
    mean_delay_s: float | None
    rms_delay_spread_s: float | None
    decay_time_s: float | None
    """The time in which the tail's power falls by a factor of e, if it falls about evenly."""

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

    def __init__(self, name: str, frequencies_hz: Reals, response: Complexes, metrics: Json) -> None:
        self.name, self.frequencies_hz, self.response, self.metrics = name, frequencies_hz, response, metrics
        self._profile: _native._Profile | None = None

    @property
    def profile(self) -> Profile:
        """Power against delay. Repeated sweeps average theirs."""
        if self._profile is None:
            start_hz, stop_hz = self.frequencies_hz[[0, -1]]
            self._profile = _native.profile(start_hz, stop_hz, self.response.tobytes())
        step_s, power = self._profile[0], reals(self._profile[1])
        moments = (self.metrics["profile"][key] for key in ("mean_delay_s", "rms_delay_spread_s", "decay_time_s"))
        return Profile(np.arange(power.size, dtype=np.float64) * step_s, power, *moments)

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
        """The RMS delay spread of the same taps. `profile` has that of the whole profile."""
        return self._delays["rms_delay_spread_s"]

    @property
    def coherence_bandwidth_hz(self) -> dict[float, float | None]:
        """The coherence bandwidth at each level of correlation."""
        return self._by_level("coherence_bandwidth_hz")

    @property
    def delay_window_s(self) -> dict[float, float | None]:
        """The middle stretch of the profile that holds 50, 75 and 90% of its energy (ITU-R P.1407)."""
        return self._by_level("delay_window_s")

    @property
    def delay_interval_s(self) -> dict[float, float | None]:
        """From the first to the last delay at which the profile is within 9, 12 and 15 dB of its peak."""
        return self._by_level("delay_interval_s")

    @property
    def k_factor_db(self) -> float | None:
        """The Rician K-factor, by the moments of |H|² over the band."""
        k_factor_db: float | None = self.metrics["k_factor_db"]
        return k_factor_db

    def to_network(self) -> "skrf.Network":
        """A scikit-rf two-port with H(f) as S21."""
        return self.to_sweep().to_network()

    def to_sweep(self) -> Sweep:
        """H(f) as a sweep, to be saved or to stand for a measurement."""
        if not self.response.size:
            raise SweepError(f"`{self.name}` is a mean level with no H(f); use its `power_db`")
        return Sweep(self.frequencies_hz, self.response, unit=self.metrics.get("unit", "dB"), name=self.name)

    def __repr__(self) -> str:
        power_db, spread_s = self.power_db, self.rms_delay_spread_s
        power = "nothing arrives" if power_db is None else f"{power_db:.1f} {self.metrics.get('unit', 'dB')}"
        spread = "" if spread_s is None else f", RMS delay spread {spread_s * 1e9:.1f} ns"
        return f"<feixe.{type(self).__name__} {self.name!r}: {power}{spread}>"

    def _by_level(self, metric: str) -> dict[float, float | None]:
        return {float(level): value for level, value in self.metrics[metric].items()}

    @property
    def _delays(self) -> dict[str, float | None]:
        delays: dict[str, float | None] = self.metrics.get("clean") or self.metrics["peaks"]
        return delays


def channel_from(name: str, metrics: Json, curves: "_native._Curves") -> Channel:
    channel = Channel(name, reals(curves[0]), complexes(curves[1]), metrics)
    channel._profile = curves[2]
    return channel
