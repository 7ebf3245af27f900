"""Times `feixe` as a whole process, and prints Markdown tables. Needs Linux with GNU time."""

import json
import os
import random
import resource
import statistics
import subprocess
import sys
import time
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent

Scenario = dict[str, Any]


@dataclass
class Case:
    scenario: Path
    flags: tuple[str, ...] = ()
    simd: str = ""
    command: str = "simulate"
    program: Path | None = None


@dataclass
class Timing:
    best_s: float
    median_s: float
    cpu_s: float
    megabytes: float
    paths: int
    links: list[dict[str, Any]]


@dataclass
class Bench:
    program: Path
    runs: int
    folder: Path

    def run(self, case: Case, *wrapper: str) -> tuple[float, str]:
        """The seconds that the process takes, and what it prints on standard error."""
        program = case.program or self.program
        command = [*wrapper, str(program), case.command, str(case.scenario), "--json", "--quiet", *case.flags]
        environment = {**os.environ, "FEIXE_SIMD": case.simd}
        with (self.folder / "output.json").open("w") as stdout:
            start = time.perf_counter()
            process = subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, env=environment, check=True)
            return time.perf_counter() - start, process.stderr.decode()

    def time(self, *cases: Case) -> list[Timing]:
        """Several runs of each after a first, which counts only if there is no other.

        The cases take turns, so that a drift of the machine hits all alike.
        """

        def timed(case: Case, *wrapper: str) -> tuple[float, float, str]:
            before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            seconds, said = self.run(case, *wrapper)
            return seconds, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, said

        def first(case: Case) -> Timing:
            # A child of this process would inherit its peak memory.
            seconds, cpu_s, said = timed(case, "/usr/bin/time", "--format=%M")
            result = json.loads((self.folder / "output.json").read_text())
            links = result["maps"][0]["points"] if case.command == "map" else result["links"]
            paths = sum(link["paths"] for link in links)
            return Timing(seconds, seconds, cpu_s, int(said.split()[-1]) / 1e3, paths, links)

        timings = [first(case) for case in cases]
        rounds = [[timed(case) for case in cases] for _ in range(self.runs)]
        for timing, runs in zip(timings, zip(*rounds, strict=True), strict=False):
            clock, cpu, _ = zip(*runs, strict=True)
            timing.best_s, timing.median_s, timing.cpu_s = min(clock), statistics.median(clock), statistics.median(cpu)
        return timings

    def saved(self, scenario: Scenario, name: str = "variant") -> Path:
        path = self.folder / f"{name}.toml"
        path.write_text("".join(f"{key} = {inline(value)}\n" for key, value in scenario.items()))
        return path


def inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {inline(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(inline, value)) + "]"
    return json.dumps(value) if isinstance(value, str | bool) else repr(value)


def load(name: str) -> Scenario:
    return tomllib.loads((HERE / "scenarios" / f"{name}.toml").read_text())


def in_office(dice: random.Random, low: float, high: float) -> list[float]:
    return [dice.uniform(0.3, 19.7), dice.uniform(0.3, 11.7), dice.uniform(low, high)]


def with_receivers(scenario: Scenario, count: int) -> Scenario:
    dice, first = random.Random(1), scenario["receivers"][0]
    receivers = [{**first, "name": f"r{i}", "position": in_office(dice, 1.0, 1.7)} for i in range(count)]
    return {**scenario, "receivers": receivers}


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def output(*command: object) -> Any:
    """The JSON that a command prints."""
    text = subprocess.run([str(word) for word in command], capture_output=True, check=True, text=True).stdout
    return json.loads(text[text.index("{") :])


def sionna(scenario: Path, *flags: object) -> Any:
    return output(sys.executable, HERE / "sionna_peer.py", scenario, *flags)
