#!/usr/bin/env python3
"""Check that code written against the released crates still compiles, unchanged.

That code is the release's own tests, example, benchmark and command line, taken from its commit. They are checked
against what `cargo test --workspace` has built, which takes seconds.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

RELEASE = "4038e8c"
CALLERS = [
    "crates/*/tests/*/main.rs",
    "crates/*/examples/*.rs",
    "crates/*/benches/*.rs",
    "crates/cli/src/lib.rs",
    "crates/main.rs",
    "tests/feixe/main.rs",
]
PROJECT = Path(__file__).resolve().parents[1]


def output(*command: str) -> bytes:
    """What a command prints, when it is run in the project."""
    return subprocess.run(command, cwd=PROJECT, stdout=subprocess.PIPE, check=True).stdout


def library_flags() -> list[str]:
    """The compiler's flags for each of the workspace's crates and for all that they depend on directly."""
    metadata = json.loads(output("cargo", "metadata", "--locked", "--format-version=1", "--filter-platform=host-tuple"))
    members = [node for node in metadata["resolve"]["nodes"] if node["id"] in metadata["workspace_members"]]
    names = {dependency["pkg"]: dependency["name"] for node in members for dependency in node["deps"]}
    # The program's tests use every crate, so no other tests need be built.
    built = output(
        "cargo", "test", "--locked", "--workspace", "--test=feixe", "--no-run", "-q", "--message-format=json"
    )
    flags = [f"-Ldependency={metadata['target_directory']}/debug/deps"]
    for message in map(json.loads, built.splitlines()):
        libraries = [file for file in message.get("filenames", []) if file.endswith(".rlib")]
        if libraries and message["package_id"] in names:
            flags.append(f"--extern={names.pop(message['package_id'])}={libraries[0]}")
    return flags


def main() -> int:
    """Check each caller, and give the number that fail."""
    if subprocess.run(["git", "cat-file", "-e", RELEASE], cwd=PROJECT, capture_output=True).returncode:
        print(f"not checked: this copy lacks the release's commit {RELEASE}; fetch the whole history")
        return 0
    compiler = ["rustc", "--edition=2024", "--test", "--emit=metadata", "--cap-lints=allow", *library_flags()]
    cargo_sets = {"CARGO_PKG_VERSION": "0.1.0", "CARGO_MANIFEST_DIR": ".", "CARGO_BIN_EXE_feixe": "feixe"}
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "x"], input=output("git", "archive", RELEASE, "crates", "tests"), cwd=folder, check=True)
        callers = [file.relative_to(folder) for pattern in CALLERS for file in sorted(Path(folder).glob(pattern))]
        failed = 0
        for caller in callers:
            status = subprocess.run([*compiler, caller], cwd=folder, env=os.environ | cargo_sets).returncode
            print(f"{caller}: {'does not compile' if status else 'compiles'}")
            failed += status != 0
    return failed


if __name__ == "__main__":
    sys.exit(main())
