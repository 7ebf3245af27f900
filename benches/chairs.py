#!/usr/bin/env python3
"""Time a room with a table and six curved chairs as their mesh is refined, for docs/importing.md."""

import math
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from harness import HERE, Bench, Case, header, row

Shape = Callable[[float, float], tuple[float, float, float]]
ROOM = {
    "rooms": [{"size": [7, 5, 3]}],
    "meshes": [{"file": "chairs.obj", "material": "chipboard_panel"}],
    "transmitters": [{"name": "tx", "position": [1, 1.1, 1.6]}],
    "receivers": [{"name": "r1", "position": [6, 3.9, 1.2]}],
}


def leg(x: float, y: float) -> Shape:
    return lambda u, v: (x + 0.015 * math.cos(math.tau * u), y + 0.015 * math.sin(math.tau * u), 0.45 * v)


def chair(x: float, y: float, facing: int, n: int) -> Iterator[tuple[Shape, int, int]]:
    """The back, the seat and the legs, each with its rows and columns."""

    def back(u: float, v: float) -> tuple[float, float, float]:
        return x + 0.24 * math.sin(2 * u - 1), y + facing * (0.24 * math.cos(2 * u - 1) + 0.06 * v * v), 0.47 + 0.45 * v

    def seat(u: float, v: float) -> tuple[float, float, float]:
        return x + 0.44 * (u - 0.5), y + 0.44 * (v - 0.5), 0.45 + 0.1 * ((u - 0.5) ** 2 + (v - 0.5) ** 2)

    yield from [(back, n, n), (seat, n, n)]
    around = max(3, min(64, round(math.sqrt(n * n // 4 * 4))))
    for dx in (-0.19, 0.19):
        for dy in (-0.19, 0.19):
            yield leg(x + dx, y + dy), around, max(1, n * n // 4 // around)


def write(path: Path, triangles: int) -> int:
    """Writes about so many triangles, and returns how many."""
    n = max(2, round(math.sqrt(triangles / 36)))
    parts = [part for at in range(6) for part in chair(2.5 + at % 3, (1.6, 3.4)[at // 3], (-1, 1)[at // 3], n)]
    parts.append((lambda u, v: (2 + 3 * u, 2 + v, 0.75), 1, 1))
    vertices: list[str] = []
    faces: list[str] = []
    for shape, rows, columns in parts:
        first = len(vertices) + 1
        grid = (shape(i / rows, j / columns) for i in range(rows + 1) for j in range(columns + 1))
        vertices += [f"v {x:.5f} {y:.5f} {z:.5f}\n" for x, y, z in grid]
        for p in (first + i * (columns + 1) + j for i in range(rows) for j in range(columns)):
            faces += [f"f {p} {p + columns + 1} {p + columns + 2}\n", f"f {p} {p + columns + 2} {p + 1}\n"]
    path.write_text("".join(vertices + faces))
    return len(faces)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(sys.argv[1]) if sys.argv[1:] else HERE.parent / "target/release/feixe", 3, Path(folder))
        header("triangles", "CPU, s", "MB", "power, dB", "delay spread, ns")
        for about in (1_000, 10_000, 100_000):
            triangles = write(bench.folder / "chairs.obj", about)
            [timing] = bench.time(Case(bench.saved(ROOM)))
            [link] = timing.links
            figures = [timing.cpu_s, link["power_db"], link["profile"]["rms_delay_spread_s"] * 1e9]
            seconds, power, spread = (f"{figure:.2f}" for figure in figures)
            row(triangles, seconds, round(timing.megabytes), power, spread)


if __name__ == "__main__":
    main()
