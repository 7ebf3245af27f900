"""Exceptions, warnings and notes."""

import difflib
import inspect
import logging
import warnings
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any


class Error(Exception):
    """Bad input. The message is the program's: the place, the cause and the remedy."""

    __module__ = "feixe"


class ScenarioError(Error, ValueError):
    """A scenario has mistakes. The message lists all of them, each with its line."""

    __module__ = "feixe"


class SweepError(Error, ValueError):
    """A sweep cannot be used. If the job went on with the others, `result` holds what they gave."""

    __module__ = "feixe"
    result: Any = None


class UnknownNameError(Error, KeyError):
    """No antenna, link or metric has this name."""

    __module__ = "feixe"
    # A KeyError would put its message in quotes.
    __str__ = Exception.__str__


class WriteError(Error, OSError):
    """A file was not written, and what was there is unchanged."""

    __module__ = "feixe"


class FeixeWarning(UserWarning):
    """Something may spoil the results. `kind` is a fixed name for it, such as `low_snr`."""

    __module__ = "feixe"
    kind: str = ""


def tell(notes: Iterable[str]) -> None:
    """Log what needs no action."""
    for note in notes:
        logging.getLogger("feixe").info("%s", note)


def warn(message: str, kind: str) -> None:
    """Warn at the user's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warning = FeixeWarning(message)
    warning.kind = kind
    warnings.warn(warning, stacklevel=level)


def warn_of(found: Iterable[Mapping[str, str]]) -> None:
    """Issue the warnings that a result's JSON holds."""
    for warning in found:
        warn(f"{warning['file']}: {warning['message']}", warning["kind"])


def raise_failures(failures: list[dict[str, str]], result: object) -> None:
    """Raise if a job could not use some of its sweeps."""
    if failures:
        remark = ["The others' results are this error's `result`."] if result else []
        error = SweepError("\n".join([failure["message"] for failure in failures] + remark))
        error.result = result or None
        raise error


def unknown(owner: str, kind: str, name: str, known: Iterable[str]) -> UnknownNameError:
    """The error for a name that is not among those known."""
    names = dict.fromkeys(known)
    nearest = difflib.get_close_matches(str(name), names, n=1)
    some = ", ".join(f"`{name}`" for name in islice(names, 5))
    remedy = f"did you mean `{nearest[0]}`?" if nearest else f"name one such as {some}"
    return UnknownNameError(f"the {owner} has no {kind} `{name}`; {remedy}")
