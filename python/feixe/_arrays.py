"""The links of an antenna array, taken together."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, TypeVar

import numpy as np

from . import _native
from ._errors import Error
from ._links import Links
from ._values import Complexes, Json, Reals, reals, table

if TYPE_CHECKING:
    import pandas as pd

End = Literal["receiver", "transmitter"]


class Scan:
    """The echoes between an array and one antenna, by direction and delay."""

    angle: Literal["azimuth", "elevation"]
    """Which angle the map runs over. It is the elevation for an upright line."""
    angle_deg: Reals
    delay_s: Reals
    power_db: Reals
    """The power of a beam that is steered at every frequency, by delay and angle. An echo's peak is its |H|²."""
    ambiguities: list[str]
    """What the array's shape and spacing leave open, in words."""
    data: Json
    """The array's shape, its beamwidth and the echoes, as in the program's JSON."""

    def __init__(self, data: Json, raw: "_native._AngleDelayMap") -> None:
        self.data, self.ambiguities = data, data["ambiguities"]
        self.angle = "elevation" if raw["is_of_elevation"] else "azimuth"
        self.angle_deg, self.delay_s = reals(raw["angle_deg"]), reals(raw["delay_s"])
        self.power_db = reals(raw["power_db"]).reshape(self.delay_s.size, self.angle_deg.size)

    def table(self) -> "pd.DataFrame":
        """The delay, direction, gain and phase at the array's centre, with a row for each echo."""
        return table(self.data["echoes"], [])

    def __repr__(self) -> str:
        return f"<feixe.Scan: {len(self.data['echoes'])} echoes at the {self.data['end']}>"


class Matrix:
    """The channel between two devices, of which at least one is an array. A figure that is undefined is None."""

    transmitter: str
    receiver: str
    transmitters: list[str]
    """The transmitting elements' names."""
    receivers: list[str]
    """The receiving elements' names."""
    frequencies_hz: Reals
    metrics: Json
    """Every figure, as in the program's JSON. It is empty where nothing arrives."""

    def __init__(
        self, array: Json, frequencies_hz: Reals, responses: list[Complexes], metrics: Json | None, scans: list[Scan]
    ) -> None:
        self.transmitter, self.receiver = array["transmitter"], array["receiver"]
        self.transmitters, self.receivers = array["transmitters"], array["receivers"]
        self.frequencies_hz, self._responses, self.metrics, self._scans = (
            frequencies_hz,
            responses,
            metrics or {},
            scans,
        )

    @property
    def response(self) -> Complexes:
        """H(f) by receiving element, transmitting element and frequency."""
        return np.stack(self._responses).reshape(len(self.receivers), len(self.transmitters), -1)

    @property
    def capacity_bit_s_hz(self) -> float | None:
        """The mean capacity over the band at the job's `snr_db`, with equal power on every transmitting element."""
        return self.metrics.get("capacity_bit_s_hz")

    @property
    def singular_values_db(self) -> Reals | None:
        """The mean square of each singular value, with the matrix scaled to a mean |H|² of one. NaN stands for zero."""
        return self._figures("singular_values_db")

    @property
    def receive_correlation(self) -> Reals | None:
        """The magnitude of the correlation between each two receiving elements, if there are 2 to 256."""
        return self._figures("receive_correlation")

    @property
    def transmit_correlation(self) -> Reals | None:
        """The same between transmitting elements."""
        return self._figures("transmit_correlation")

    def scan(self, end: End | None = None) -> Scan:
        """The arrivals at the "receiver" or the departures from the "transmitter". By default the first there is."""
        return self._scans[self._index_of(end)]

    def __repr__(self) -> str:
        size = f"{len(self.receivers)} by {len(self.transmitters)}"
        return f"<feixe.Matrix {self.transmitter!r} to {self.receiver!r}: {size}>"

    def _figures(self, name: str) -> Reals | None:
        return None if self.metrics.get(name) is None else np.array(self.metrics[name], np.float64)

    def _index_of(self, end: End | None) -> int:
        for index, scan in enumerate(self._scans):
            if end in (None, scan.data["end"]):
                return index
        raise Error(
            f"there is no scan of the {end or 'array'} from `{self.transmitter}` to `{self.receiver}`; "
            "name an end that is an array, heed any warning about it, and simulate with `clean=True`"
        )


@dataclass(frozen=True, eq=False)
class ComparedMatrix:
    """An array's sweeps, and the model on the same elements and frequencies through the same estimator."""

    transmitter: str
    receiver: str
    simulated: Matrix
    measured: Matrix
    data: Json = field(repr=False)
    """All of it as in the program's JSON, with the model's echoes that were not measured."""

    def matches(self, end: End | None = None) -> "pd.DataFrame":
        """What in the model accounts for each measured echo, at one end as in `Matrix.scan`."""
        matches = self.data["scans"][self.measured._index_of(end)]["matches"]
        return table((match | {"route": next(iter(match["routes"]), "")} for match in matches), [])


M = TypeVar("M", Matrix, ComparedMatrix)


class Arrays(Links[M]):
    """A result's matrices. Take one by its devices' names, as in `arrays["tx", "ula"]`."""

    def __init__(self, matrices: Sequence[M], rows: list[Json]) -> None:
        super().__init__([(matrix.transmitter, matrix.receiver) for matrix in matrices], "list of arrays")
        self._matrices: Sequence[M] = matrices
        self._rows = rows

    def table(self) -> "pd.DataFrame":
        """The power and the capacities, with a row for each pair of devices."""
        return table(self._rows, ["transmitter", "receiver"])

    def __repr__(self) -> str:
        return f"<feixe.Arrays: {len(self)}>"

    def _link(self, index: int) -> M:
        return self._matrices[index]
