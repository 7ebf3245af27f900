"""A scenario's channel for a link simulator."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import Error, warn_of
from ._links import Links
from ._running import Progress, running
from ._scenario import Scenario, for_job
from ._values import Complexes, Frequency, Json, Reals, StrPath, complexes, frequency_text, reals, table

if TYPE_CHECKING:
    import pandas as pd

Request = tuple[str, str | None, str | None, str | None]


@dataclass(frozen=True, eq=False)
class ExportedLink:
    """One link as taps of constant gain: each adds `amplitude` exp(-j 2 pi (f - carrier) `delay_s`) to H(f).

    They are the exact paths and then the tail's taps, or else those of the delay line, whose other arrays are empty.
    """

    transmitter: str
    receiver: str
    error_db: float | None
    """The power of the difference from the true H(f) over the bandwidth, relative to that of H(f)."""
    delay_s: Reals = field(repr=False)
    amplitude: Complexes = field(repr=False)
    departure_azimuth_deg: Reals = field(repr=False)
    departure_elevation_deg: Reals = field(repr=False)
    arrival_azimuth_deg: Reals = field(repr=False)
    arrival_elevation_deg: Reals = field(repr=False)
    doppler_hz: Reals = field(repr=False)
    is_of_tail: NDArray[np.bool_] = field(repr=False)


@dataclass(frozen=True, eq=False)
class SionnaArrays:
    """What Sionna's `cir_to_ofdm_channel` takes. Devices with fewer antennas or paths are padded with zeros."""

    a: Complexes = field(repr=False)
    """The amplitudes by batch, receiver, its antenna, transmitter, its antenna, path and time."""
    tau: Reals = field(repr=False)
    """The delays in seconds by batch, receiver, transmitter and path."""
    doppler_hz: Reals = field(repr=False)
    transmitters: list[str]
    receivers: list[str]


class Export(Links[ExportedLink]):
    """A scenario's links at one carrier. Take one as `export["tx", "r1"]`."""

    carrier_hz: float
    worst_error_db: float | None
    """The largest of the links' errors against the true H(f)."""
    data: Json
    """What `feixe export --json` prints."""

    def __init__(self, scenario: Scenario, request: Request, raw: "_native._Export") -> None:
        self.data, self._taps, self._sionna = json.loads(raw["json"]), raw["links"], raw["sionna"]
        self.carrier_hz, self.worst_error_db = self.data["carrier_hz"], self.data["worst_error_db"]
        self._scenario, self._request = scenario, request
        self._writer: _native.ExportWriter | None = raw["writer"]
        super().__init__([(link["transmitter"], link["receiver"]) for link in self.data["links"]], "export")

    def sionna(self) -> SionnaArrays:
        """All links in the arrays of Sionna's link simulator."""
        if (raw := self._sionna) is None:
            raise Error('this export is for another tool; make one with the format "sionna"')
        tau, doppler_hz = (reals(buffer).reshape(raw["delay_shape"]) for buffer in (raw["tau_s"], raw["doppler_hz"]))
        a = complexes(raw["a"]).reshape(raw["shape"])
        return SionnaArrays(a, tau, doppler_hz, raw["transmitters"], raw["receivers"])

    def table(self) -> "pd.DataFrame":
        """The numbers of paths and of the tail's taps, and the error, with a row for each link."""
        return table(self.data["links"], ["transmitter", "receiver"])

    def save(self, folder: StrPath) -> Path:
        """Write it into a folder, and give the file or folder that the other tool opens.

        An export that was pickled traces its scenario again for this.
        """
        if self._writer is None:
            with running() as run:
                self._writer = _native.export(self._scenario._valid, *self._request, run)["writer"]
        return self._writer.save(folder)

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_writer": None}

    def __repr__(self) -> str:
        return f"<feixe.Export for {self.data['format']}: {len(self)} links at {self.carrier_hz / 1e6:g} MHz>"

    def _link(self, index: int) -> ExportedLink:
        link, taps = self.data["links"][index], self._taps[index]
        out_azimuth, out_elevation, azimuth, elevation, doppler_hz, of_tail = reals(taps["figures"]).reshape(-1, 6).T
        return ExportedLink(
            transmitter=link["transmitter"],
            receiver=link["receiver"],
            error_db=link["error_db"],
            delay_s=reals(taps["delay_s"]),
            amplitude=complexes(taps["amplitudes"]),
            departure_azimuth_deg=out_azimuth,
            departure_elevation_deg=out_elevation,
            arrival_azimuth_deg=azimuth,
            arrival_elevation_deg=elevation,
            doppler_hz=doppler_hz,
            is_of_tail=of_tail > 0,
        )


def export(
    scenario: Scenario,
    format: Literal["deepmimo", "sionna", "tdl"],
    *,
    carrier: Frequency | None = None,
    bandwidth: Frequency | None = None,
    sample_rate: Frequency | None = None,
    progress: Progress = None,
    threads: int | None = None,
) -> Export:
    """Trace a scenario's links for DeepMIMO, for Sionna's link simulator, or as tapped delay lines.

    Each amplitude holds at the `carrier`, by default the band's centre. The error is taken over the `bandwidth`, by
    default 20 MHz or 0.8 of a delay line's `sample_rate`. The other keywords are those of `simulate`.
    """
    request = format, frequency_text(carrier), frequency_text(bandwidth), frequency_text(sample_rate)
    with running(progress, threads) as run:
        result = Export(scenario, request, _native.export(for_job(scenario), *request, run))
    warn_of(result.data["warnings"])
    return result
