#!/usr/bin/env python3
"""Load an export with the real DeepMIMO package, and set its channel against Feixe's own.

    pip install deepmimo==4.0.5
    deepmimo_peer.py [SCENARIO.toml ...] [--bin target/release/feixe]

For each scenario it prints the worst link's error against the sum of Feixe's rays, and against the true H(f). It fails
if the first is above -60 dB. DeepMIMO's subcarriers run up from the carrier, so both are over the 10 MHz above it. The
band must have an odd number of points, so that its centre is one of them.
"""

import argparse
import contextlib
import io
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import deepmimo
import numpy as np

HERE = Path(__file__).resolve().parent
REACH_HZ = 10e6
MOST_DB = -60.0


def run(program: Path, *words: object) -> Any:
    """The JSON that a command prints."""
    command = [str(program), *map(str, words), "--json", "--quiet"]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def deepmimo_channels(paths: int, step_hz: float, offsets: Any) -> Any:
    """H of every link of the one scenario in the working folder, so many steps from the carrier."""
    (folder,) = Path("deepmimo_scenarios").iterdir()
    subcarriers = 4096
    parameters = deepmimo.ChannelParameters()
    parameters.bs_antenna.shape, parameters.num_paths = np.array([1, 1]), paths
    parameters.ofdm.subcarriers, parameters.ofdm.bandwidth = subcarriers, subcarriers * step_hz
    parameters.ofdm.selected_subcarriers = offsets
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        loaded = deepmimo.load(folder.name, max_paths=paths)
        sets = loaded.datasets if isinstance(loaded, deepmimo.MacroDataset) else [loaded]
        # DeepMIMO shares the power among the subcarriers.
        return np.concatenate([it.compute_channels(parameters)[:, 0, 0] for it in sets]) * np.sqrt(subcarriers)


def path_sum(link: Any, offsets_hz: Any) -> Any:
    """H from the paths that `simulate --paths` lists."""
    amplitudes = np.array([complex(*path["amplitude"]) for path in link["path_list"]])
    delays_s = np.array([path["delay_s"] + path["wall_delay_s"] for path in link["path_list"]])
    return np.exp(-2j * np.pi * np.outer(offsets_hz, delays_s)) @ amplitudes


def ray_sums(file: Path, offsets_hz: Any) -> Any:
    """H of every link from the arrays for Sionna, which hold the tail's taps too."""
    arrays = np.load(file)
    a, tau = arrays["a"][0, :, 0, :, 0, :, 0], arrays["tau"][0].astype(float)
    return np.einsum("rtp,rtpf->trf", a, np.exp(-2j * np.pi * tau[..., None] * offsets_hz)).reshape(-1, len(offsets_hz))


def worst_db(found: Any, wanted: Any) -> float:
    """The largest relative error of any row."""
    return float(10 * np.log10(np.max(np.sum(abs(found - wanted) ** 2, 1) / np.sum(abs(wanted) ** 2, 1))))


def check(program: Path, scenario: Path) -> float:
    """Print a scenario's line, working in the current folder, and give its error against the rays."""
    export = run(program, "export", scenario, "--format", "deepmimo", "--out", ".")
    links = run(program, "simulate", scenario, "--out", "true")["links"]
    sweeps = np.array([np.loadtxt(link["file"], comments=("!", "#")) for link in links])
    step_hz, middle = sweeps[0, 1, 0] - sweeps[0, 0, 0], sweeps.shape[1] // 2
    offsets = np.arange(int(REACH_HZ / step_hz) + 1)
    true = sweeps[:, middle + offsets, 3] + 1j * sweeps[:, middle + offsets, 4]
    if any(link["tail_taps"] for link in export["links"]):
        run(program, "export", scenario, "--format", "sionna", "--out", "sionna")
        own = ray_sums(next(Path("sionna").iterdir()), offsets * step_hz)
    else:
        listed = run(program, "simulate", scenario, "--paths")["links"]
        own = np.array([path_sum(link, offsets * step_hz) for link in listed])
    theirs = deepmimo_channels(export["most_rays"], step_hz, offsets)
    print(
        f"{scenario.name}, {len(links)} links of up to {export['most_rays']} rays: "
        f"{worst_db(theirs, own):.1f} dB from the rays, {worst_db(theirs, true):.1f} dB from H(f)"
    )
    return worst_db(theirs, own)


def main() -> None:
    """Check each scenario in a folder of its own."""
    parser = argparse.ArgumentParser(description=__doc__)
    usual = [HERE / "scenarios" / "link.toml", HERE.parent / "scenarios" / "single-room.toml"]
    parser.add_argument("scenarios", nargs="*", type=Path, default=usual)
    parser.add_argument("--bin", type=Path, default=Path("target/release/feixe"))
    arguments = parser.parse_args()
    program, errors_db = arguments.bin.resolve(), []
    for scenario in [scenario.resolve() for scenario in arguments.scenarios]:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            errors_db.append(check(program, scenario))
    sys.exit(not all(error_db <= MOST_DB for error_db in errors_db))


if __name__ == "__main__":
    main()
