"""The tables on scenarios that set their depth: against Sionna RT, by stage, and as they are changed."""

import copy
import math
import random
import re
from pathlib import Path

from harness import HERE, Bench, Case, Scenario, Timing, header, in_office, load, row, sionna, with_receivers

NAMES = ["link", "campaign", "coverage", "building", "diffraction"]
SCENARIOS = [HERE / "scenarios" / f"{name}.toml" for name in NAMES]
FIGURES = ["paths", "best, ms", "median, ms", "MB"]
STAGES = ["reading", "preparing", "tracing", "synthesis", "metrics"]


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


def cluttered(scenario: Scenario, count: int) -> Scenario:
    """With triangles of about 30 cm at any slant, of wood and steel."""
    dice, surfaces = random.Random(2), list(scenario["surfaces"])
    for i in range(count):
        centre = in_office(dice, 0.3, 2.7)
        vertices = [[x + dice.uniform(-0.2, 0.2) for x in centre] for _ in range(3)]
        surfaces.append({"material": "steel" if i % 4 == 0 else "desk", "vertices": vertices})
    return {**scenario, "surfaces": surfaces}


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
            result = sionna(scenario)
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


def cutoffs(bench: Bench) -> None:
    header("link at 16 interactions", *FIGURES)
    link, levels = load("link"), [math.inf, 40.0, 30.0, 20.0]
    scenarios = [{**link, "solver": {**link["solver"], "max_interactions": 16, "cutoff_db": db}} for db in levels]
    once = Bench(bench.program, 1, bench.folder)
    timings = once.time(*(Case(bench.saved(it, f"case{at}")) for at, it in enumerate(scenarios)))
    for level, timing in zip(levels, timings, strict=True):
        row(f"`cutoff_db = {level:g}`", *figures(timing))
