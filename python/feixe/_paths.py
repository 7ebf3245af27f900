"""A link's paths as arrays."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._values import Complexes, Reals, complexes, optional, reals

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Paths:
    """The exact paths of a link in order of delay. Each array has a row for each path.

    Azimuth runs from +x towards +y and elevation up from the horizontal, and both directions point away from their
    antenna. The arrays of interactions run from the transmitter on, and are padded with "" or NaN.
    """

    delay_s: Reals
    """The length at the speed of light, with the system's delay."""
    wall_delay_s: Reals
    """How much later the pulse comes for being slower inside the walls that it goes through."""
    length_m: Reals
    gain_db: Reals
    """The mean power over the band, with the antennas' and the system's gain."""
    departure_azimuth_deg: Reals
    departure_elevation_deg: Reals
    arrival_azimuth_deg: Reals
    arrival_elevation_deg: Reals
    amplitude: Complexes
    """The path's term of H(f) at one frequency, with the phase of its delay."""
    doppler_hz: Reals
    """The shift at that frequency which the antennas' `velocity` gives it."""
    route: NDArray[np.str_]
    """The way in words, such as "north wall, then through door"."""
    interactions: NDArray[np.int64]
    """How many surfaces it meets."""
    kinds: NDArray[np.str_]
    """For each interaction, "reflection", "transmission" or "diffraction"."""
    surfaces: NDArray[np.str_]
    materials: NDArray[np.str_]
    points_m: Reals
    """For each interaction, x, y and z."""

    def table(self) -> "pd.DataFrame":
        """A row for each path, with the arrays that have one value for it."""
        columns = {field.name: getattr(self, field.name) for field in fields(self)}
        frame: pd.DataFrame = optional("pandas", "pandas").DataFrame({k: v for k, v in columns.items() if v.ndim == 1})
        return frame

    def __len__(self) -> int:
        return self.delay_s.size

    def __repr__(self) -> str:
        return f"<feixe.Paths: {len(self)}>"


def paths_from(raw: "_native._Paths") -> Paths:
    counts = np.array(raw["counts"], np.int64)
    is_met = np.arange(counts.max(initial=0)) < counts[:, np.newaxis]
    listed = np.array(raw["words"], np.str_).reshape(-1, 3)
    words, points_m = np.full((*is_met.shape, 3), "", listed.dtype), np.full((*is_met.shape, 3), np.nan)
    words[is_met], points_m[is_met] = listed, reals(raw["points_m"]).reshape(-1, 3)
    delay_s, wall_delay_s, length_m, gain_db, doppler_hz, *angles = reals(raw["figures"]).reshape(-1, 9).T.copy()
    return Paths(
        delay_s=delay_s,
        wall_delay_s=wall_delay_s,
        length_m=length_m,
        gain_db=gain_db,
        departure_azimuth_deg=angles[0],
        departure_elevation_deg=angles[1],
        arrival_azimuth_deg=angles[2],
        arrival_elevation_deg=angles[3],
        amplitude=complexes(raw["amplitudes"]),
        doppler_hz=doppler_hz,
        route=np.array(raw["routes"], np.str_),
        interactions=counts,
        kinds=words[..., 0],
        surfaces=words[..., 1],
        materials=words[..., 2],
        points_m=points_m,
    )
