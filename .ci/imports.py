#!/usr/bin/env python3
"""Check that no modules import each other, in the crates and in the Python package.

A name counts where it is defined and where it is used, not where it is only re-exported. A folder counts as one module
among its siblings, and its own file as one among its children. Unit tests are left out.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]
NOT_CODE = re.compile(r'''//[^\n]*|\(in [\w:]+\)|r(\#+)".*?"\1|'(?:\\.|[^\\'])'|"(?:\\.|[^\\"])*"''', re.DOTALL)
USE = re.compile(r"\buse\s+([^;<]+);")
RE_EXPORT = re.compile(r"\bpub(?:\(\w+\))?\s+" + USE.pattern)

Module = tuple[str, ...]
Imports = dict[Module, set[Module]]


def used(tree: str) -> Iterator[tuple[str, Module]]:
    """The name and the path of each item in a `use`."""
    prefixes: list[Module] = [()]
    for path, alias, mark in re.findall(r"([\w:*]*)(?:\s+as\s+(\w+))?\s*([{},])\s*", tree + ","):
        steps = prefixes[-1] + tuple(step for step in path.split("::") if step not in ("", "self"))
        if mark == "{":
            prefixes.append(steps)
        elif path:
            yield alias or steps[-1], steps
        if mark == "}":
            prefixes.pop()


def rust_imports(source: Path) -> Imports:
    """What each module of a crate takes from its other modules."""
    code: dict[Module, str] = {}
    for file in source.rglob("*.rs"):
        steps = file.relative_to(source).with_suffix("").parts
        if "tests" not in steps:
            text = re.split(r"#\[cfg\(test\)\]\s*mod \w+ \{", NOT_CODE.sub("", file.read_text("utf-8")))[0]
            code[steps[:-1] if steps[-1] in ("lib", "mod") else steps] = text
    uses = {module: [item for tree in USE.findall(text) for item in used(tree)] for module, text in code.items()}

    def home(module: Module, path: Module) -> Module | None:
        """The module that defines what `path` means in `module`, unless another crate does."""
        for index, step in enumerate(path):
            if step in ("crate", "super"):
                module = module[:-1] if step == "super" else ()
            elif (*module, step) in code:
                module = (*module, step)
            elif (origin := dict(uses[module]).get(step)) and origin != ("crate", *module, step):
                is_ours = origin[0] in ("crate", "super") or (*module, origin[0]) in code
                return home(module, origin + path[index + 1 :]) if is_ours else None
            else:
                return module if index else None
        return module

    def paths(module: Module) -> list[Module]:
        body = USE.sub("", code[module])
        words, inline = set(re.findall(r"\w+", body)), re.findall(r"(?<![\w:])\w+(?:::\w+)+", body)
        passed_on = {name for tree in RE_EXPORT.findall(code[module]) for name, _ in used(tree)} - words
        return [path for name, path in uses[module] if name not in passed_on] + [tuple(it.split("::")) for it in inline]

    return {module: {to for path in paths(module) if (to := home(module, path)) is not None} for module in code}


def python_imports(package: Path) -> Imports:
    """Likewise for a flat package."""
    relative = re.compile(r"^\s*from \.(\w+) import", re.MULTILINE)
    return {(it.stem,): {(to,) for to in relative.findall(it.read_text("utf-8"))} for it in package.glob("*.py")}


def circles(imports: Imports) -> Iterator[str]:
    """At most one circle among the children of each module."""
    families: dict[Module, Imports] = {}
    pairs = [(one, other) for one, others in imports.items() for other in others - {one}]
    for one, other in sorted(pairs):
        depth = next(depth for depth in range(len(one) + 1) if one[: depth + 1] != other[: depth + 1])
        families.setdefault(one[:depth], {}).setdefault(one[: depth + 1], set()).add(other[: depth + 1])
    for family in families.values():
        try:
            TopologicalSorter(family).prepare()
        except CycleError as error:
            yield " uses ".join("::".join(module) or "the root" for module in reversed(error.args[1]))


def main() -> int:
    """Print the circles, and give their number."""
    packages = {source: rust_imports(source) for source in sorted(PROJECT.glob("crates/*/src"))}
    packages[PROJECT / "python/feixe"] = python_imports(PROJECT / "python/feixe")
    found = [f"{at.relative_to(PROJECT)}: {circle}" for at, imports in packages.items() for circle in circles(imports)]
    print("\n".join(found) or f"none of {sum(map(len, packages.values()))} modules import each other")
    return len(found)


if __name__ == "__main__":
    sys.exit(main())
