"""The tables on scenarios that have no [solver] table: what they cost, and how right they are beside Sionna RT."""

import statistics
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from harness import Bench, Case, Scenario, Timing, header, load, output, row, sionna, with_receivers

Link = dict[str, Any]
COSTS = ["paths", "CPU, s", "clock, s", "MB"]
ERRORS = ["power, dB", "delay spread, %", "links within 1 dB and 10%"]
MAP = ("--spacing", "0.28")
# Sionna's depth, rays and room for candidate paths, from the cheapest. The last takes most of 24 GB.
PEER_SETTINGS = [(12, 50_000, 4_000_000), (12, 2_000_000, 44_000_000)]


def without(scenario: Scenario, *keys: str) -> Scenario:
    return {key: value for key, value in scenario.items() if key not in keys}


def furnished(scenario: Scenario) -> Scenario:
    return {**scenario, "clutter": "furnished"}


def handing_over(scenario: Scenario, depth: int) -> Scenario:
    return {**scenario, "solver": {"max_interactions": depth, "remainder": True}}


def costs(timing: Timing) -> list[str]:
    return [f"{timing.paths:,}", f"{timing.cpu_s:.2f}", f"{timing.median_s:.2f}", f"{timing.megabytes:.0f}"]


def errors(links: Iterable[Link], converged: list[Link]) -> tuple[list[str], bool]:
    """The cells of ERRORS, as medians with the largest in brackets, and whether the median link is right."""

    def of(link: Link, right: Link) -> tuple[float, float]:
        spread, right_spread = ((it["profile"] or {}).get("rms_delay_spread_s") or 0.0 for it in (link, right))
        return abs((link["power_db"] or -300.0) - right["power_db"]), 100 * abs(spread / right_spread - 1)

    found = [of(link, right) for link, right in zip(links, converged, strict=True)]
    share = statistics.mean(power <= 1 and spread <= 10 for power, spread in found)
    cells = [f"{statistics.median(column):.2f} ({max(column):.1f})" for column in zip(*found, strict=True)]
    power, spread = (statistics.median(column) for column in zip(*found, strict=True))
    return [*cells, f"{share:.0%}"], power <= 1 and spread <= 10


def group(bench: Bench, scenarios: dict[str, Scenario]) -> None:
    """Each is timed in turns with the first."""
    timings = bench.time(*(Case(bench.saved(it, f"case{at}")) for at, it in enumerate(scenarios.values())))
    for name, timing in zip(scenarios, timings, strict=True):
        row(name, *costs(timing), f"{timing.cpu_s / timings[0].cpu_s:.1f}")


def cost_table(bench: Bench, floor: Path | None, release: Path | None) -> None:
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
    if release:
        cases = Case(bench.saved(load("campaign"), "fixed"), program=release), Case(bench.saved(campaign))
        before, now = Bench(bench.program, 4 * bench.runs, bench.folder).time(*cases)
        row("campaign at its fixed depth, by the other program", *costs(before), "1.0")
        row("campaign", *costs(now), f"{now.cpu_s / before.cpu_s:.1f}")
    once = Bench(bench.program, 0, bench.folder)
    for name, scenario in [("", campaign), (", furnished", furnished(campaign))]:
        [timing] = once.time(Case(bench.saved(scenario), MAP, command="map"))
        row(f"map of {len(timing.links):,} points{name}", *costs(timing), "")
    if floor:
        bare = without(tomllib.loads(floor.read_text()), "clutter", "solver", "measurements")
        deep = {**bare, "solver": {"max_interactions": 12}}
        group(once, {"floor": bare, "floor, furnished": furnished(bare), "floor, `max_interactions = 12`": deep})


def accuracy_table(bench: Bench, peer: bool) -> None:
    header("campaign", *COSTS, *ERRORS)
    campaign = without(load("campaign"), "solver")
    [converged] = Bench(bench.program, 0, bench.folder).time(Case(bench.saved(handing_over(campaign, 10))))
    scenarios = {
        "at its fixed depth": load("campaign"),
        "exact to 5 interactions, then rays": handing_over(campaign, 5),
        "by default": campaign,
    }
    for name, scenario in scenarios.items():
        [timing] = bench.time(Case(bench.saved(scenario)))
        row(name, *costs(timing), *errors(timing.links, converged.links)[0])
    for depth, rays, room in PEER_SETTINGS if peer else []:
        scenario = {**campaign, "solver": {"max_interactions": depth}}
        result = sionna(bench.saved(scenario), "--samples", rays, "--room", room, "--out", bench.folder)
        files = [bench.folder / f"{receiver['name']}.s2p" for receiver in campaign["receivers"]]
        cells, is_right = errors(output(bench.program, "analyze", *files, "--json")["sweeps"], converged.links)
        times = [f"{result[key]:.1f}" for key in ("cpu_seconds", "seconds")]
        row(f"Sionna RT, depth {depth}, {rays:,} rays", f"{result['paths']:,}", *times, result["megabytes"], *cells)
        if is_right:
            break
