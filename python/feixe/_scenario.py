"""Scenarios from a file, TOML text or a dict."""

import os
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple, overload

import numpy as np

from . import _native
from ._errors import Error, ScenarioError, SweepError, tell, warn
from ._pages import Picture
from ._sweeps import SWEEP_OPTIONS, SweepLike, is_in_memory, source
from ._values import Json, Reals, StrPath, plain, reals


class Description(NamedTuple):
    """All that a scenario can be made from again, in any process and working folder."""

    text: str
    path: Path
    held: dict[Path, bytes]
    choice: tuple[list[str], list[str]]


class Scenario:
    """A room, the antennas in it and the sweeps measured there. It never changes: each method gives a new one.

    `description` is TOML text, or a dict with the same keys. The files that it names are sought from `folder`.
    Use `feixe.load` for a file.

    The scenarios that are made from this one share the paths that its jobs trace, so a change of material is not
    traced again. It pickles as its text and its sweeps in memory, without the files that it names.
    """

    _description: Description
    _made: tuple[_native.Scenario, str] | None
    """The validated scenario, and the working folder from which its paths count."""

    def __init__(self, description: str | Mapping[str, Any], folder: StrPath = "") -> None:
        path = Path(folder, "scenario")
        if isinstance(description, Mapping):
            draft = _native.Draft(path)
            for key, value in description.items():
                draft = draft if value is None else with_value(draft, key, value)
            self._adopt(draft.build())
        elif isinstance(description, str) and not (description.endswith(".toml") and "=" not in description):
            self._adopt(_native.Scenario.parse(description, path, {}))
        else:
            raise ScenarioError(f"{description!r} is neither TOML nor a dict; read a file with feixe.load")
        tell(self.notes)

    @property
    def name(self) -> str:
        """The title of tables and reports."""
        return self._valid.name()

    @property
    def text(self) -> str:
        """The TOML, with every change and the original's comments."""
        return self._description.text

    @property
    def frequencies_hz(self) -> Reals:
        """The frequencies of H(f)."""
        return reals(self._valid.frequencies_hz())

    @property
    def transmitters(self) -> dict[str, Reals]:
        """The position of each transmitter that jobs take, by name."""
        return self._antennas(0)

    @property
    def receivers(self) -> dict[str, Reals]:
        """The position of each receiver that jobs take, by name, with routes and grids spelt out."""
        return self._antennas(1)

    @property
    def notes(self) -> list[str]:
        """What you should know of how it was understood. They also go to the logger `feixe`."""
        return self._valid.notes()

    @property
    def links_traced(self) -> int:
        """How many links were traced anew for this scenario and for those that share its paths."""
        return self._valid.links_traced()

    def to_dict(self) -> Json:
        """The keys that are set, before routes, rooms and files are spelt out."""
        return tomllib.loads(self._valid.plain_text())

    @overload
    def changed(self, key: str, value: Any, /) -> "Scenario": ...
    @overload
    def changed(self, changes: Mapping[str, Any], /) -> "Scenario": ...
    def changed(self, changes: str | Mapping[str, Any], value: Any = ..., /) -> "Scenario":
        """The scenario with another value for one key, or for each in a dict. None removes a key.

        A key is that of the TOML, with dots: `"materials.slab.thickness"`. In a list, a step is an entry's name or its
        index: `"receivers.r1.position"`, `"walls.0.material"`. A step with a dot of its own is quoted.
        """
        if isinstance(changes, str) == (value is ...):
            raise TypeError("give a key and its value, or one dict of them")
        draft = self._valid.draft()
        for key, new in ({changes: value} if isinstance(changes, str) else changes).items():
            draft = draft.remove(key) if new is None else with_value(draft, key, new)
        return adopted(draft.build())

    def added(self, key: str, *entries: Any) -> "Scenario":
        """The scenario with more entries in a list, such as `"boxes"` or `"rooms.lab.doors"`.

        A list of dicts gives an entry for each, and a pandas table one for each row, without its empty cells.
        """
        draft = self._valid.draft()
        for entry in chain.from_iterable(map(entries_in, entries)):
            draft = draft.add(key, plain(without_sweeps(entry), key))
            draft = with_sweeps(draft, f"{key}.-1", entry)
        return adopted(draft.build())

    def measured(
        self,
        sweeps: SweepLike | None = None,
        *,
        power_dbm: float | None = None,
        transmitter: str | None = None,
        receiver: str | None = None,
        **options: Any,
    ) -> "Scenario":
        """The scenario with these sweeps, or a mean level alone, in place of a link's `[[measurements]]` so far.

        An antenna need not be named if it is the only one of its kind. The options are the other keys of a
        measurement: `level="unknown"`, `timing="unknown"`, and those of `feixe.read`. Files count from the working
        folder. For hundreds of links, `added("measurements", table)` is quicker.
        """
        if sweeps is not None and power_dbm is None:
            name = "_".join(filter(None, [transmitter, receiver])) or "sweep"
            draft = self._valid.draft().measured(transmitter, receiver, source(sweeps, name))
        elif sweeps is None and power_dbm is not None:
            draft = self._valid.draft().measured_level(transmitter, receiver, power_dbm)
        else:
            raise TypeError("give either sweeps or `power_dbm`")
        for option, value in options.items():
            key = f"measurements.-1.{option}"
            if value is not None and option in SWEEP_OPTIONS:
                draft = draft.set_sweeps(key, source(value, option))
            elif value is not None:
                draft = with_value(draft, key, value)
        return adopted(draft.build())

    def only(
        self, *, transmitters: str | Iterable[str] | None = None, receivers: str | Iterable[str] | None = None
    ) -> "Scenario":
        """The same scenario, of which jobs take only the links between these antennas or arrays."""
        return adopted(self._valid.only(names(transmitters, "transmitters"), names(receivers, "receivers")))

    def check(self) -> None:
        """Warn of what is valid but probably not meant, and raise if a sweep cannot be read. Nothing is traced."""
        errors, warnings = self._valid.check()
        for warning in warnings:
            warn(warning, "scenario")
        if errors:
            raise SweepError("\n".join(errors))

    def plan(self, height_m: float | None = None) -> Picture:
        """The floor plan, cut at this z or else at that of the lowest antennas."""
        return Picture(self._valid.plan(height_m))

    def save(self, path: StrPath) -> None:
        """Write the TOML, such that the files that it names are found from there. No input is replaced.

        Sweeps in memory go into a folder beside it, such as `room_sweeps`.
        """
        self._valid.save(path)

    def __getstate__(self) -> dict[str, object]:
        return {"_description": self._description, "_made": None}

    def __repr__(self) -> str:
        return f"<feixe.Scenario {self.name!r}: {len(self.transmitters)} by {len(self.receivers)} links>"

    def _repr_svg_(self) -> str:
        return self.plan().svg

    @property
    def _valid(self) -> _native.Scenario:
        if self._made is None or self._made[1] != os.getcwd():
            text, path, held, choice = self._description
            self._made = _native.Scenario.parse(text, path, held).only(*choice), os.getcwd()
        return self._made[0]

    def _adopt(self, valid: _native.Scenario) -> None:
        self._description = Description(valid.text(), valid.path().absolute(), valid.held(), valid.choice())
        self._made = valid, os.getcwd()

    def _antennas(self, end: int) -> dict[str, Reals]:
        return {name: np.array(at) for name, at in self._valid.antennas()[end]}


def load(path: StrPath) -> Scenario:
    """Read and validate a scenario file."""
    scenario = adopted(_native.Scenario.load(path))
    tell(scenario.notes)
    return scenario


def adopted(valid: _native.Scenario) -> Scenario:
    scenario = Scenario.__new__(Scenario)
    scenario._adopt(valid)
    return scenario


def for_job(scenario: Scenario) -> _native.Scenario:
    """The scenario for a job that traces it, after any warnings about its geometry."""
    if not isinstance(scenario, Scenario):
        raise TypeError(f"a {type(scenario).__name__} is no scenario; make one with feixe.load or feixe.Scenario")
    for warning in scenario._valid.geometry_warnings():
        warn(warning, "scenario")
    return scenario._valid


def names(given: str | Iterable[str] | None, argument: str) -> list[str]:
    listed = [given] if isinstance(given, str) else [] if given is None else list(given)
    if given is not None and not listed:
        raise Error(f"`{argument}` is empty, which leaves no link; name at least one, or leave it out for all")
    return listed


def entries_in(given: Any) -> Iterable[Any]:
    if hasattr(given, "iterrows"):
        given = given.astype(object).where(given.notna(), None).to_dict("records")
    is_several = isinstance(given, list | tuple) and all(isinstance(item, Mapping) for item in given)
    return given if is_several else [given]


def with_value(draft: _native.Draft, key: str, value: Any) -> _native.Draft:
    return with_sweeps(draft.set(key, plain(without_sweeps(value), key)), key, value)


def with_sweeps(draft: _native.Draft, key: str, value: Any) -> _native.Draft:
    """Names each sweep in memory, wherever in a value it stands."""
    for inner, sweeps in sweeps_in(value, key):
        draft = draft.set_sweeps(inner, source(sweeps))
    return draft


def sweeps_in(value: Any, key: str) -> Iterator[tuple[str, Any]]:
    if is_in_memory(value):
        yield key, value
    elif isinstance(value, Mapping | list | tuple):
        for step, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from sweeps_in(item, f"{key}.{step}")


def without_sweeps(value: Any) -> Any:
    if is_in_memory(value):
        return ""
    if isinstance(value, Mapping):
        return {key: without_sweeps(item) for key, item in value.items()}
    return [without_sweeps(item) for item in value] if isinstance(value, list | tuple) else value
