"""What a chip allows a circuit to do, and walks along its couplers."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from random import Random
from typing import NamedTuple


class Rules(NamedTuple):
    """For each qubit, the `neighbours` with which it may have a gate.

    swaps: False stands for CX, and True for CXSWAP.
    degree: the most neighbours that a qubit may use.
    reach: swaps may take a check so many couplers away from its own qubits.
    bridges: whether a check may grow across other qubits, where couplers do not join its own.
    """

    neighbours: Sequence[Collection[int]]
    swaps: tuple[bool, ...] = (False,)
    degree: int | None = None
    reach: int = 0
    bridges: bool = False

    def around(self, qubits: Iterable[int]) -> set[int]:
        """Return these qubits and their neighbours."""
        return {other for qubit in qubits for other in (qubit, *self.neighbours[qubit])}

    def nearest(self, qubits: Iterable[int], size: int, random: Random) -> set[int]:
        """Return so many qubits, as near to these as they can be."""
        region = edge = set(qubits)
        while edge and len(region) < size:
            others = sorted(self.around(edge) - region)
            edge = set(random.sample(others, min(len(others), size - len(region))))
            region = region | edge
        return region

    def parts(self, qubits: Collection[int], within: Collection[int]) -> Iterator[frozenset[int]]:
        """Yield the sets of these qubits that couplers join, on paths `within` some qubits."""
        left = set(qubits)
        while left:
            reached = edge = {min(left)}
            while edge and not left <= reached:
                edge = {qubit for qubit in self.around(edge) - reached if qubit in within}
                reached = reached | edge
            yield frozenset(left & reached)
            left -= reached

    def window(self, qubits: Collection[int], random: Random) -> set[int]:
        """Return the qubits on which a check may lie while it is contracted."""
        found = set(qubits)
        for _ in range(self.reach):
            found = self.around(found)
        return found | self._steiner_tree(qubits, random) if self.bridges else found

    def _steiner_tree(self, qubits: Collection[int], random: Random) -> set[int]:
        """From one of these qubits, shortest paths join the nearest of the others in turn."""
        tree = {random.choice(sorted(qubits))}
        while not tree.issuperset(qubits):
            queue = random.sample(sorted(tree), len(tree))
            parents = {qubit: qubit for qubit in queue}
            for end in queue:
                if end in qubits and end not in tree:
                    break
                others = [other for other in sorted(self.neighbours[end]) if other not in parents]
                parents |= dict.fromkeys(others, end)
                queue += random.sample(others, len(others))
            else:
                raise AssertionError("no path joins the qubits of a check")
            while end not in tree:
                tree.add(end)
                end = parents[end]
        return tree
