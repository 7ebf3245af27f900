#!/usr/bin/env python3
"""Time scenarios that have no [solver] table, and print the tables on the defaults in docs/performance.md.

Build with `cargo build --release` first. With --peer, the Python that runs this needs Sionna RT; see sionna_peer.py.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from speed import HERE, Bench, Case, Scenario, Timing, header, load, row, with_receivers

Link = dict[str, Any]
COSTS = ["paths", "CPU, s", "clock, s", "MB"]
ERRORS = ["power, dB", "delay spread, %", "links within 1 dB and 10%"]
MAP = ("--spacing", "0.28")
# Sionna's depth and rays, from the cheapest.
PEER_SETTINGS = [(6, 30_000), (9, 30_000), (6, 300_000), (9, 300_000), (12, 1_000_000)]


def without(scenario: Scenario, *keys: str) -> Scenario:
    return {key: value for key, value in scenario.items() if key not in keys}


def furnished(scenario: Scenario) -> Scenario:
    return {**scenario, "clutter": "furnished"}


def handing_over(scenario: Scenario, depth: int) -> Scenario:
    return {**scenario, "solver": {"max_interactions": depth, "remainder": True}}


def costs(timing: Timing) -> list[str]:
    return [f"{timing.paths:,}", f"{timing.cpu_s:.2f}", f"{timing.best_s:.2f}", f"{timing.megabytes:.0f}"]


def errors(links: Iterable[Link], converged: list[Link]) -> tuple[list[str], float]:
    """The cells of ERRORS, as medians with the largest in brackets, and the share of the links that are right."""

    def of(link: Link, right: Link) -> tuple[float, float]:
        spread, right_spread = ((it["profile"] or {}).get("rms_delay_spread_s") or 0.0 for it in (link, right))
        return abs((link["power_db"] or -300.0) - right["power_db"]), 100 * abs(spread / right_spread - 1)

    found = [of(link, right) for link, right in zip(links, converged, strict=True)]
    share = statistics.mean(power <= 1 and spread <= 10 for power, spread in found)
    cells = [f"{statistics.median(column):.2f} ({max(column):.1f})" for column in zip(*found, strict=True)]
    return [*cells, f"{share:.0%}"], share


def group(bench: Bench, scenarios: dict[str, Scenario]) -> None:
    """Each is timed in turns with the first."""
    timings = bench.time(*(Case(bench.saved(it, f"case{at}")) for at, it in enumerate(scenarios.values())))
    for name, timing in zip(scenarios, timings, strict=True):
        row(name, *costs(timing), f"{timing.cpu_s / timings[0].cpu_s:.1f}")


def cost_table(bench: Bench, floor: Path | None) -> None:
    header("scenario", *COSTS, "relative CPU")
    link, campaign, building = (without(load(name), "solver") for name in ("link", "campaign", "building"))
    scenarios = {
        "campaign at its fixed depth": load("campaign"),
        "link": link,
        "campaign": campaign,
        "campaign, furnished": furnished(campaign),
        "campaign, 1,000 receivers": with_receivers(campaign, 1000),
        "campaign, 16,001 frequencies": {**campaign, "band": {**campaign["band"], "points": 16001}},
        "building": building,
        "building, furnished": furnished(building),
    }
    group(bench, scenarios)
    once = Bench(bench.program, 0, bench.folder)
    for name, scenario in [("", campaign), (", furnished", furnished(campaign))]:
        [timing] = once.time(Case(bench.saved(scenario), MAP, command="map"))
        row(f"map of {len(timing.links):,} points{name}", *costs(timing), "")
    if floor:
        bare = without(tomllib.loads(floor.read_text()), "clutter", "solver", "measurements")
        deep = {**bare, "solver": {"max_interactions": 12}}
        group(once, {"floor": bare, "floor, furnished": furnished(bare), "floor, `max_interactions = 12`": deep})


def accuracy_table(bench: Bench, peer: bool) -> None:
    header("campaign", "CPU, s", "clock, s", *ERRORS)
    campaign = without(load("campaign"), "solver")
    [converged] = Bench(bench.program, 0, bench.folder).time(Case(bench.saved(handing_over(campaign, 10))))
    scenarios = {
        "at its fixed depth": load("campaign"),
        "exact to 5 interactions, then rays": handing_over(campaign, 5),
        "by default": campaign,
    }
    for name, scenario in scenarios.items():
        [timing] = bench.time(Case(bench.saved(scenario)))
        row(name, *costs(timing)[1:3], *errors(timing.links, converged.links)[0])
    for depth, rays in PEER_SETTINGS if peer else []:
        scenario = {**campaign, "solver": {"max_interactions": depth, "max_diffractions": 1}}
        flags = ["--samples", str(rays), "--runs", "1", "--out", str(bench.folder)]
        result = output(sys.executable, HERE / "sionna_peer.py", bench.saved(scenario), *flags)
        files = [bench.folder / f"{receiver['name']}.s2p" for receiver in campaign["receivers"]]
        cells, share = errors(output(bench.program, "analyze", *files, "--json")["sweeps"], converged.links)
        times = [f"{result[key]:.1f}" for key in ("cpu_seconds", "seconds")]
        row(f"Sionna RT, depth {depth}, {rays:,} rays", *times, *cells)
        if share >= 0.9:
            break


def output(*command: object) -> Any:
    text = subprocess.run([str(word) for word in command], capture_output=True, check=True, text=True).stdout
    return json.loads(text[text.index("{") :])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("floor", nargs="?", type=Path, help="a real floor of [[surfaces]], timed at depth 12 too")
    parser.add_argument("--program", type=Path, default=HERE.parent / "target/release/feixe")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--peer", action="store_true", help="raise Sionna RT's settings until nine links in ten agree")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.program, arguments.runs, Path(folder))
        cost_table(bench, arguments.floor)
        accuracy_table(bench, arguments.peer)


if __name__ == "__main__":
    main()
