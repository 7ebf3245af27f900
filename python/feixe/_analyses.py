"""The metrics of sweeps."""

import json
from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING, Any

from . import _native
from ._channel import Channel, channel_from
from ._errors import raise_failures, warn_of
from ._pages import Report
from ._running import Progress, running
from ._sweeps import SweepLike, apart, reading, source
from ._values import Frequency, Json, Numbers, settings, table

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
    *sweeps: SweepLike,
    combine: bool = False,
    threshold_db: float = 30.0,
    levels: Numbers = (),
    signal_bandwidth: Frequency | None = None,
    progress: Progress = None,
    threads: int | None = None,
    **options: Any,
) -> Analyses:
    """Compute the power, coherence bandwidth, taps, delay spread and noise of sweeps.

    Each sweep is a link of its own, also in a list or a pattern. With `combine` or the option `average`, each argument
    is one link's repeats or parts of the band. The options are those of `read`, and the other keywords those of
    `simulate`.
    """
    links = list(sweeps if combine or options.get("average") else chain.from_iterable(map(apart, sweeps)))
    if not links:
        raise TypeError("give at least one sweep")
    sources = [source(link, f"sweep {number}") for number, link in enumerate(links, 1)]
    with running(progress, threads) as run:
        raw = _native.analyze(sources, reading(options), settings(threshold_db, levels, signal_bandwidth), run)
    analyses = Analyses(*raw)
    warn_of(warning for sweep in analyses.data["sweeps"] for warning in sweep["warnings"])
    raise_failures(analyses.data["failures"], analyses)
    return analyses
