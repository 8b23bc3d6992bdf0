"""`tdn-decode precompile`."""

import argparse
import time

from decoders.experiments.precompiling import compile_all
from tdn import TdnError
from tdn.interface import cache_folder, emit


def precompile(args: argparse.Namespace) -> None:
    """Fill the cache of kernels, and say where it is."""
    if (folder := cache_folder()) is None:
        raise TdnError("no cache can be written; set NUMBA_CACHE_DIR to a folder that can")
    start, subjects = time.perf_counter(), []
    for subject in compile_all(args.workers):
        subjects.append(subject)
        if not args.json:
            print(f"Compiled {subject}.", flush=True)
    seconds = time.perf_counter() - start
    data = {"compiled": subjects, "cache": folder, "seconds": seconds}
    emit(args, data, lambda: f"That took {seconds:.0f} s. The cache is in {folder}.")
