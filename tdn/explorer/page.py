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

import numpy as np

from tdn import __version__
from tdn.codes.block import CodeBlock, has_x
from tdn.codes.given import as_block
from tdn.errors import InputError, LimitError, NotTopologicalError
from tdn.explorer.layers import of_morphing
from tdn.explorer.layout import layout_of
from tdn.explorer.scene import Scene, scene_of
from tdn.explorer.steps import schedule_table
from tdn.explorer.symmetries import deciding_tables, symmetry_tables
from tdn.explorer.tables import anyon_tables, error_tables, shift_tables
from tdn.files.schedule_file import any_schedule
from tdn.files.writing import write_whole
from tdn.morphing.value import Morphing
from tdn.notation.pauli_strings import physical_operator
from tdn.paulis import on_qubits

FORMAT = 2
_SCRIPTS = [
    f"{name}.js"
    for name in (
        "bits",
        "matching",
        "state",
        "address",
        "lattice",
        "overlays",
        "panels",
        "decoding",
        "controls",
    )
]
_FRAME_STYLE = "width: 100%; height: 780px; border: 1px solid #ccc"


@dataclass(frozen=True, repr=False)
class Explorer:
    """The web page of a `block`, as the text `html`. A notebook shows it inline."""

    block: Any
    html: str

    def save(self, path: str | PathLike[str]) -> Path:
        """Write the page as one file, which opens in a browser with no server and no network."""
        return write_whole(path, self.html.encode())

    def __repr__(self) -> str:
        return f"page of {self.block.label}; save it to open it in a browser"

    def _repr_html_(self) -> str:
        # A frame keeps the notebook's keys and styles apart from the page's.
        page, title = html.escape(self.html), html.escape(self.block.label)
        return (
            f'<iframe sandbox="allow-scripts" style="{_FRAME_STYLE}" title="{title}" '
            f'srcdoc="{page}"></iframe>'
        )


def explore(block: Any, *, schedule: Any = None, error: Any = None) -> Explorer:
    """Return an `Explorer`: a web page on which you add errors to a code and see what they do.

    It shows the violated checks and their anyon types, how a shift changes those, how matching on
    a symmetry decodes the error, and a schedule step by step.

    Args:
        block: a stabilizer, subsystem or Floquet code on a torus or a patch, with at most 2,500
            qubits and as many checks. Matrices are drawn as their `lift`, with a warning. A
            `Measurement` shows its merged code, and a `Morphing` its layers.
        schedule: a `Schedule` or a `Morphing`, its name or its file. The default is the stored best
            one, or else the first with few steps.
        error: the one to start with, as text such as "X20 Z33" or as a row [X | Z].

    >>> import tdn
    >>> tdn.explore("toric", error="X3 X4").save("toric.html").name
    'toric.html'
    """
    if isinstance(block, Morphing):
        block, schedule = block.block, block if schedule is None else schedule
    scene = scene_of(block)
    start = (
        np.zeros(2 * scene.block.n) if error is None else physical_operator(error, scene.block.n)
    )
    data = {
        **_data(scene),
        **_timing(scene, schedule),
        "error": np.flatnonzero(
            start if scene.order is None else on_qubits(start, scene.order)
        ).tolist(),
    }
    return Explorer(scene.block, _page(scene.title, scene.about, data))


def _timing(scene: Scene, given: Any) -> dict[str, Any]:
    """Return the schedule and the layers, of which a page may have either or both."""
    is_merged = bool((scene.qubit_sites[:, 0] < 0).any())
    if scene.layers and not is_merged:
        if given is not None:
            raise InputError("the page of a subsystem or a Floquet code takes no schedule")
        return {"schedule": None, "layers": scene.layers}
    block = as_block(scene.block)
    chosen = None if given is None else any_schedule(given, block)
    if isinstance(chosen, Morphing):
        return {"schedule": None, "layers": of_morphing(chosen)}
    return {"schedule": schedule_table(block, chosen), "layers": scene.layers}


def _data(scene: Scene) -> dict[str, Any]:
    block, torus, layout = scene.block, scene.torus, layout_of(scene)
    data = {
        "format": FORMAT,
        "n": block.n,
        "k": block.k,
        "source": scene.source,
        "hasGauges": not isinstance(block, CodeBlock),
        "pitch": layout.pitch,
        "torus": torus and [torus.M, torus.N, torus.twist],
        "qubitPlaces": layout.qubits.tolist(),
        "checkPlaces": layout.checks.tolist(),
        "qubitSites": scene.qubit_sites.tolist(),
        "checkSites": scene.check_sites.tolist(),
        "qubitsPerCell": scene.measured.qubits_per_cell,
        "checkKinds": ["ZX"[int(is_x)] * block.is_css for is_x in has_x(block)],
        **error_tables(block),
        "shifts": shift_tables(scene),
        "symmetries": list(symmetry_tables(block)),
        "deciders": list(deciding_tables(block)),
    }
    if scene.layers:
        why = "they are drawn only for a stabilizer code that is the same at every site."
        return {**data, "anyons": None, "whyNoAnyons": why}
    try:
        return {**data, "anyons": anyon_tables(as_block(block))}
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
