"""The Python in the README and the manual, run from top to bottom."""

import inspect
import re
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

import feixe

PROJECT = Path(__file__).parents[2]
PAGES = [
    page for page in [PROJECT / "README.md", *sorted(PROJECT.glob("docs/*.md"))] if "```python" in page.read_text()
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.filterwarnings("default::feixe.FeixeWarning")
def test_the_examples_run(page: Path, program: Callable[..., Any]) -> None:
    shutil.copytree(PROJECT / "scenarios", "scenarios")
    names: dict[str, Any] = {}
    text = page.read_text()
    for block in re.finditer(r"^```(python|sh)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        if block[1] == "python":
            exec(compile("\n" * text.count("\n", 0, block.start(2)) + block[2], page, "exec"), names)
        elif block[2].startswith("feixe new"):
            assert program(*block[2].split()[1:3])[0] == 0
    if page.name == "python.md":
        errors = names["calibration"].errors()["power_rmse_db"]
        assert errors["after"] < 0.5 < 2.5 < errors["before"]
        assert len(feixe.compare(feixe.load("lab/fitted.toml"))) == 3


def test_all_that_is_public_has_a_docstring() -> None:
    public = [
        item for name in feixe.__all__ if isinstance(item := getattr(feixe, name), type) or inspect.isfunction(item)
    ]
    members = [item for owner in public for name, item in vars(owner).items() if not name.startswith("_")]
    described = [item for item in members if inspect.isfunction(item) or inspect.isdatadescriptor(item)]
    assert [item for item in public + described if not item.__doc__] == []
