#!/usr/bin/env python3
"""Time Sionna RT on a scenario of explicit, convex, single-layer surfaces.

    apt-get install libllvm19 && pip install sionna-rt     # LLVM 15 and older crash
    export DRJIT_LIBLLVM_PATH=$(dpkg -L libllvm19 | grep 'libLLVM-19.so$')
    sionna_peer.py SCENARIO.toml [--samples N] [--runs N] [--out DIR]

Prints JSON: the best time, after a run with few rays, for one solve at the band's centre plus the
frequency response over the band, and the number of paths with non-zero gain.
Import, scene loading and kernel compilation are left out, in Sionna's favour.
Sionna holds each path's gain constant across the band, so this is less work
than a dispersive response.
"""
import argparse
import json
import resource
import tempfile
import time
import tomllib
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import sionna.rt as rt

PATTERNS = {"isotropic": "iso", "short_dipole": "dipole", "half_wave_dipole": "hw_dipole"}


def build(scenario: dict[str, Any], frequency: float) -> Any:
    folder = Path(tempfile.mkdtemp())
    xml = ""
    for name, material in scenario["materials"].items():
        index: dict[tuple[float, ...], int] = {}
        faces: list[str] = []
        for surface in (s for s in scenario["surfaces"] if s["material"] == name):
            ring = [index.setdefault(tuple(v), len(index) + 1) for v in surface["vertices"]]
            faces += [f"f {ring[0]} {a} {b}" for a, b in pairwise(ring[1:])]
        (folder / f"{name}.obj").write_text("\n".join([f"v {x} {y} {z}" for x, y, z in index] + faces))
        xml += f"""<bsdf type="itu-radio-material" id="m-{name}"><string name="type" value="{material['itu']}"/>
          <float name="thickness" value="{material['thickness']}"/></bsdf>
          <shape type="obj" id="s-{name}"><string name="filename" value="{name}.obj"/>
          <boolean name="face_normals" value="true"/><ref id="m-{name}" name="bsdf"/></shape>"""
    (folder / "scene.xml").write_text(f'<scene version="2.1.0">{xml}</scene>')
    scene = rt.load_scene(str(folder / "scene.xml"))
    scene.frequency = frequency
    for key, kind, array in (("transmitters", rt.Transmitter, "tx_array"), ("receivers", rt.Receiver, "rx_array")):
        pattern = PATTERNS[scenario[key][0].get("antenna", "isotropic")]
        setattr(scene, array, rt.PlanarArray(num_rows=1, num_cols=1, pattern=pattern, polarization="V"))
        for node in scenario[key]:
            scene.add(kind(name=node["name"], position=node["position"]))
    return scene


def solve(scene: Any, solver: dict[str, Any], samples: int, room: int) -> Any:
    diffraction = solver.get("max_diffractions", 0) > 0
    return rt.PathSolver()(
        scene, max_depth=solver["max_interactions"], samples_per_src=samples, max_num_paths_per_src=room,
        refraction=solver.get("max_transmissions", 1) > 0, diffraction=diffraction, edge_diffraction=diffraction)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenario", type=Path)
    parser.add_argument("--samples", type=int, default=1_000_000, help="rays per transmitter (Sionna's default)")
    parser.add_argument("--room", type=int, default=4_000_000, help="candidate paths, beyond which it drops them")
    parser.add_argument("--runs", type=int, default=3, help="fewer once they have taken 20 s")
    parser.add_argument("--out", type=Path, help="write each response there, as RECEIVER.s2p")
    args = parser.parse_args()
    scenario = tomllib.loads(args.scenario.read_text())
    band = scenario["band"]
    frequencies = np.linspace(band["start"], band["stop"], band["points"])
    centre = float(frequencies.mean())
    scene = build(scenario, centre)
    warming = solve(scene, scenario["solver"], 10_000, args.room)
    warming.cfr(frequencies - centre, normalize_delays=False, out_type="numpy")
    del warming
    runs: list[tuple[float, float, float]] = []
    while len(runs) < args.runs and sum(seconds for seconds, _, _ in runs) < 20:
        start, cpu_start = time.perf_counter(), time.process_time()
        paths = solve(scene, scenario["solver"], args.samples, args.room)
        gains = np.abs(paths.a[0].numpy() + 1j * paths.a[1].numpy())
        solved = time.perf_counter()
        responses = paths.cfr(frequencies - centre, normalize_delays=False, out_type="numpy")
        runs.append((time.perf_counter() - start, solved - start, time.process_time() - cpu_start))
    for receiver, response in zip(scenario["receivers"], responses, strict=True) if args.out else ():
        values = zip(frequencies, response.ravel(), strict=True)
        lines = [f"{hertz} 0 0 {value.real} {value.imag} 0 0 0 0\n" for hertz, value in values]
        (args.out / f"{receiver['name']}.s2p").write_text("# Hz S RI R 50\n" + "".join(lines))
    times = zip(("seconds", "solve_seconds", "cpu_seconds"), min(runs), strict=True)
    sizes = {"paths": int((gains > 0).sum()), "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000}
    print(json.dumps({key: round(seconds, 4) for key, seconds in times} | sizes))


if __name__ == "__main__":
    main()
