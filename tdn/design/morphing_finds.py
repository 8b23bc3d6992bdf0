"""A morphing circuit of a two-block code as one row of text, for journals and the stored table."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

from tdn.codes.finite import FiniteCode
from tdn.codes.makers import bicycle
from tdn.codes.torus import Torus
from tdn.errors import LimitError, NotTopologicalError
from tdn.lifting.lift import lift
from tdn.morphing.best import morphing_of
from tdn.morphing.checks import Checks, operators_of
from tdn.morphing.moving import morphing_on
from tdn.morphing.rounds import Gate, Round, Rounds, contracted, gates_of, layer_of
from tdn.morphing.translations import Translations, groups_of, own_action
from tdn.morphing.value import Morphing, rounds_of


class MorphingFind(NamedTuple):
    """It has so many `qubits`, and is proved to have at least the `distance`.

    gates: those of one `cell`, such as "0>7" for a CX and "0~7" for a CXSWAP. Layers have a comma
        between them, and rounds a bar.
    """

    qubits: int
    k: int
    distance: int
    degree: int
    A: str
    B: str
    torus: str
    cell: str
    gates: str

    @classmethod
    def of(
        cls, block: FiniteCode, rounds: Rounds, group: Translations, distance: int, degree: int
    ) -> MorphingFind:
        """Return that of some rounds which keep these translations."""

        def text(layer: Any) -> str:
            gates = (gate for gate in gates_of(layer) if gate.control in group.leaders)
            return " ".join(f"{c}{'>~'[swaps]}{t}" for c, t, swaps in gates)

        gates = "|".join(",".join(map(text, each.layers)) for each in rounds)
        tori = (f"{each.M},{each.N},{each.twist}" for each in (block.torus, group.cell))
        texts = [*map(str, block.polynomials or ()), *tori, gates]
        return cls._make([block.n, block.k, distance, degree, *texts])

    @classmethod
    def read(cls, row: dict[str, Any]) -> MorphingFind:
        """Return that of a row of the table, or of a journal."""
        values = [row[name] for name in cls._fields]
        return cls._make([*map(int, values[:4]), *map(str, values[4:])])

    @property
    def block(self) -> FiniteCode:
        """The code between two rounds."""
        return FiniteCode(bicycle(self.A, self.B), Torus.of(self.torus))

    @property
    def morphing(self) -> Morphing:
        """The circuit itself."""
        checks = Checks(operators_of((block := self.block).stabilizers), block.n)
        group, rounds = Translations(own_action(block), Torus.of(self.cell)), []
        for text in self.gates.split("|"):
            layers = [
                layer_of(each for word in layer.split() for each in group.orbit(_gate(word)))
                for layer in text.split(",")
            ]
            rounds.append(Round(layers, contracted(checks.operators, layers)))
        return morphing_of(block, checks, rounds)

    @property
    def steps(self) -> int:
        """The time steps of a round."""
        return max(2 * len(text.split(",")) + 2 for text in self.gates.split("|"))

    def beats(self, other: MorphingFind) -> bool:
        """Return whether it is as good in its qubits, degree, steps, k and distance."""
        is_as_cheap = self.qubits <= other.qubits and self.degree <= other.degree
        is_as_strong = self.k >= other.k and self.distance >= other.distance
        return is_as_cheap and is_as_strong and self.steps <= other.steps

    def most_local(self) -> MorphingFind:
        """Return it for the same code with the shortest checks, which makes short couplers."""
        with suppress(NotTopologicalError, LimitError, TimeoutError):
            block = lift(self.block).finite
            rounds = rounds_of(morphing_on(block, self.morphing))
            for group in groups_of(own_action(block), 2):
                found = self.of(block, rounds, group, self.distance, self.degree)
                if all(group.keeps(layer) for each in rounds for layer in each.layers):
                    return found
        return self


def _gate(word: str) -> Gate:
    control, target = map(int, word.replace("~", ">").split(">"))
    return Gate(control, target, "~" in word)
