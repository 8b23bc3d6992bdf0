"""The facts of `tdn analyze` as a LaTeX document, whose body can be pasted into a paper."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

import tdn
from tdn.codes.placing import Placing
from tdn.ring.laurent import grid_polynomials
from tdn.ring.matrix import latex_matrix
from tdn.ring.operators import MOST_TYPESET

Facts = dict[str, Any]
# Two matrices of up to this size fit side by side.
_MOST_PAIRED = 16
_MOST_TERMS = 5_000


def document(chosen: Placing, facts: Facts) -> str:
    """Return a whole document, which needs no package but amsmath."""
    paragraphs = list(_code(chosen, facts))
    if facts.get("lift"):
        lift = tdn.lift(chosen.block()).finite
        paragraphs += ["The same finite code is this lift on a torus. Other lifts have other $K$."]
        paragraphs += _code(Placing(lift.code, lift.torus), facts["lift"])
    paragraphs += [f"This leaves out the {what}, for its size." for what in facts["left_out"]]
    head = "\\documentclass{article}\n\\usepackage{amsmath}\n\\begin{document}\n\\sloppy"
    return "\n\n".join([head, *paragraphs, r"\end{document}"])


def _code(chosen: Placing, facts: Facts) -> Iterator[str]:
    name = re.sub(r"[^A-Za-z0-9 .,()+-]", " ", facts["name"] or "").strip()
    subject = f"The code {name}" if name else "The code"
    if not chosen.has_plane_code:
        yield f"{subject} has the parameters $[[{facts['n']},{facts['k']}]]$."
        return
    code = chosen.any_code
    if isinstance(code, tdn.Code) and code.polynomials:
        a, b = (each.latex() for each in code.polynomials)
        yield rf"{subject} has $H_Z = [A \mid B]$, with $A = {a}$ and $B = {b}$."
    else:
        rows = (f"$X({_listed(check.x)})\\, Z({_listed(check.z)})$" for check in code.checks)
        yield f"{subject} has these checks at each site: {'; '.join(rows)}."
    if facts["topological"] is False:
        yield "It is not topological."
    if facts["toric_copies"] is not None:
        yield from _anyons(facts)
    if "torus" in facts and facts.get("k") is not None:
        width, height, twist = facts["torus"]
        periods = f"$({width}, 0)$ and $({twist}, {height})$"
        parameters = f"$[[{facts['n']},{facts['k']}]]$"
        yield f"On the torus with the periods {periods}, it has the parameters {parameters}."
    if facts.get("symmetries") and "torus" in facts:
        yield from _symmetries(chosen.block())


def _listed(polynomials: Any) -> str:
    return r",\allowbreak ".join(each.latex() for each in polynomials)


def _anyons(facts: Facts) -> Iterator[str]:
    copies = facts["toric_copies"]
    sentences = [f"It has $K = {copies}$ {'copy' if copies == 1 else 'copies'} of the toric code."]
    if facts.get("three_fermions") or facts.get("transparent_dimension"):
        sentences += [f"In all it has ${facts['anyon_dimension']}$ independent anyons."]
    if facts["unit_cell"]:
        cell = r" \times ".join(map(_number, facts["unit_cell"]))
        sentences += [rf"Its unfrustrated unit cell is $R_x \times R_y = {cell}$."]
    yield "\n".join(sentences)
    size, names = len(facts["px"]), {"px": "P_x", "py": "P_y"}
    if size > MOST_TYPESET:
        for key, name in names.items():
            ones = ", ".join(f"$({i}, {j})$" for i, j in np.argwhere(facts[key]) + 1)
            lines = re.sub(r"(.{80,}?,) (?=\$)", "\\1\n", ones)
            yield rf"The ${size} \times {size}$ matrix ${name}$ has its ones at" + f"\n{lines}."
    elif size:
        small = [latex_matrix(facts[key]).replace("pmatrix", "smallmatrix") for key in names]
        sides = [rf"{n} = \left({m}\right)" for n, m in zip(names.values(), small, strict=True)]
        between = ",\\qquad\n" if size <= _MOST_PAIRED else ", \\]\n\\[ "
        yield f"Translations act on its anyons as\n\\[ {between.join(sides)}. \\]"


def _number(value: int) -> str:
    """A line may break within a long number."""
    return r"\allowbreak ".join(re.findall(r"\d{1,20}", str(value)))


def _symmetries(block: Any) -> Iterator[str]:
    basis, torus = block.sectors[0], block.torus
    rows = block.symmetries(basis)
    checks = "$Z$ checks" if basis else "checks"
    count = f"Its {checks} have ${len(rows)}$ independent symmetr{'y' if len(rows) == 1 else 'ies'}"
    if rows.sum() > _MOST_TERMS:
        yield f"{count}, which are too long to print."
        return
    yield f"{count}. A term $x^i y^j$ stands for the check at the site $(i, j)$."
    for number, row in enumerate(rows, 1):
        parts = grid_polynomials(row.reshape(-1, torus.M, torus.N), (0, 0))
        terms = _listed(parts) if len(parts) == 1 else f"({_listed(parts)})"
        yield rf"\noindent $\Sigma_{{{number}}} = {terms}$"
