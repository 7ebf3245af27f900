#!/usr/bin/env python3
"""Time `feixe simulate SCENARIO --json` as a whole process, and print the tables of docs/performance.md.

Build with `cargo build --release` first. With --peer, the Python that runs this needs Sionna RT;
see sionna_peer.py. Needs Linux with GNU time.
"""

import argparse
import copy
import json
import math
import os
import random
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
NAMES = ["link", "campaign", "coverage", "building", "diffraction"]
FIGURES = ["paths", "best, ms", "median, ms", "MB"]
STAGES = ["reading", "preparing", "tracing", "synthesis", "metrics"]

Scenario = dict[str, Any]


@dataclass
class Case:
    scenario: Path
    flags: tuple[str, ...] = ()
    simd: str = ""
    command: str = "simulate"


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
        command = [*wrapper, str(self.program), case.command, str(case.scenario), "--json", "--quiet", *case.flags]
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


def turned(scenario: Scenario) -> Scenario:
    """Turned by 31 degrees about z and then by 17 about x."""

    def turn(point: list[float]) -> list[float]:
        x, y, z = point
        a, b = math.radians(31), math.radians(17)
        x, y = x * math.cos(a) - y * math.sin(a), x * math.sin(a) + y * math.cos(a)
        return [round(c, 9) for c in (x, y * math.cos(b) - z * math.sin(b), y * math.sin(b) + z * math.cos(b))]

    scenario = copy.deepcopy(scenario)
    for surface in scenario["surfaces"]:
        surface["vertices"] = [turn(vertex) for vertex in surface["vertices"]]
    for antenna in scenario["transmitters"] + scenario["receivers"]:
        antenna.update(position=turn(antenna["position"]), axis=turn([0, 0, 1]))
    return scenario


def in_office(dice: random.Random, low: float, high: float) -> list[float]:
    return [dice.uniform(0.3, 19.7), dice.uniform(0.3, 11.7), dice.uniform(low, high)]


def with_receivers(scenario: Scenario, count: int) -> Scenario:
    dice, first = random.Random(1), scenario["receivers"][0]
    receivers = [{**first, "name": f"r{i}", "position": in_office(dice, 1.0, 1.7)} for i in range(count)]
    return {**scenario, "receivers": receivers}


def cluttered(scenario: Scenario, count: int) -> Scenario:
    """With triangles of about 30 cm at any slant, of wood and steel."""
    dice, surfaces = random.Random(2), list(scenario["surfaces"])
    for i in range(count):
        centre = in_office(dice, 0.3, 2.7)
        vertices = [[x + dice.uniform(-0.2, 0.2) for x in centre] for _ in range(3)]
        surfaces.append({"material": "steel" if i % 4 == 0 else "desk", "vertices": vertices})
    return {**scenario, "surfaces": surfaces}


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def figures(timing: Timing) -> list[str]:
    times = [f"{seconds * 1e3:,.0f}" for seconds in (timing.best_s, timing.median_s)]
    return [f"{timing.paths:,}", *times, f"{timing.megabytes:.0f}"]


def ratios(best: float, median: float, digits: int) -> str:
    return f"{best:,.{digits}f} ({median:,.{digits}f})"


def against_peer(bench: Bench, scenarios: list[Path], peer: bool) -> None:
    header("scenario", *FIGURES, *(["Sionna's paths", "Sionna's best, s", "times faster"] if peer else []))
    for scenario in scenarios:
        [ours], theirs = bench.time(Case(scenario)), []
        if peer:
            command = [sys.executable, str(HERE / "sionna_peer.py"), str(scenario)]
            result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout.splitlines()[-1])
            gain = ratios(result["seconds"] / ours.best_s, result["seconds"] / ours.median_s, 0)
            theirs = [f"{result['paths']:,}", f"{result['seconds']:.1f}", gain]
        row(scenario.stem, *figures(ours), *theirs)


def scaling(bench: Bench) -> None:
    header("change", *FIGURES, "relative time")

    def report(label: str, base: Scenario, changed: Scenario, *flags: str, simd: str = "") -> None:
        before, after = bench.time(Case(bench.saved(base, "base")), Case(bench.saved(changed), flags, simd))
        row(label, *figures(after), ratios(after.best_s / before.best_s, after.median_s / before.median_s, 2))

    link, campaign = load("link"), load("campaign")
    report("campaign, one thread", campaign, campaign, "--threads", "1")
    report("campaign, AVX2", campaign, campaign, simd="avx2")
    report("campaign, no SIMD", campaign, campaign, simd="portable")
    for name in NAMES:
        report(f"{name}, turned", load(name), turned(load(name)))
    report("campaign, 1,000 receivers", campaign, with_receivers(campaign, 1000))
    report("campaign, 16,001 frequencies", campaign, {**campaign, "band": {**campaign["band"], "points": 16001}})
    report("campaign in the ten times larger building", campaign, load("building"))
    report("coverage, 10,000 receivers", load("coverage"), with_receivers(load("coverage"), 10_000))
    report("link, 2,000 askew faces more", link, cluttered(link, 2000))
    for depth in (6, 9):
        solver = {**link["solver"], "max_diffractions": 1, "max_interactions": depth}
        report(f"link, {depth} interactions with one diffraction", link, {**link, "solver": solver})


def stages(bench: Bench, scenarios: list[Path]) -> None:
    """The best milliseconds on one thread, where the stages add up. Tracing is given without what runs inside it."""
    header("scenario", *STAGES)
    for scenario in scenarios:
        case = Case(scenario, ("--threads", "1", "--timings"))
        runs = [dict(re.findall(r"(\w+) +([\d.]+)", bench.run(case)[1])) for _ in range(bench.runs)]
        ms = {stage: min(float(run[stage]) for run in runs) for stage in STAGES}
        ms["tracing"] -= ms["synthesis"] + ms["metrics"]
        row(scenario.stem, *(f"{value:.1f}" for value in ms.values()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("more", nargs="*", type=Path, help="further scenarios for the first table")
    parser.add_argument("--program", type=Path, default=HERE.parent / "target/release/feixe")
    parser.add_argument("--runs", type=int, default=21)
    parser.add_argument("--peer", action="store_true", help="time Sionna RT too, which takes about 15 minutes")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.program, arguments.runs, Path(folder))
        scenarios = [HERE / "scenarios" / f"{name}.toml" for name in NAMES] + arguments.more
        against_peer(bench, scenarios, arguments.peer)
        stages(bench, scenarios)
        scaling(bench)


if __name__ == "__main__":
    main()
