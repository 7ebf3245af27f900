"""The table of rays a second, beside Mitsuba's on the CPU: the same random rays in the same surfaces."""

import os
import subprocess
import time
from typing import Any

import numpy as np

from harness import HERE, Bench, header, load, row

RAYS = 2_000_000


def by_mitsuba(polygons: list[list[list[float]]], rays: Any) -> tuple[float, Any]:
    """The best seconds on all cores, and each ray's distance."""
    import drjit
    import mitsuba

    mitsuba.set_variant("llvm_ad_mono")
    corners = np.array([ring[at] for ring in polygons for k in range(1, len(ring) - 1) for at in (0, k, k + 1)])
    mesh = mitsuba.Mesh("surfaces", len(corners), len(corners) // 3)
    arrays = mitsuba.traverse(mesh)
    arrays["vertex_positions"] = mitsuba.Float(corners.astype("f4").ravel())
    arrays["faces"] = mitsuba.UInt32(np.arange(len(corners), dtype="u4"))
    arrays.update()
    scene = mitsuba.load_dict({"type": "scene", "surfaces": mesh})
    origins, directions = (np.ascontiguousarray(part.T, "f4") for part in (rays[:, :3], rays[:, 3:]))
    bundle = mitsuba.Ray3f(mitsuba.Point3f(origins), mitsuba.Vector3f(directions))
    drjit.eval(bundle)
    seconds = []
    for _ in range(6):
        start = time.perf_counter()
        distances = scene.ray_intersect_preliminary(bundle, coherent=False).t
        drjit.eval(distances)
        drjit.sync_thread()
        seconds.append(time.perf_counter() - start)
    return min(seconds), distances.numpy()


def table(bench: Bench, peer: bool) -> None:
    header("scenario", f"million rays a second on {os.cpu_count()} threads", *["Mitsuba's", "rays that agree"] * peer)
    for name in ("link", "building"):
        polygons = [surface["vertices"] for surface in load(name)["surfaces"]]
        corners, dice = np.concatenate(polygons), np.random.default_rng(0)
        directions = dice.normal(size=(RAYS, 3))
        origins = dice.uniform(corners.min(axis=0), corners.max(axis=0), (RAYS, 3))
        rays = np.hstack([origins, directions / np.linalg.norm(directions, axis=1, keepdims=True)])
        rays.astype("<f8").tofile(bench.folder / "rays")
        (bench.folder / "polygons").write_text("".join(" ".join(map(str, np.ravel(it))) + "\n" for it in polygons))
        command = ["cargo", "bench", "-q", "-p", "feixe-raytrace", "--bench", "rays", "--", str(bench.folder)]
        cells = [f"{RAYS / 1e6 / float(subprocess.check_output(command, cwd=HERE)):.1f}"]
        if peer:
            seconds, distances = by_mitsuba(polygons, rays)
            agree = np.isclose(np.fromfile(bench.folder / "distances", "<f8"), distances, atol=1e-3)
            cells += [f"{RAYS / 1e6 / seconds:.1f}", f"{agree.mean():.3%}"]
        row(name, *cells)
