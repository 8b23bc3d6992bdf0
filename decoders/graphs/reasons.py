"""Why matching leaves some logicals of a code undecided, in sentences."""

import tdn
from decoders.model.code_noise import CodeModel
from tdn.interface import as_finite, logicals_beyond_cuts


def reasons_for_undecided(model: CodeModel) -> list[str]:
    """Return what is proved about the symmetries of all covers, and what was only searched."""
    block, widest = model.block, int(model.checks.getnnz(axis=0).max())
    misled = (
        f"One fault flips up to {widest} checks. Each graph that was tried for those logicals has "
        "a loop shorter than 3, or a single fault misleads it."
    )
    if not isinstance(block, tdn.CodeBlock):
        return [misled, "For a subsystem code, only its own torus and the double covers are tried."]
    if block.geometry.has_boundary:
        return [misled, "These were the graphs of the plane's symmetries, alone and glued."]
    is_own = bool(block.geometry.code and block.is_topological)
    try:
        finite = as_finite(block) if is_own else tdn.lift(block).finite
    except (tdn.NotTopologicalError, tdn.LimitError):
        return [misled, "The code has no topological lift, whose covers might have others."]
    torus = "the torus" if is_own else "the torus of the code's lift"
    if finite.k == 2 * finite.code.anyons().toric_copies:
        return [misled, f"No cover has another symmetry, because {torus} is unfrustrated."]
    if beyond := logicals_beyond_cuts(finite, model.basis):
        return [
            f"No symmetry of any cover of {torus} can be cut into {beyond} of the logicals, so no "
            "graph has a d_Σ for them that grows with the code."
        ]
    return [misled, f"Only a sample of the covers of {torus} was tried; others are not ruled out."]
