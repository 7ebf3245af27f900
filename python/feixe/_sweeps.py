"""Sweeps from files, arrays and scikit-rf."""

import glob
import io
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeGuard, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._errors import SweepError, warn_of
from ._values import Complexes, Reals, StrPath, complexes, optional, plain, reals

if TYPE_CHECKING:
    import skrf

Part: TypeAlias = tuple[StrPath, bytes | None]

SWEEP_OPTIONS = ("reference", "pulse")
"""The options for reading whose values are sweeps themselves."""


class Network(Protocol):
    """What is used of a `skrf.Network`."""

    @property
    def f(self) -> Any: ...
    @property
    def s(self) -> Any: ...


class Sweep:
    """One trace at any frequencies, perhaps taken several times.

    Give complex `values`, such as S21, or `magnitude_db` where there is no phase. Several rows are repeats. `unit` is
    "dB" for a ratio, or that of an absolute level, such as "dBm". `name` stands for it in messages and reports.
    """

    frequencies_hz: Reals
    repeats: Complexes
    """The amplitudes, with a row for each repeat. Without phase they are real."""
    has_phase: bool
    unit: str
    name: str

    def __init__(
        self,
        frequencies_hz: ArrayLike,
        values: ArrayLike | None = None,
        *,
        magnitude_db: ArrayLike | None = None,
        unit: str = "dB",
        name: str = "",
    ) -> None:
        if (values is None) == (magnitude_db is None):
            raise TypeError("give either complex `values` or `magnitude_db`")
        if values is not None and not np.iscomplexobj(np.asarray(values)):
            raise SweepError(
                "the values are real, so they could be decibels or amplitudes; give complex ones, "
                "or feixe.Sweep(frequencies_hz, magnitude_db=...)"
            )
        if np.iscomplexobj(np.asarray(frequencies_hz)) or np.iscomplexobj(np.asarray(magnitude_db)):
            raise SweepError("frequencies and decibels are real; give the frequencies first, and then `values`")
        amplitudes = 10 ** (np.asarray(magnitude_db, np.float64) / 20) if values is None else values
        self.frequencies_hz = np.array(frequencies_hz, np.float64)
        self.repeats = rows_along(self.frequencies_hz, amplitudes, "frequency", "frequencies")
        if 0 < self.frequencies_hz.max() < 1e4:
            raise SweepError(
                f"the frequencies end at {self.frequencies_hz.max():g} Hz; give them in hertz, "
                "or feixe.ImpulseResponse(delay_s, values) if they are delays"
            )
        reading({"level_unit": unit})
        self.has_phase, self.unit, self.name = values is not None, unit, name

    @property
    def values(self) -> Complexes:
        """The amplitudes of the first repeat."""
        first: Complexes = self.repeats[0]
        return first

    @property
    def magnitude_db(self) -> Reals:
        """The levels of the first repeat, in `unit`."""
        return decibels(self.values)

    def to_network(self) -> "skrf.Network":
        """A two-port with the first repeat as S21."""
        if not self.has_phase:
            raise SweepError("the sweep has no phase, which a Network needs; use its `magnitude_db`")
        library = optional("skrf", "scikit-rf")
        s = np.zeros((self.values.size, 2, 2), np.complex128)
        s[:, 1, 0] = self.values
        return library.Network(frequency=library.Frequency.from_f(self.frequencies_hz, unit="Hz"), s=s, name=self.name)

    def save(self, path: StrPath) -> None:
        """Write it as its extension says: .s2p, .s1p, .csv, .npz or .mat."""
        source(self).save(path)

    def __repr__(self) -> str:
        first, last = self.frequencies_hz[[0, -1]] / 1e6
        return f"<feixe.Sweep {self.name!r}: {first:g} to {last:g} MHz, {self.frequencies_hz.size} points>"


class ImpulseResponse:
    """A record against delay, from a sounder or a radio. It stands wherever a sweep does, and for a `pulse`.

    Give real or complex `values`, or the `power` of a delay profile as a ratio. Several rows are repeats. A record at
    baseband is read with the option `carrier`. `name` stands for it in messages and reports.
    """

    delay_s: Reals
    repeats: Complexes
    """The values, or the roots of the powers, with a row for each repeat."""
    has_phase: bool
    name: str

    def __init__(
        self, delay_s: ArrayLike, values: ArrayLike | None = None, *, power: ArrayLike | None = None, name: str = ""
    ) -> None:
        if (values is None) == (power is None):
            raise TypeError("give either `values` or `power`")
        if np.iscomplexobj(np.asarray(delay_s)):
            raise SweepError("delays are real; give them first, in seconds")
        if power is not None and (np.iscomplexobj(np.asarray(power)) or np.any(np.less(power, 0))):
            raise SweepError("`power` is real and not negative; from decibels, give 10 ** (power_db / 10)")
        amplitudes = np.sqrt(np.asarray(power, np.float64)) if values is None else values
        self.delay_s = np.array(delay_s, np.float64)
        self.repeats = rows_along(self.delay_s, amplitudes, "delay", "delays")
        if (latest_s := np.abs(self.delay_s).max()) > 0.01:
            raise SweepError(f"the delays reach {latest_s:g} s; give them in seconds")
        self.has_phase, self.name = values is not None, name

    def __repr__(self) -> str:
        first, last = self.delay_s[[0, -1]] * 1e9
        return f"<feixe.ImpulseResponse {self.name!r}: {first:g} to {last:g} ns, {self.delay_s.size} samples>"


@runtime_checkable
class HasSweep(Protocol):
    """A simulated link, or another channel."""

    def to_sweep(self) -> Sweep: ...


OneSweep: TypeAlias = StrPath | Sweep | ImpulseResponse | Network | HasSweep | tuple[ArrayLike, ArrayLike]
SweepLike: TypeAlias = OneSweep | Iterable[OneSweep]
"""A file or pattern, a `Sweep`, `ImpulseResponse`, `skrf.Network`, `Channel` or `(frequencies_hz, values)`; or many."""


def read(sweeps: SweepLike, **options: Any) -> Sweep:
    """Read a sweep in any format that Feixe knows, and correct it. Several are repeats, or parts of the band.

    The options are the keys of a scenario's `[sweeps]`, such as `parameter="S12"`, `sheet="Hall"`,
    `carrier="4 GHz"` or `gate=("0 ns", "300 ns")`. `reference` and `pulse` take any kind of sweep.
    """
    found = list(parts(sweeps, "sweep"))
    raw = _native.Source(found).read(reading(options))
    warn_of(json.loads(raw["warnings"]))
    sweep = Sweep.__new__(Sweep)
    sweep.frequencies_hz = reals(raw["frequencies_hz"])
    sweep.repeats = complexes(raw["repeats"]).reshape(-1, sweep.frequencies_hz.size)
    sweep.has_phase, sweep.unit, sweep.name = raw["has_phase"], raw["unit"], Path(found[0][0]).stem
    return sweep


def rows_along(axis: Reals, values: ArrayLike, one: str, several: str) -> Complexes:
    rows = np.array(values, np.complex128, ndmin=2)
    if axis.shape != rows.shape[1:] or rows.ndim != 2 or not rows.size:
        raise SweepError(
            f"the {several} have the shape {axis.shape} and the values {np.shape(values)}; "
            f"give one value for each {one}, and a row for each repeat"
        )
    return rows


def decibels(amplitudes: Complexes) -> Reals:
    with np.errstate(divide="ignore"):
        levels: Reals = 20 * np.log10(np.abs(amplitudes))
    return levels


def is_network(value: object) -> TypeGuard[Network]:
    return hasattr(type(value), "f") and hasattr(type(value), "s")


def is_in_memory(value: object) -> bool:
    """Whether a value is a sweep or a list of them, beyond doubt."""
    items = value if isinstance(value, list | tuple) else [value]
    return any(isinstance(item, Sweep | ImpulseResponse | HasSweep) or is_network(item) for item in items)


def source(sweeps: SweepLike, name: str = "sweep") -> _native.Source:
    return _native.Source(list(parts(sweeps, name)))


def each(sweeps: object) -> Iterator[StrPath | Sweep | ImpulseResponse | Network]:
    """The sweeps in lists of any depth."""
    if isinstance(sweeps, str | os.PathLike | Sweep | ImpulseResponse) or is_network(sweeps):
        yield sweeps
    elif isinstance(sweeps, HasSweep):
        yield sweeps.to_sweep()
    elif isinstance(sweeps, Iterable) and not isinstance(sweeps, np.ndarray | bytes | Mapping):
        items = list(sweeps)
        if len(items) == 2 and is_vector(items[0]):
            yield Sweep(*items)
        else:
            for item in items:
                yield from each(item)
    else:
        raise TypeError(
            f"a {type(sweeps).__name__} is not a sweep; give a file, a skrf.Network, a feixe.Sweep "
            "or the pair (frequencies_hz, values)"
        )


def apart(sweeps: object) -> Iterator[OneSweep]:
    """Like `each`, with a pattern's files one by one, as a shell would hand them to the program."""
    for sweep in each(sweeps):
        is_pattern = isinstance(sweep, str | os.PathLike) and not os.path.exists(sweep)
        files: list[OneSweep] = [*sorted(glob.glob(str(sweep).replace("[", "[[]")))] if is_pattern else []
        yield from files or [sweep]


def parts(sweeps: object, name: str) -> Iterator[Part]:
    """Data in memory cross as NumPy archives, so that they are checked and mended just as files are."""
    for sweep in each(sweeps):
        if isinstance(sweep, str | os.PathLike):
            yield sweep, None
        elif isinstance(sweep, Sweep):
            for row in sweep.repeats:
                trace: dict[str, Any] = {"h": row} if sweep.has_phase else {"magnitude_db": decibels(row)}
                yield archive(sweep.name or name, frequency_hz=sweep.frequencies_hz, level_unit=sweep.unit, **trace)
        elif isinstance(sweep, ImpulseResponse):
            for row in sweep.repeats:
                trace = {"cir": row} if sweep.has_phase else {"pdp_linear": row.real**2}
                yield archive(sweep.name or name, delay_s=sweep.delay_s, **trace)
        else:
            ports = range(sweep.s.shape[1])
            gap = "_" if len(ports) > 9 else ""
            traces = {f"S{to + 1}{gap}{of + 1}": sweep.s[:, to, of] for to in ports for of in ports}
            yield archive(getattr(sweep, "name", "") or name, frequency_hz=np.asarray(sweep.f, np.float64), **traces)


def is_vector(value: object) -> bool:
    if isinstance(value, list | tuple | range):
        return all(isinstance(item, int | float | np.number) for item in value)
    return getattr(value, "ndim", None) == 1


def archive(name: str, **arrays: Any) -> Part:
    file = io.BytesIO()
    np.savez(file, **arrays)
    return f"{name}.npz", file.getvalue()


def reading(options: Mapping[str, Any]) -> _native.Reading:
    given = {key: value for key, value in options.items() if value is not None}
    if isinstance(given.get("sheet"), int):
        given["sheet"] = str(given["sheet"])
    reference, pulse = (source(given.pop(key), key) if key in given else None for key in SWEEP_OPTIONS)
    return _native.Reading({key: plain(value, key) for key, value in given.items()}, reference, pulse)
