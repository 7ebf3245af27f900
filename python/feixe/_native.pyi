from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Self, TypeAlias, TypedDict, final, type_check_only

__all__ = [
    "VERSION",
    "Draft",
    "ExportWriter",
    "Reading",
    "Report",
    "Run",
    "Scenario",
    "Settings",
    "Source",
    "analyze",
    "calibrate",
    "compare",
    "compare_sweeps",
    "coverage",
    "export",
    "paths",
    "profile",
    "program",
    "simulate",
]

VERSION: str

_Path: TypeAlias = str | PathLike[str]
_Antennas: TypeAlias = list[tuple[str, list[float]]]
_Profile: TypeAlias = tuple[float, bytearray]
_Curves: TypeAlias = tuple[bytearray, bytearray, _Profile]

@type_check_only
class _Sweep(TypedDict):
    frequencies_hz: bytearray
    repeats: bytearray
    has_phase: bool
    unit: str
    warnings: str

@type_check_only
class _AngleDelayMap(TypedDict):
    is_of_elevation: bool
    angle_deg: bytearray
    delay_s: bytearray
    power_db: bytearray

@type_check_only
class _Simulation(TypedDict):
    json: str
    warnings: str
    ends: list[tuple[str, str]]
    frequencies_hz: bytearray
    responses: bytearray
    tails: list[bytearray | None]
    arrays: list[tuple[list[int], list[_AngleDelayMap]]]

@type_check_only
class _Comparison(TypedDict):
    json: str
    curves: list[tuple[_Curves, _Curves]]
    arrays: list[tuple[list[int], list[tuple[_AngleDelayMap, _AngleDelayMap]]]]
    report: Report

@type_check_only
class _Calibration(TypedDict):
    json: str
    owners: list[str]
    findings: list[str]
    fitted: Scenario
    report: Report

@type_check_only
class _Taps(TypedDict):
    delay_s: bytearray
    amplitudes: bytearray
    figures: bytearray

@type_check_only
class _Sionna(TypedDict):
    shape: list[int]
    delay_shape: list[int]
    a: bytearray
    tau_s: bytearray
    doppler_hz: bytearray
    transmitters: list[str]
    receivers: list[str]

@type_check_only
class _Export(TypedDict):
    json: str
    links: list[_Taps]
    sionna: _Sionna | None
    writer: ExportWriter

@type_check_only
class _Paths(TypedDict):
    figures: bytearray
    amplitudes: bytearray
    routes: list[str]
    counts: list[int]
    words: list[list[str]]
    points_m: bytearray

@final
class Run:
    def __new__(cls, threads: int | None, show: Callable[[str, int, int, float, str], object] | None) -> Self: ...

@final
class Report:
    def html(self, run: Run) -> str: ...
    def save(self, path: _Path, run: Run) -> None: ...
    def save_figures(self, folder: _Path, run: Run) -> int: ...
    @staticmethod
    def save_text(path: _Path, text: str) -> None: ...

@final
class ExportWriter:
    def save(self, folder: _Path) -> Path: ...

@final
class Source:
    def __new__(cls, parts: Sequence[tuple[_Path, bytes | None]]) -> Self: ...
    def read(self, reading: Reading) -> _Sweep: ...
    def save(self, path: _Path) -> None: ...

@final
class Reading:
    def __new__(cls, options: dict[str, Any], reference: Source | None, pulse: Source | None) -> Self: ...

@final
class Settings:
    def __new__(
        cls, threshold_db: float, levels: Sequence[float], signal_bandwidth: str | None, snr_db: float | None
    ) -> Self: ...
    def report(self, scenario: Scenario, clean: bool) -> Report: ...

@final
class Scenario:
    @staticmethod
    def load(path: _Path) -> Scenario: ...
    @staticmethod
    def parse(text: str, path: _Path, held: dict[Path, bytes]) -> Scenario: ...
    def name(self) -> str: ...
    def text(self) -> str: ...
    def plain_text(self) -> str: ...
    def path(self) -> Path: ...
    def held(self) -> dict[Path, bytes]: ...
    def choice(self) -> tuple[list[str], list[str]]: ...
    def notes(self) -> list[str]: ...
    def frequencies_hz(self) -> bytearray: ...
    def antennas(self) -> tuple[_Antennas, _Antennas]: ...
    def links_traced(self) -> int: ...
    def only(self, transmitters: list[str], receivers: list[str]) -> Scenario: ...
    def draft(self) -> Draft: ...
    def check(self) -> tuple[list[str], list[str]]: ...
    def geometry_warnings(self) -> list[str]: ...
    def plan(self, height_m: float | None) -> str: ...
    def save(self, path: _Path) -> None: ...

@final
class Draft:
    def __new__(cls, path: _Path) -> Self: ...
    def set(self, key: str, value: Any) -> Draft: ...
    def add(self, key: str, entry: Any) -> Draft: ...
    def remove(self, key: str) -> Draft: ...
    def measured(self, transmitter: str | None, receiver: str | None, sweeps: Source) -> Draft: ...
    def measured_level(self, transmitter: str | None, receiver: str | None, power_dbm: float) -> Draft: ...
    def set_sweeps(self, key: str, sweeps: Source) -> Draft: ...
    def build(self) -> Scenario: ...

def program(words: Sequence[str]) -> int: ...
def simulate(scenario: Scenario, settings: Settings, clean: bool, run: Run) -> _Simulation: ...
def paths(scenario: Scenario, ends: tuple[str, str], at: str | None) -> _Paths: ...
def profile(start_hz: float, stop_hz: float, response: bytes) -> _Profile: ...
def analyze(
    links: Sequence[Source], reading: Reading, settings: Settings, run: Run
) -> tuple[str, list[_Curves], Report]: ...
def compare(
    scenario: Scenario,
    reading: Reading,
    settings: Settings,
    position_range: bool,
    position_uncertainty_m: float | None,
    run: Run,
) -> _Comparison: ...
def compare_sweeps(first: Source, second: Source, reading: Reading, settings: Settings) -> _Comparison: ...
def calibrate(scenario: Scenario, thickness: bool, antennas: bool, leave_out: str, run: Run) -> _Calibration: ...
def export(
    scenario: Scenario, format: str, carrier: str | None, bandwidth: str | None, sample_rate: str | None, run: Run
) -> _Export: ...
def coverage(
    scenario: Scenario,
    settings: Settings,
    height_m: float | None,
    spacing_m: float | None,
    area_m: Sequence[Sequence[float]] | None,
    run: Run,
) -> tuple[str, list[list[tuple[str, str]]]]: ...
