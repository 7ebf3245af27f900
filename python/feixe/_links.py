"""What the results that have links share."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Generic, TypeVar

from ._errors import UnknownNameError, unknown

L = TypeVar("L")


class Links(ABC, Generic[L]):
    """Links in order, found by `[transmitter, receiver]`, by the receiver alone if that is enough, or by index."""

    def __init__(self, ends: list[tuple[str, str]], owner: str) -> None:
        self._ends, self._owner = ends, owner

    @abstractmethod
    def _link(self, index: int) -> L: ...

    def __len__(self) -> int:
        return len(self._ends)

    def __iter__(self) -> Iterator[L]:
        return map(self._link, range(len(self)))

    def __contains__(self, key: tuple[str, str] | str) -> bool:
        return any(to == key for _, to in self._ends) if isinstance(key, str) else key in self._indices

    def __getitem__(self, key: tuple[str, str] | str | int) -> L:
        transmitters, owner = self._transmitters, self._owner
        if not self._ends and not isinstance(key, int):
            raise UnknownNameError(f"the {owner} is empty")
        if isinstance(key, str) and len(transmitters) == 1:
            key = transmitters[0], key
        if isinstance(key, str | slice) or (isinstance(key, tuple) and len(key) != 2):
            raise TypeError(f"name a link by both ends, as in {list(self._ends[0])}, or give its index")
        if not isinstance(key, tuple):
            return self._link(range(len(self))[key])
        if key in self._indices:
            return self._link(self._indices[key])
        if key[0] not in transmitters:
            raise unknown(owner, "transmitter", key[0], transmitters)
        raise unknown(owner, "receiver", key[1], (to for of, to in self._ends if of == key[0]))

    @cached_property
    def _indices(self) -> dict[tuple[str, str], int]:
        """A link that was measured twice is found at its first place."""
        return {ends: index for index, ends in reversed(list(enumerate(self._ends)))}

    @cached_property
    def _transmitters(self) -> list[str]:
        return list(dict.fromkeys(transmitter for transmitter, _ in self._ends))
