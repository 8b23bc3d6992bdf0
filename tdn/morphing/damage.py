"""What is left to measure of a code on a chip with dead parts, and which parts cost a logical."""

from collections.abc import Collection, Iterable

from tdn.codes.finite_checks import FiniteChecks
from tdn.morphing.checks import Checks, operators_of, surviving_logicals
from tdn.morphing.rounds import Operator
from tdn.morphing.rules import Rules
from tdn.support.arguments import shorten
from tdn.support.clock import heeding

# For each check that falls apart, its parts.
Splits = dict[Operator, list[frozenset[int]]]
_MOST_BLAMED = 8


def left_of(block: FiniteChecks, dead: Collection[int], rules: Rules) -> Checks | None:
    """Return the checks without the dead qubits, in the parts that the couplers join.

    With `rules.bridges` a path may leave the check. It is None if a logical qubit is lost.
    """
    checks = _checks(block, dead, _splits(block, dead, rules))
    return checks.without_needless() if surviving_logicals(block, checks.rows, dead) else None


def _splits(block: FiniteChecks, dead: Collection[int], rules: Rules) -> Splits:
    found = Splits()
    for operator in heeding(operators_of(block.gauges)):
        qubits = operator.qubits.difference(dead)
        parts = list(rules.parts(qubits, range(block.n) if rules.bridges else qubits))
        if len(parts) > 1:
            found[operator] = parts
    return found


def _checks(block: FiniteChecks, dead: Collection[int], splits: Splits) -> Checks:
    parts = ((each.basis, splits.get(each, [each.qubits])) for each in operators_of(block.gauges))
    operators = (Operator(basis, part.difference(dead)) for basis, own in parts for part in own)
    return Checks(operators, block.n)


def blame(block: FiniteChecks, dead: Collection[int], rules: Rules) -> str:
    """Return a message that names parts which lose a logical together, and only together."""
    splits = _splits(block, dead, rules)
    blamed: list[int | Operator] = [*splits, *sorted(dead)]

    def is_lost(parts: Iterable[int | Operator]) -> bool:
        qubits = [part for part in parts if isinstance(part, int)]
        own = {part: splits[part] for part in parts if isinstance(part, Operator)}
        return surviving_logicals(block, _checks(block, qubits, own).rows, qubits) is None

    # Large runs of parts are cleared first, so that few tests are needed.
    size = len(blamed)
    while size:
        for start in heeding(reversed(range(0, len(blamed), size))):
            if is_lost(rest := blamed[:start] + blamed[start + size :]):
                blamed = rest
        size //= 2
    qubits = [str(part) for part in blamed if isinstance(part, int)]
    causes = [f"the dead qubit{'s' * (len(qubits) > 1)} {', '.join(qubits)}"] if qubits else []
    for check in (part for part in blamed if isinstance(part, Operator)):
        parts = " and ".join(str(sorted(part)) for part in splits[check])
        causes.append(
            f"the lack of couplers between {shorten(parts, 100)} in a check of {check.basis}"
        )
    if len(causes) > _MOST_BLAMED:
        causes[_MOST_BLAMED:] = [f"{len(causes) - _MOST_BLAMED} more such checks"]
    return f"{block.label} loses a logical qubit on this chip, by {'; and '.join(causes)}"
