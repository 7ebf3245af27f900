"""No modules of the package import each other."""

import re
from graphlib import TopologicalSorter
from pathlib import Path

import feixe


def test_the_imports_make_no_circle() -> None:
    files = Path(feixe.__file__).parent.glob("*.py")
    imports = {file.stem: re.findall(r"^\s*from \.(\w+) import", file.read_text(), re.MULTILINE) for file in files}
    order = list(TopologicalSorter(imports).static_order())
    assert order.index("_errors") < order.index("_scenario") < order.index("__init__")
