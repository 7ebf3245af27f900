#!/usr/bin/env python3
"""Time an 8 by 8 array that is traced once, against its 64 links, and give its error against them.

The room is that of scenarios/link.toml. Build with `cargo build --release` first. Needs Linux or macOS.
"""

import argparse
import json
import math
import re
import resource
import statistics
import subprocess
import tempfile
from pathlib import Path

ARRAY = "array = [{ count = 8, step = [0.08, 0, 0] }, { count = 8, step = [0, 0.08, 0] }]"
SOLVERS = {"every order": "", "6 interactions": "max_interactions = 6\nmax_diffractions = 0"}


def scenario(solver: str, end: str, *, each: bool) -> str:
    """The office with the array at one end."""
    text = (Path(__file__).parent / "scenarios" / "link.toml").read_text()
    text = re.sub(r"\[solver\][^\[]*", f"[solver]\n{solver}\ntrace_each_element = {json.dumps(each)}\n", text)
    return text.replace(f"[[{end}s]]", f"[[{end}s]]\n{ARRAY}")


def simulate(program: str, file: Path, *flags: str) -> tuple[float, str]:
    """The processor time of one run, and what it prints."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [program, "simulate", str(file), "--threads", "1", *flags]
    printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, printed


def response(file: str) -> list[complex]:
    """S21 of a Touchstone file that `simulate` wrote."""
    rows = (line.split() for line in Path(file).read_text().splitlines() if line[:1] not in "!#")
    return [complex(float(row[3]), float(row[4])) for row in rows]


def main() -> None:
    """Print one line for each solver and end."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", default="target/release/feixe")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    print("solver, array at: CPU seconds once | each element | 64 runs of one link; H(f), worst power, capacity")
    for (name, solver), end in ((solver, end) for solver in SOLVERS.items() for end in ("receiver", "transmitter")):
        with tempfile.TemporaryDirectory() as folder:
            seconds, results = [], []
            for each in (False, True):
                file = Path(folder, f"{each}.toml")
                file.write_text(scenario(solver, end, each=each))
                seconds.append(statistics.median(simulate(arguments.bin, file)[0] for _ in range(arguments.runs)))
                results.append(json.loads(simulate(arguments.bin, file, "--json", "--out", f"{folder}/{each}")[1]))
            links = list(zip(results[0]["links"], results[1]["links"], strict=True))
            alone = statistics.mean(simulate(arguments.bin, file, f"--{end}", it[end])[0] for it, _ in links[::9])
            values = [pair for a, b in links for pair in zip(response(a["file"]), response(b["file"]), strict=True)]
        error_db = 10 * math.log10(sum(abs(a - b) ** 2 for a, b in values) / sum(abs(b) ** 2 for _, b in values))
        power_db = max(abs(a["power_db"] - b["power_db"]) for a, b in links)
        once, exact = (result["arrays"][0]["mimo"]["capacity_bit_s_hz"] for result in results)
        print(
            f"{name}, {end}: {seconds[0]:.2f} | {seconds[1]:.2f} | {64 * alone:.2f}; "
            f"{error_db:.1f} dB, {power_db:.2f} dB, {once / exact - 1:+.1%}"
        )


if __name__ == "__main__":
    main()
