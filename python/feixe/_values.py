"""Values on their way to the extension module, and arrays and tables on their way back."""

import importlib
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native

if TYPE_CHECKING:
    import pandas as pd

Reals: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]
Json: TypeAlias = dict[str, Any]
StrPath: TypeAlias = str | os.PathLike[str]
Numbers: TypeAlias = float | Iterable[float]
Frequency: TypeAlias = float | str
"""Hertz, or text with a unit, such as "20 MHz"."""


def reals(buffer: bytearray) -> Reals:
    return np.frombuffer(buffer, np.float64)


def complexes(buffer: bytearray) -> Complexes:
    return np.frombuffer(buffer, np.complex128)


def plain(value: object, key: str) -> Any:
    """The value in the types that TOML has. In a mapping, None leaves its key out."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, Mapping):
        return {str(name): plain(item, f"{key}.{name}") for name, item in value.items() if item is not None}
    if isinstance(value, Iterable) and not isinstance(value, bytes | set | frozenset):
        return [plain(item, f"{key}.{index}") for index, item in enumerate(value)]
    raise TypeError(f"`{key}` is a {type(value).__name__}; give a real number, a bool, text, a list or a dict")


def frequency_text(frequency: Frequency | None) -> str | None:
    return frequency if frequency is None or isinstance(frequency, str) else f"{float(frequency)!r} Hz"


def numbers(given: Numbers) -> list[float]:
    return list(given) if isinstance(given, Iterable) else [given]


def settings(
    threshold_db: float, levels: Numbers, signal_bandwidth: Frequency | None, snr_db: float | None = None
) -> _native.Settings:
    return _native.Settings(threshold_db, numbers(levels), frequency_text(signal_bandwidth), snr_db)


def optional(module: str, package: str) -> Any:
    """Import what only some users need."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(f"this needs {package}; run `pip install {package}`", name=module) from error


def scalars(data: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each single value in nested dicts, under its keys joined by dots."""
    for key, value in data.items():
        if isinstance(value, dict):
            yield from scalars(value, f"{prefix}{key}.")
        elif not isinstance(value, list):
            yield prefix + key, value


def axes(position_m: Iterable[float], prefix: str = "") -> dict[str, float]:
    """A point as three columns of a table."""
    return {f"{prefix}{axis}_m": metres for axis, metres in zip("xyz", position_m, strict=True)}


def table(rows: Iterable[Mapping[str, Any]], index: list[str]) -> "pd.DataFrame":
    """A row for each of some JSON objects, with NaN for what is undefined."""
    flat = [{key: np.nan if value is None else value for key, value in scalars(row)} for row in rows]
    frame: pd.DataFrame = optional("pandas", "pandas").DataFrame(flat)
    # A group of figures that is undefined on one row would get an empty column of its own.
    frame = frame[[name for name in frame if not any(str(other).startswith(f"{name}.") for other in frame)]]
    return frame.set_index(index) if index and flat else frame
