"""All that `decoders` may take from `tdn` besides its public names. `make lint` checks that.

These names are not public: the two packages are released together and change them together.
"""

from typing import TYPE_CHECKING

from tdn.support.lazy import lazy_names

if TYPE_CHECKING:
    from tdn.cli.common import (
        Parser,
        add_command,
        add_workers,
        choose_code,
        emit,
        flagged_code,
        run,
        table,
    )
    from tdn.codes.given import as_block, as_finite
    from tdn.distance.witness import WitnessSearch
    from tdn.files.text import decoded, read_bytes, read_text, wide_encoding
    from tdn.files.writing import written_whole
    from tdn.lifting.translations import translations_of
    from tdn.plots.canvas import PALETTE, literal, picture_format, save_figure
    from tdn.ring import gf2
    from tdn.ring.gf2 import Bits, Floats, Ints, Sparse
    from tdn.ring.laurent import Site
    from tdn.support.appending import append_text, lock_file
    from tdn.support.arguments import (
        Default,
        choose,
        described,
        file_path,
        instance,
        shorten,
        whole,
    )
    from tdn.support.jit import inlined, kernel, lean_kernel, subkernel, variable
    from tdn.support.notices import notify
    from tdn.support.progress import progress_bar
    from tdn.support.values import ByValue, same
    from tdn.support.workers import IN_PROCESS, Pool, open_pool
    from tdn.symmetry.graph import BOUNDARY, column_lists, pairings
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "cli.common": "Parser add_command add_workers choose_code emit flagged_code run table",
            "codes.given": "as_block as_finite",
            "distance.witness": "WitnessSearch",
            "files.text": "decoded read_bytes read_text wide_encoding",
            "files.writing": "written_whole",
            "lifting.translations": "translations_of",
            "plots.canvas": "PALETTE literal picture_format save_figure",
            "ring.gf2": "gf2 Bits Floats Ints Sparse",
            "ring.laurent": "Site",
            "support.appending": "append_text lock_file",
            "support.workers": "IN_PROCESS Pool open_pool",
            "support.arguments": "Default choose described file_path instance shorten whole",
            "support.jit": "inlined kernel lean_kernel subkernel variable",
            "support.notices": "notify",
            "support.progress": "progress_bar",
            "support.values": "ByValue same",
            "symmetry.graph": "BOUNDARY column_lists pairings",
        },
    )

__all__ = [
    "BOUNDARY",
    "IN_PROCESS",
    "PALETTE",
    "Bits",
    "ByValue",
    "Default",
    "Floats",
    "Ints",
    "Parser",
    "Pool",
    "Site",
    "Sparse",
    "WitnessSearch",
    "add_command",
    "add_workers",
    "append_text",
    "as_block",
    "as_finite",
    "choose",
    "choose_code",
    "column_lists",
    "decoded",
    "described",
    "emit",
    "file_path",
    "flagged_code",
    "gf2",
    "inlined",
    "instance",
    "kernel",
    "lazy_names",
    "lean_kernel",
    "literal",
    "lock_file",
    "notify",
    "open_pool",
    "pairings",
    "picture_format",
    "progress_bar",
    "read_bytes",
    "read_text",
    "run",
    "same",
    "save_figure",
    "shorten",
    "subkernel",
    "table",
    "translations_of",
    "variable",
    "whole",
    "wide_encoding",
    "written_whole",
]
