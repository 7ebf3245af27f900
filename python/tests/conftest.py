"""What the tests share. Each runs in an empty folder that holds `room.toml`."""

import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import feixe

ROOM = """
band = { points = 201 }
solver = { max_interactions = 3 }
rooms = [{ name = "lab", size = [6, 4, 2.8], walls = "masonry" }]
transmitters = [{ name = "tx", position = [1.3, 1.2, 1.4] }]
receivers = [{ name = "r1", position = [2.7, 2.1, 1.1] }, { name = "r2", position = [5.2, 3.3, 1.1] }]

[materials.masonry]
itu = "brick"
thickness = 0.2 # as built
"""


@pytest.fixture(autouse=True)
def folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Path:
    monkeypatch.chdir(tmp_path)
    Path("room.toml").write_text(ROOM)
    return tmp_path


@pytest.fixture
def room() -> feixe.Scenario:
    return feixe.load("room.toml")


@pytest.fixture
def measured(room: feixe.Scenario) -> feixe.Scenario:
    """The room with synthetic sweeps in memory, which are 4 dB stronger than it predicts."""
    dice = np.random.default_rng(1)
    for link in feixe.simulate(room.changed("system.gain_db", 4)):
        noise = 1e-5 * (dice.normal(size=201) + 1j * dice.normal(size=201))
        room = room.measured((link.frequencies_hz, link.response + noise), receiver=link.receiver)
    return room


@pytest.fixture
def slow(room: feixe.Scenario) -> feixe.Scenario:
    """A scenario that takes many seconds."""
    route = {"name": "r", "route": [[2, 2, 1], [5, 3, 1]], "count": 5000}
    return room.changed({"receivers": [route], "solver.max_interactions": 12})


@pytest.fixture
def program() -> Callable[..., Any]:
    """Runs the installed `feixe` command, and gives its JSON or else its errors."""

    def run(*words: str) -> Any:
        done = subprocess.run([Path(sys.executable).with_name("feixe"), *words, "-q"], capture_output=True, text=True)
        if done.returncode or "--json" not in words:
            return done.returncode, done.stderr.strip()
        return {key: value for key, value in json.loads(done.stdout).items() if key != "version"}

    return run
