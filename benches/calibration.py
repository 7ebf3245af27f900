#!/usr/bin/env python3
"""Measure what `feixe calibrate` costs and how often its ranges hold the truth, for docs/validation.md.

With scenarios, it prints each one's errors and its cost beside that of `feixe compare`. With none, it fits
synthetic campaigns whose truth is known. Needs Linux with GNU time.
"""

import argparse
import cmath
import json
import math
import random
import subprocess
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from harness import HERE, Bench, Scenario, header, row

GUESS = tomllib.loads((HERE / "scenarios/two-rooms.toml").read_text())
# The priors of docs/calibration.md, as standard deviations of the logarithm.
SPREADS = {"permittivity": 0.25, "conductivity": 0.8}
ASTRAY_M = 0.05
NOISE = 10 ** (-80 / 20)


def run(bench: Bench, *arguments: object) -> tuple[Any, list[float]]:
    """What the program prints as JSON, with its seconds, CPU seconds and megabytes."""
    command = ["/usr/bin/time", "--format=%e %U %S %M", bench.program, *arguments, "--json", "--quiet"]
    process = subprocess.run(list(map(str, command)), capture_output=True, check=True)
    wall, user, system, kilobytes = map(float, process.stderr.split()[-4:])
    return json.loads(process.stdout), [wall, user + system, kilobytes / 1e3]


def error(figures: dict[str, float | None]) -> str:
    spread = figures["delay_spread_error"]
    return f"{figures['power_rmse_db']:.2f} dB" + ("" if spread is None else f", {spread:.0%}")


def costs(bench: Bench, scenarios: list[Path], leave_out: str) -> None:
    header("scenario", "as given", "unseen", "baseline, unseen", "kept", "s", "CPU s", "times compare's", "MB")
    for scenario in scenarios:
        _, once = run(bench, "compare", scenario)
        fit, cost = run(bench, "calibrate", scenario, "--out", bench.folder / "fit.toml", "--leave-out", leave_out)
        errors = [error(fit["errors"][model]) for model in ("before", "cross_validated", "baseline_cross_validated")]
        kept = ", ".join(rung["step"] for rung in fit["ladder"][1:] if rung["kept"]) or "nothing"
        row(scenario.parent.name, *errors, kept, *(f"{x:.1f}" for x in (*cost[:2], cost[1] / once[1])), round(cost[2]))


def drawn(dice: random.Random, guess: Scenario) -> Scenario:
    """A truth as far from the guess as the priors say, with every antenna astray."""

    def material(values: dict[str, float]) -> dict[str, float]:
        return values | {key: values[key] * math.exp(dice.gauss(0, spread)) for key, spread in SPREADS.items()}

    def astray(antenna: dict[str, Any]) -> dict[str, Any]:
        return antenna | {"position": [x + dice.uniform(-ASTRAY_M, ASTRAY_M) for x in antenna["position"]]}

    truth = guess | {end: [astray(antenna) for antenna in guess[end]] for end in ("transmitters", "receivers")}
    truth["materials"] = {name: material(values) for name, values in guess["materials"].items()}
    truth["clutter"] = min(max(dice.gauss(guess["clutter"], 0.15), 0.0), 0.6) if guess["clutter"] else 0.0
    truth["system"] = {"gain_db": dice.uniform(-6, 6), "delay": dice.uniform(0, 20e-9)}
    return truth | {"scattering": {"seed": dice.randrange(1, 10**6)}}


def measure(bench: Bench, dice: random.Random, truth: Scenario) -> Iterator[dict[str, str]]:
    """Writes a noisy sweep of each link, and yields the measurements."""
    links = run(bench, "simulate", bench.saved(truth, "truth"), "--out", bench.folder)[0]["links"]
    for transmitter, receiver in ((link["transmitter"], link["receiver"]) for link in links):
        file, rows = bench.folder / f"{transmitter}_{receiver}.s2p", ["# Hz S RI R 50"]
        for cells in (line.split() for line in file.read_text().splitlines() if line[0] not in "!#"):
            noise = cmath.rect(NOISE * math.sqrt(dice.expovariate(1)), dice.uniform(0, math.tau))
            h = complex(float(cells[3]), float(cells[4])) + noise
            rows.append(f"{cells[0]} 0 0 {h.real} {h.imag} {h.real} {h.imag} 0 0")
        file.write_text("\n".join(rows) + "\n")
        yield {"transmitter": transmitter, "receiver": receiver, "file": file.name}


def ranges_away(parameter: dict[str, Any], truth: Scenario) -> float:
    """How many of its ranges a fitted value is from the truth, on the scale on which it is fitted."""
    quantity = parameter["quantity"]
    of_system = {"gain": truth["system"]["gain_db"], "delay": truth["system"]["delay"], "clutter": truth["clutter"]}
    true = of_system[quantity] if quantity in of_system else truth["materials"][parameter["material"]][quantity]
    numbers = [true, parameter["value"], parameter["low"], parameter["high"]]
    true, value, low, high = numbers if quantity in of_system else map(math.log, numbers)
    return float(abs(true - value) / max(high - value, value - low, 1e-30))


def coverage(bench: Bench, draws: int) -> None:
    header("building", "parameters", "cases", "within one range", "within two")
    for name, guess in [("furnished", GUESS), ("empty", GUESS | {"clutter": 0.0})]:
        groups: dict[str, list[float]] = {"all": []}
        for dice in map(random.Random, range(draws)):
            truth = drawn(dice, guess)
            scenario = bench.saved(guess | {"measurements": list(measure(bench, dice, truth))}, "guess")
            fit, _ = run(bench, "calibrate", scenario, "--out", bench.folder / "fit.toml", "--leave-out", "nothing")
            # An empty building's clutter is right by construction, and would flatter the ranges.
            free = [it for it in fit["parameters"] if it["status"] != "fixed"]
            for parameter in (it for it in free if it["quantity"] != "clutter" or guess["clutter"]):
                for group in ("all", parameter["quantity"], parameter["status"]):
                    groups.setdefault(group, []).append(ranges_away(parameter, truth))
        for group, away in groups.items():
            row(name, group, len(away), *(f"{sum(x <= ranges for x in away) / len(away):.0%}" for ranges in (1, 2)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", type=Path)
    parser.add_argument("--program", type=Path, default=HERE.parent / "target/release/feixe")
    parser.add_argument("--draws", type=int, default=50)
    parser.add_argument("--leave-out", default="receiver")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.program, 0, Path(folder))
        if options.scenarios:
            costs(bench, options.scenarios, options.leave_out)
        else:
            coverage(bench, options.draws)


if __name__ == "__main__":
    main()
