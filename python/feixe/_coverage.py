"""The metrics over a floor."""

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from . import _native
from ._errors import unknown, warn_of
from ._pages import Picture
from ._running import Progress, running
from ._scenario import Scenario, for_job
from ._values import Json, Numbers, Reals, axes, scalars, settings, table

if TYPE_CHECKING:
    import pandas as pd


class Coverage:
    """The metrics on a grid, from each transmitter. It shows in a notebook as the first one's power."""

    data: Json
    """What `feixe map --json` prints."""
    x_m: Reals
    """The x of each column."""
    y_m: Reals
    """The y of each row."""

    def __init__(self, text: str, pictures: list[list[tuple[str, str]]]) -> None:
        self.data, self._pictures = json.loads(text), [dict(own) for own in pictures]
        grid = self.data["grid"]
        self.x_m = grid["first_m"][0] + grid["spacing_m"] * np.arange(grid["columns"])
        self.y_m = grid["first_m"][1] + grid["spacing_m"] * np.arange(grid["rows"])

    def values(self, metric: str = "power_db", transmitter: str | None = None) -> Reals:
        """A column of `table` by y and x, with NaN where it is undefined. By default from the first transmitter."""
        points = [dict(scalars(point)) for point in self.data["maps"][self._index(transmitter)]["points"]]
        if metric not in points[0]:
            raise unknown("map", "metric", metric, points[0])
        return np.array([point[metric] for point in points], np.float64).reshape(self.y_m.size, self.x_m.size)

    def picture(self, metric: str = "power", transmitter: str | None = None) -> Picture:
        """One metric under the plan, such as "power" or "rms_delay_spread". By default from the first transmitter."""
        pictures = self._pictures[self._index(transmitter)]
        name = metric.removesuffix("_db").removesuffix("_s").replace("_hz.", "_")
        if name not in pictures:
            raise unknown("map", "picture", metric, pictures)
        return Picture(pictures[name])

    def table(self) -> "pd.DataFrame":
        """The metrics, with a row for each transmitter and point."""
        rows = (
            {"transmitter": own["transmitter"], **axes(at["position_m"]), **at}
            for own in self.data["maps"]
            for at in own["points"]
        )
        return table(rows, [])

    def __repr__(self) -> str:
        return f"<feixe.Coverage: {len(self._pictures)} maps of {self.x_m.size} by {self.y_m.size} points>"

    def _repr_svg_(self) -> str:
        return self.picture().svg

    def _index(self, transmitter: str | None) -> int:
        names = [own["transmitter"] for own in self.data["maps"]]
        if transmitter is not None and transmitter not in names:
            raise unknown("map", "transmitter", transmitter, names)
        return 0 if transmitter is None else names.index(transmitter)


def map(
    scenario: Scenario,
    *,
    height_m: float | None = None,
    spacing_m: float | None = None,
    area_m: Sequence[Sequence[float]] | None = None,
    threshold_db: float = 30.0,
    levels: Numbers = (),
    progress: Progress = None,
    threads: int | None = None,
) -> Coverage:
    """Move the first receiver's antenna over a grid, and compute the metrics at each point.

    By default the grid is at that receiver's height, has a few thousand points, and holds the whole scene. `area_m` is
    two opposite corners, each x and y. The other keywords are those of `simulate`.
    """
    metrics = settings(threshold_db, levels, None)
    with running(progress, threads) as run:
        coverage = Coverage(*_native.coverage(for_job(scenario), metrics, height_m, spacing_m, area_m, run))
    warn_of(coverage.data["warnings"])
    return coverage
