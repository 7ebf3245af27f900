"""Reports and pictures, which show in a notebook."""

import html
from dataclasses import dataclass, field

from . import _native
from ._errors import Error
from ._running import running
from ._values import StrPath


@dataclass(frozen=True)
class Picture:
    """A plan or a map. It shows in a notebook."""

    svg: str = field(repr=False)

    def save(self, path: StrPath) -> None:
        """Write it as an SVG file."""
        _native.Report.save_text(path, self.svg)

    def _repr_svg_(self) -> str:
        return self.svg


class Report:
    """A job's results as one self-contained page. It shows in a notebook, and pickles as its HTML."""

    def __init__(self, source: _native.Report | str) -> None:
        self._source = source

    @property
    def html(self) -> str:
        """The page. It asks nothing of the network."""
        with running() as run:
            return self._source if isinstance(self._source, str) else self._source.html(run)

    def save(self, path: StrPath) -> None:
        """Write the page."""
        if isinstance(self._source, str):
            return _native.Report.save_text(path, self._source)
        with running() as run:
            return self._source.save(path, run)

    def save_figures(self, folder: StrPath) -> int:
        """Write each figure as SVG and CSV and each table as CSV, and give the number of figures."""
        if isinstance(self._source, str):
            raise Error("a report that was pickled keeps only its page; save its figures where the job ran")
        with running() as run:
            return self._source.save_figures(folder, run)

    def __reduce__(self) -> tuple[type["Report"], tuple[str]]:
        return Report, (self.html,)

    def __repr__(self) -> str:
        return "<feixe.Report>"

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and script apart from the notebook's.
        return (
            '<iframe title="Feixe report" sandbox="allow-scripts allow-downloads" '
            f'style="width:100%;height:800px;border:0" srcdoc="{html.escape(self.html)}"></iframe>'
        )
