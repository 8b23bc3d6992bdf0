"""The records that tdn 0.3.0 wrote of a circuit's proof.

It named a finished part by its summed system alone. If a circuit has two systems with the same
sums, a resumed proof took the parts of one for those of the other, and could prove too much.
"""

from itertools import takewhile

from tdn.distance.circuits.model import CircuitFaults
from tdn.ring import gf2
from tdn.support.journal import Journal
from tdn.support.notices import notify


def adopt_old_records(faults: CircuitFaults, journal: Journal, name: str) -> None:
    """Let the run of this name start from those records that cannot be false."""
    records = journal.of(f"circuit distance {faults.digest}")
    sound = list(takewhile(lambda record: "part" not in record, records))
    if len(sound) == len(records) or not _has_twins(faults):
        return journal.adopt(name, records)
    if not journal.of(name):
        notify(
            f"the journal is from tdn 0.3.0, which could mix up two parts of this circuit, so its "
            f"{sum('witness' not in r for r in records[len(sound) :]):,} last bounds and parts "
            "were dropped, and are proved again. Its witnesses are kept"
        )
    # A witness is checked when it is read.
    journal.adopt(name, sound + [record for record in records[len(sound) :] if "witness" in record])


def _has_twins(faults: CircuitFaults) -> bool:
    """Automorphisms may split a summed column in two, so only the distinct columns count."""
    sums = (system.relaxation.coarse.checks for system in faults.proof_systems)
    kinds = {(own.shape[0], frozenset(gf2.column_hashes(own).tolist()) - {0}) for own in sums}
    return len(kinds) < len(faults.proof_systems)
