"""The numbers that trade time for lighter logicals of a code."""

from typing import NamedTuple


class LogicalsTuning(NamedTuple):
    """HOW"""

    # So many of a torus's shortest closed lines are searched along, at one elimination each.
    lines: int = 6
    # Beyond so many qubits, the cylinder logicals are worth their time as first witnesses.
    cylinder_qubits: int = 1_000
    # Operations on words for each partner in a lightest basis. More may find a lighter one.
    partner_work: float = 3e8
    # A small code needs no more information sets for a partner than these.
    partner_tries: int = 200
    # A listing is cut into tasks as if each weight had so many times the nodes of the last.
    listing_growth: float = 2.5


LOGICALS = LogicalsTuning()
