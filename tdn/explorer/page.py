"""`explore`, which joins the tables of a code with the page's text, style and scripts."""

import base64
import hashlib
import html
import json
from dataclasses import dataclass
from importlib.resources import files
from os import PathLike
from pathlib import Path
from string import Template
from typing import Any

from tdn import __version__, limits
from tdn.codes.block import CodeBlock, has_x
from tdn.codes.given import as_block
from tdn.errors import InputError, LimitError, NotTopologicalError
from tdn.explorer.layout import layout_of
from tdn.explorer.steps import schedule_table
from tdn.explorer.symmetries import symmetry_tables
from tdn.explorer.tables import anyon_tables, error_tables, shift_tables
from tdn.files.writing import written_whole
from tdn.lifting.lift import lift
from tdn.logical.basis import named_basis
from tdn.paulis import on_qubits
from tdn.support.notices import notify
from tdn.tuning import LOGICALS

FORMAT = 1
_SCRIPTS = "bits.js", "state.js", "lattice.js", "overlays.js", "panels.js", "controls.js"
_LIFTED = (
    "This is a lift of the matrices that were given, and it numbers the qubits in its own way."
)
_FRAME_STYLE = "width: 100%; height: 780px; border: 1px solid #ccc"


@dataclass(frozen=True, repr=False)
class Explorer:
    """The web page of a `block`, as the text `html`. A notebook shows it inline."""

    block: CodeBlock
    html: str

    def save(self, path: str | PathLike[str]) -> Path:
        """Write the page as one file, which opens in a browser with no server and no network."""
        with written_whole(path) as scratch:
            scratch.write_bytes(self.html.encode())
        return Path(path)

    def __repr__(self) -> str:
        return f"page of {self.block.label}; save it to open it in a browser"

    def _repr_html_(self) -> str:
        # A frame keeps the notebook's keys and styles apart from the page's.
        page, title = html.escape(self.html), html.escape(self.block.label)
        return (
            f'<iframe sandbox="allow-scripts" style="{_FRAME_STYLE}" title="{title}" '
            f'srcdoc="{page}"></iframe>'
        )


def explore(block: Any, *, schedule: Any = None) -> Explorer:
    """An `Explorer`: a web page on which you add errors to a code and see what they do.

    It shows the violated checks and their anyon types, how a shift changes those, the symmetries
    with their graphs and logicals, and a `schedule` step by step. That may be a `Schedule`, its
    name or its file. The default is the stored best one, or else the first with few steps.

    The code is on a torus or a patch, with at most 2,500 qubits and as many checks. One that is
    given as matrices is drawn as its `lift`, with a warning.

    >>> explore("toric").save("toric.html").name
    'toric.html'
    """
    given = as_block(block)
    require_drawable(max(given.n, given.stabilizers.shape[0]))
    if not given.stabilizers.nnz:
        raise InputError(f"{given.label} has no checks to show")
    block = given if given.geometry.code else _lifted(given)
    about = f"{block.code.with_name(None)}" + f". {_LIFTED}" * (block is not given)
    return Explorer(block, _page(block.label, about, _data(block, schedule)))


def require_drawable(count: int, unit: str = "") -> None:
    if count > limits.MAX_DRAWN:
        raise LimitError(
            f"a page draws at most {limits.MAX_DRAWN:,} qubits and as many checks, and this code "
            f"has {count:,}{unit}; take a smaller torus or patch"
        )


def _lifted(block: CodeBlock) -> CodeBlock:
    try:
        found = lift(block)
    except NotTopologicalError as error:
        raise NotTopologicalError(f"a page needs a lattice to draw on, and {error}") from None
    notify(f"the page shows a lift of the matrices, with its own order of qubits: {found.finite}")
    # The logicals keep the names that they have in the matrices.
    basis = named_basis(block, LOGICALS.naming_seconds)
    return found.finite.with_logicals(on_qubits(basis, found.qubits))


def _data(block: CodeBlock, schedule: Any) -> dict[str, Any]:
    layout, torus = layout_of(block), block.geometry.torus
    data = {
        "format": FORMAT,
        "n": block.n,
        "k": block.k,
        "schedule": schedule_table(block, schedule),
        "pitch": layout.pitch,
        "torus": torus and [torus.M, torus.N, torus.twist],
        "qubitPlaces": layout.qubits.tolist(),
        "checkPlaces": layout.checks.tolist(),
        "qubitSites": block.qubit_sites.tolist(),
        "checkSites": block.check_sites.tolist(),
        "qubitsPerCell": block.qubits_per_cell,
        "checkKinds": ["ZX"[int(is_x)] * block.is_css for is_x in has_x(block)],
        **error_tables(block),
        "shifts": shift_tables(block),
        "symmetries": list(symmetry_tables(block)),
    }
    try:
        return {**data, "anyons": anyon_tables(block)}
    except (NotTopologicalError, LimitError) as error:
        return {**data, "anyons": None, "whyNoAnyons": str(error)}


def _asset(name: str) -> str:
    return files("tdn.explorer").joinpath("assets", name).read_text(encoding="utf-8")


def _page(title: str, about: str, data: dict[str, Any]) -> str:
    script = "\n".join(map(_asset, _SCRIPTS))
    return Template(_asset("page.html")).substitute(
        version=__version__,
        title=html.escape(title),
        about=html.escape(about),
        style=_asset("style.css"),
        # No text within the data can then close its element.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
