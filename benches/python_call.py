#!/usr/bin/env python3
"""Time the Python call against the program, for docs/performance.md.

Run it with the Python into which a release wheel is installed, and name a release build of the program.
"""

import argparse
import resource
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import feixe

HERE = Path(__file__).resolve().parent


def processor_s() -> float:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def timed(work: Callable[[], object]) -> tuple[float, float]:
    """Milliseconds on the clock and of the processors."""
    clock_s, used_s = time.perf_counter(), processor_s()
    work()
    return (time.perf_counter() - clock_s) * 1e3, (processor_s() - used_s) * 1e3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=HERE.parent / "target/release/feixe")
    parser.add_argument("--scenario", type=Path, default=HERE / "scenarios/campaign.toml")
    parser.add_argument("--runs", type=int, default=41)
    arguments = parser.parse_args()
    command = [arguments.program, "simulate", arguments.scenario, "--json", "--quiet"]
    traced = feixe.load(arguments.scenario)
    material = next(iter(traced.to_dict()["materials"]))

    def results(scenario: feixe.Scenario) -> object:
        return [(link.response, link.power_db) for link in feixe.simulate(scenario)]

    cases: dict[str, Callable[[], object]] = {
        "the program": lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True),
        "Python": lambda: results(feixe.load(arguments.scenario)),
        "Python, after a change of material": lambda: results(traced.changed(f"materials.{material}.thickness", 0.05)),
    }
    # The cases take turns, so that a drift of the machine hits all alike.
    rounds = [[timed(work) for work in cases.values()] for _ in range(arguments.runs + 1)][1:]
    print("| | best, ms | median, ms | median of the processors, ms |\n| --- | --- | --- | --- |")
    for name, runs in zip(cases, zip(*rounds, strict=True), strict=True):
        clock, used = zip(*runs, strict=True)
        print(f"| {name} | {min(clock):.0f} | {statistics.median(clock):.0f} | {statistics.median(used):.0f} |")


if __name__ == "__main__":
    main()
