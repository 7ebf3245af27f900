"""The metrics of sweeps."""

import json
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from . import _native
from ._channel import Channel, channel_from
from ._errors import raise_failures, warn_of
from ._pages import Report
from ._running import Progress, running
from ._sweeps import SweepLike, reading, source
from ._values import Frequency, Json, settings, table

if TYPE_CHECKING:
    import pandas as pd


class Analyses:
    """The channels that some sweeps show, in the order given."""

    data: Json
    """What `feixe analyze --json` prints."""

    def __init__(self, text: str, curves: "list[_native._Curves]", report: _native.Report) -> None:
        self.data, self._report = json.loads(text), Report(report)
        sweeps = zip(self.data["sweeps"], curves, strict=True)
        self._channels = [channel_from(metrics["file"], metrics, own) for metrics, own in sweeps]

    def table(self) -> "pd.DataFrame":
        """The metrics, with a row for each sweep."""
        return table(self.data["sweeps"], ["file"])

    def report(self) -> Report:
        """The results as a page."""
        return self._report

    def __len__(self) -> int:
        return len(self._channels)

    def __iter__(self) -> Iterator[Channel]:
        return iter(self._channels)

    def __getitem__(self, index: int) -> Channel:
        return self._channels[index]

    def __repr__(self) -> str:
        return f"<feixe.Analyses: {len(self)} sweeps>"


def analyze(
    *links: SweepLike,
    threshold_db: float = 30.0,
    levels: Iterable[float] = (),
    signal_bandwidth: Frequency | None = None,
    progress: Progress = None,
    threads: int | None = None,
    **options: Any,
) -> Analyses:
    """Compute the power, coherence bandwidth, taps, delay spread and noise of sweeps.

    Each argument is one link, so a list among them is that link's repeats or parts of the band. The options are those
    of `read`, and the other keywords those of `simulate`.
    """
    if not links:
        raise TypeError("give at least one sweep")
    sources = [source(link, f"sweep {number}") for number, link in enumerate(links, 1)]
    with running(progress, threads) as run:
        raw = _native.analyze(sources, reading(options), settings(threshold_db, levels, signal_bandwidth), run)
    analyses = Analyses(*raw)
    warn_of(warning for sweep in analyses.data["sweeps"] for warning in sweep["warnings"])
    raise_failures(analyses.data["failures"], analyses)
    return analyses
