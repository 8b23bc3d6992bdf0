"""Which gates of a circuit to make CXSWAPs, so that it needs the fewest couplers.

If later gates follow the qubits that have moved, a swap changes the couplers but not the faults.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice, product

from tdn.morphing.rounds import Gate, Layer, Round, Rounds, gates_of, layer_of
from tdn.morphing.translations import Translations
from tdn.morphing.tuning import MORPHING

# The first qubit of each pair is a leader, and both ends of a coupler have such a pair.
Ends = frozenset[tuple[int, int]]
# For each layer, the leaders that control its swaps.
Choice = tuple[frozenset[int], ...]


def with_swaps(
    rounds: Rounds, translations: Translations, swaps: tuple[bool, ...], degree: int
) -> Rounds | None:
    """Return rounds of CX as these gates, with the least degree. None if that is above `degree`."""
    ways = [_ways(layers, translations, swaps, degree) for layers, _ in rounds]
    unions: dict[Ends, tuple[Choice, ...]] = {frozenset(): ()}
    for own in ways:
        joined = {a | b: (*chosen, choice) for a, chosen in unions.items() for b, choice in own}
        kept = (ends for ends in sorted(joined, key=_cost) if _cost(ends)[0] <= degree)
        unions = {ends: joined[ends] for ends in islice(kept, MORPHING.swap_choices)}
    if not unions:
        return None
    return [
        Round(_placed(layers, choice, translations), measured)
        for (layers, measured), choice in zip(rounds, next(iter(unions.values())), strict=True)
    ]


def _cost(ends: Ends) -> tuple[int, int]:
    firsts = [first for first, _ in ends]
    return max(map(firsts.count, set(firsts)), default=0), len(ends)


def _ways(
    layers: Sequence[Layer], translations: Translations, swaps: tuple[bool, ...], degree: int
) -> list[tuple[Ends, Choice]]:
    """Return the couplers that one round can have, each with a choice of swaps that gives them."""
    leading = [
        [g for g in gates_of(layer) if g.control in translations.leaders] for layer in layers
    ]
    found = dict[Ends, Choice]()
    for choice in islice(_choices(leading, swaps), MORPHING.swap_choices):

        def place(qubit: int, time: int, choice: Choice = choice) -> int:
            """Return where a qubit is after so many layers."""
            for layer, controls in reversed(list(zip(layers[:time], choice, strict=False))):
                gate = layer.get(qubit)
                if gate and translations.pair(*gate[:2])[0] in controls:
                    qubit = gate.control + gate.target - qubit
            return qubit

        pairs = [(place(c, t), place(u, t)) for t, own in enumerate(leading) for c, u, _ in own]
        ends = frozenset(translations.pair(*pair[::way]) for pair in pairs for way in (1, -1))
        if _cost(ends)[0] <= degree:
            found.setdefault(ends, choice)
    return list(found.items())


def _choices(leading: list[list[Gate]], swaps: tuple[bool, ...]) -> Iterator[Choice]:
    """A swap in the last layer moves only the roots, so that layer has no choice."""

    def subsets(gates: Collection[Gate], options: tuple[bool, ...]) -> list[frozenset[int]]:
        flags = islice(product(options, repeat=len(gates)), MORPHING.swap_choices)
        return [frozenset(g.control for g, f in zip(gates, own, strict=True) if f) for own in flags]

    last = [subsets(gates, swaps[:1]) for gates in leading[-1:]]
    return product(*(subsets(gates, swaps) for gates in leading[:-1]), *last)


def _placed(layers: Sequence[Layer], choice: Choice, translations: Translations) -> list[Layer]:
    places, found = dict[int, int](), []
    for layer, controls in zip(layers, choice, strict=True):
        gates = []
        for control, target, _ in gates_of(layer):
            swaps = translations.pair(control, target)[0] in controls
            gates.append(Gate(places.get(control, control), places.get(target, target), swaps))
            if swaps:
                places[control], places[target] = gates[-1].target, gates[-1].control
        found.append(layer_of(gates))
    return found
