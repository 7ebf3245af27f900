"""Predicts a room's wideband radio channel by beam tracing, and compares it with measured sweeps.

    link = feixe.simulate(feixe.load("room.toml"))["tx", "r1"]
    link.frequencies_hz, link.response, link.power_db

`load` and `Scenario` give a room. `simulate`, `analyze`, `compare`, `calibrate`, `map` and `export` are the program's
jobs, and `read` reads an instrument's file. Each result has NumPy arrays, a pandas `table()`, and the program's JSON as
`data`.
"""

from ._analyses import Analyses, analyze
from ._arrays import Arrays, ComparedMatrix, Matrix, Scan
from ._calibration import Calibration, calibrate
from ._channel import Channel, Profile
from ._comparison import ComparedLink, Comparison, compare, compare_sweeps
from ._coverage import Coverage, map
from ._errors import Error, FeixeWarning, ScenarioError, SweepError, UnknownNameError, WriteError
from ._export import Export, ExportedLink, SionnaArrays, export
from ._native import VERSION as __version__
from ._pages import Picture, Report
from ._paths import Paths
from ._running import Stage
from ._scenario import Scenario, load
from ._simulation import Link, Simulation, Tail, simulate
from ._sweeps import ImpulseResponse, Sweep, SweepLike, read

__all__ = [
    "Analyses",
    "Arrays",
    "Calibration",
    "Channel",
    "ComparedLink",
    "ComparedMatrix",
    "Comparison",
    "Coverage",
    "Error",
    "Export",
    "ExportedLink",
    "FeixeWarning",
    "ImpulseResponse",
    "Link",
    "Matrix",
    "Paths",
    "Picture",
    "Profile",
    "Report",
    "Scan",
    "Scenario",
    "ScenarioError",
    "Simulation",
    "SionnaArrays",
    "Stage",
    "Sweep",
    "SweepError",
    "SweepLike",
    "Tail",
    "UnknownNameError",
    "WriteError",
    "__version__",
    "analyze",
    "calibrate",
    "compare",
    "compare_sweeps",
    "export",
    "load",
    "map",
    "read",
    "simulate",
]
