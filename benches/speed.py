#!/usr/bin/env python3
"""Print the tables of docs/performance.md.

Build with `cargo build --release` first. Needs Linux with GNU time, and NumPy. With --peer, the Python that runs this
needs Sionna RT; see sionna_peer.py.
"""

import argparse
import tempfile
from pathlib import Path

import defaults
import fixed_depth
import rays
from harness import HERE, Bench


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tables", nargs="*", help="of defaults, accuracy, fixed, stages, scaling, cutoff and rays")
    parser.add_argument("--program", type=Path, default=HERE.parent / "target/release/feixe")
    parser.add_argument("--against", type=Path, help="another build, whose fixed depth the defaults are set against")
    parser.add_argument("--floor", type=Path, help="a real floor of [[surfaces]], for the defaults and at depth 12")
    parser.add_argument("--plan", type=Path, action="append", default=[], help="one more scenario of fixed depth")
    parser.add_argument("--runs", type=int, default=21, help="for a fixed depth; the defaults get a seventh of them")
    parser.add_argument("--peer", action="store_true", help="race Sionna RT and Mitsuba: 10 minutes and 20 GB more")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench, few = (Bench(arguments.program, runs, Path(folder)) for runs in (arguments.runs, arguments.runs // 7))
        scenarios = fixed_depth.SCENARIOS + arguments.plan
        tables = {
            "defaults": lambda: defaults.cost_table(few, arguments.floor, arguments.against),
            "accuracy": lambda: defaults.accuracy_table(few, arguments.peer),
            "fixed": lambda: fixed_depth.against_peer(bench, scenarios, arguments.peer),
            "stages": lambda: fixed_depth.stages(bench, scenarios),
            "scaling": lambda: fixed_depth.scaling(bench),
            "cutoff": lambda: fixed_depth.cutoffs(bench),
            "rays": lambda: rays.table(bench, arguments.peer),
        }
        for name in set(arguments.tables) - set(tables):
            parser.error(f"there is no table `{name}`; take some of {', '.join(tables)}")
        for name in arguments.tables or tables:
            tables[name]()


if __name__ == "__main__":
    main()
