"""The pass that adds the noise of a model to a clean circuit, step by step."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import groupby, product
from typing import Any

import stim

from tdn.circuits.composer import written
from tdn.circuits.loss import endangered, loss_mark
from tdn.circuits.noise_model import UNBIASED, NoiseModel
from tdn.circuits.operations import (
    ANNOTATION,
    GATE,
    IDLE,
    MEASUREMENT,
    NOISELESS,
    PAIR_GATE,
    PRODUCT,
    RESET,
    ROTATION,
    Operation,
    Operations,
    Repeat,
    Step,
    clean_operations,
    disjoint_runs,
    each_operation,
    ends_closed,
    factors_of,
    qubits_in,
    steps_of,
)
from tdn.errors import InputError
from tdn.support.clock import heed_limit

_ACTIVE = GATE, PAIR_GATE, ROTATION, MEASUREMENT, PRODUCT, RESET
Group = Sequence[Any]


def with_noise(circuit: stim.Circuit, model: NoiseModel) -> stim.Circuit:
    """Return a clean circuit with the noise of a model."""
    operations = clean_operations(circuit, "a noise model takes circuit.without_noise()")
    every = list(each_operation(operations))
    require_qubits(model, {qubit for each in every for qubit in each.qubits})
    used = {qubit for each in every if each.kind != ANNOTATION for qubit in each.qubits}
    return written(NoisePass(model, used, circuit.num_qubits).noisy(operations))


def require_qubits(model: NoiseModel, known: Collection[int]) -> None:
    """Refuse a model whose table names any other qubit."""
    for qubit in (*model.qubits, *(qubit for pair in model.couplers for qubit in pair)):
        if qubit not in known:
            own = f"its qubits run from {min(known)} to {max(known)}" if known else "it has none"
            raise InputError(
                f"the noise model's table names the unknown qubit {qubit}, which the circuit does "
                f"not have; {own}"
            )


class NoisePass:
    """The `qubits`, and those of an `I`, are idle in a step in which they have no operation.

    Qubits from `spare` on are free. If it `writes_zeros`, channels of the rate 0 are written too.
    """

    def __init__(
        self, model: NoiseModel, qubits: Iterable[int], spare: int = 0, writes_zeros: bool = False
    ) -> None:
        self._model, self._qubits = model, set(qubits)
        self._spare, self._writes_zeros = spare, writes_zeros

    def noisy(self, operations: Operations, is_closed: bool = False) -> Operations:
        """Return the operations with their noise. It `is_closed` if a TICK comes before them."""
        found: Operations = []
        for step in steps_of(operations, is_closed):
            heed_limit()
            if isinstance(step, Repeat):
                found.append(step._replace(body=self.noisy(step.body, ends_closed(step.body))))
            else:
                found += self._noisy_step(step)
        return found

    def _noisy_step(self, step: Step) -> list[Operation]:
        found, gates, gated = list[Operation](), list[Operation](), set[int]()
        for whole in step.operations:
            is_noisy = whole.kind in _ACTIVE and whole.tag != NOISELESS
            for each in disjoint_runs(whole) if is_noisy else [whole]:
                is_gate = is_noisy and each.kind == PAIR_GATE
                if not is_gate or not gated.isdisjoint(each.targets):
                    found += self._gates(gates)
                    gates, gated = [], set()
                if is_gate:
                    gates.append(each)
                    gated.update(each.targets)
                else:
                    found += self._losses([each]) if is_noisy else []
                    found += self._noisy_operation(each) if is_noisy else [each]
        found += self._gates(gates)
        end = max((n + 1 for n, each in enumerate(found) if each.kind != ANNOTATION), default=0)
        found[end:end] = self._bystanders(step)
        return [*found, step.tick] if step.tick else found

    def _bystanders(self, step: Step) -> list[Operation]:
        acts = [each for each in step.operations if each.kind in (*_ACTIVE, IDLE)]
        if not step.takes_time or {each.tag for each in acts} == {NOISELESS}:
            return []
        present, busy, slow = set(self._qubits), set[int](), set[int]()
        for each in acts:
            present.update(each.qubits)
            if each.kind != IDLE:
                busy.update(each.qubits)
            if each.kind in (MEASUREMENT, PRODUCT, RESET) and each.tag != NOISELESS:
                slow.update(each.qubits)
        present.difference_update(*(each.qubits for each in acts if each.tag == NOISELESS))
        waiting = self._errors("waiting", sorted(present - slow) if slow else [])
        return [*self._errors("idle", sorted(present - busy)), *waiting]

    def _gates(self, gates: list[Operation]) -> list[Operation]:
        """Two-qubit gates that follow each other on different qubits share one channel."""
        pairs = [pair for gate in gates for pair in gate.groups]
        errors = self._pair_errors(sorted(pairs, key=max) if len(gates) > 1 else pairs)
        return [*self._losses(gates), *gates, *errors]

    def _losses(self, operations: list[Operation]) -> list[Operation]:
        if not (self._model.loss or self._model.qubits):
            return []
        qubits = [qubit for each in operations for qubit in endangered(each)]
        return [loss_mark(own, rate) for rate, own in self._rates("loss", qubits)]

    def _noisy_operation(self, operation: Operation) -> Iterator[Operation]:
        if operation.kind == PRODUCT:
            yield from self._products(operation)
            return
        if operation.kind == MEASUREMENT:
            yield from self._measured(operation, operation.groups)
        else:
            yield operation
        if operation.kind == GATE:
            yield from self._errors("one_qubit", operation.qubits)
        elif operation.kind == ROTATION:
            yield from self._joint_errors(operation.groups, "one_qubit")
        elif "R" in operation.name:
            flip = "Z_ERROR" if operation.basis == "X" else "X_ERROR"
            yield from (
                Operation(flip, own, (p,)) for p, own in self._rates("reset", operation.qubits)
            )

    def _rate(self, kind: str, qubit: int) -> float:
        return float(self._model.qubits.get(qubit, {}).get(kind, getattr(self._model, kind)))

    def _pair_rate(self, pair: Group, usual: float) -> float:
        return float(self._model.couplers.get((min(pair), max(pair)), usual))

    def _by_rate(
        self, items: Sequence[Any], rate_of: Callable[[Any], float], writes_zeros: bool
    ) -> list[tuple[float, list[Any]]]:
        found: dict[float, list[Any]] = {}
        if self._model.qubits or self._model.couplers:
            for item in items:
                found.setdefault(rate_of(item), []).append(item)
        elif items:
            found[rate_of(items[0])] = list(items)
        return [(rate, own) for rate, own in found.items() if rate or writes_zeros]

    def _rates(self, kind: str, qubits: Sequence[int]) -> list[tuple[float, list[int]]]:
        writes_zeros = self._writes_zeros and kind not in ("waiting", "erasure", "loss")
        return self._by_rate(qubits, lambda qubit: self._rate(kind, qubit), writes_zeros)

    def _errors(self, kind: str, qubits: Sequence[int]) -> list[Operation]:
        return [_channel(1, rate, self._model.bias, own) for rate, own in self._rates(kind, qubits)]

    def _erasures(self, qubits: Sequence[int]) -> list[Operation]:
        rates = self._rates("erasure", qubits)
        return [Operation("HERALDED_ERASE", own, (rate,), is_added=True) for rate, own in rates]

    def _pair_errors(self, pairs: Sequence[Group]) -> Iterator[Operation]:
        model = self._model
        rates = self._by_rate(
            pairs, lambda p: self._pair_rate(p, model.two_qubit), self._writes_zeros
        )
        for rate, own in rates:
            yield _channel(2, rate, model.bias, [qubit for pair in own for qubit in pair])
        yield from self._erasures([qubit for pair in pairs for qubit in pair])

    def _joint_errors(self, groups: list[Group], single: str | None) -> Iterator[Operation]:
        """A pair gets the noise of a gate. In a longer product each qubit fails at that rate."""
        supports = [list(dict.fromkeys(qubits_in(group))) for group in groups]
        if single:
            yield from self._errors(single, [own[0] for own in supports if len(own) == 1])
        yield from self._pair_errors([own for own in supports if len(own) == 2])
        others = [qubit for own in supports if len(own) > 2 for qubit in own]
        yield from self._errors("two_qubit", others)
        yield from self._erasures(others)

    def _measured(self, operation: Operation, groups: list[Group]) -> Iterator[Operation]:
        """The results keep their order. A product is as bad as its worst qubit."""

        def rate_of(group: Group) -> float:
            if not self._model.qubits:
                return self._model.measure
            return max(self._rate("measure", qubit) for qubit in qubits_in(group))

        for rate, own in groupby(groups, rate_of):
            yield operation.on(own)._replace(
                arguments=(rate,) if rate or self._writes_zeros else ()
            )

    def _products(self, operation: Operation) -> Iterator[Operation]:
        def is_correlated(group: Group) -> bool:
            return (
                bool(self._model.pair_measure)
                and len(set(qubits := qubits_in(group))) == len(qubits) == 2
            )

        for is_pair, run in groupby(operation.groups, is_correlated):
            groups = list(run)
            if is_pair:
                yield from self._correlated(operation, groups)
            else:
                yield from self._measured(operation, groups)
                yield from self._joint_errors(groups, None)

    def _correlated(self, operation: Operation, groups: list[Group]) -> Iterator[Operation]:
        """stim ties no wrong result to an error. So each product takes in a spare qubit in |0⟩.

        The measured operator itself does nothing, so of the 32 faults 16 are left. A uniform choice
        among those is the same as 15 independent ones at a lower rate.
        """
        spares, words = range(self._spare, self._spare + len(groups)), []
        yield Operation("R", spares)
        for spare, group in zip(spares, groups, strict=True):
            factors, is_negated = factors_of(operation.name, group)
            pair = [qubit for _, qubit in factors]
            rate = (1 - (1 - self._pair_rate(pair, self._model.pair_measure)) ** (1 / 8)) / 2
            # With the six digits that stim prints, its text of the circuit is the circuit.
            rates = (float(f"{rate:.6g}"),)
            clashing = "Z" if factors[0][0] == "X" else "X"
            for letters in list(product("I" + clashing, "IXYZ", "IX"))[1:] if rate else ():
                errors = zip(letters, (*pair, spare), strict=True)
                yield Operation("E", [f"{p}{q}" for p, q in errors if p != "I"], rates)
            word = "*".join(f"{letter}{qubit}" for letter, qubit in [*factors, ("Z", spare)])
            words.append(f"!{word}" if is_negated else word)
        yield Operation("MPP", words, tag=operation.tag)
        yield from self._erasures([qubit for group in groups for qubit in qubits_in(group)])


def _channel(size: int, rate: float, bias: float, targets: list[int]) -> Operation:
    """Return the Pauli channel on so many qubits. Errors of Z alone have the weight 2·bias."""
    if bias == UNBIASED:
        return Operation(f"DEPOLARIZE{size}", targets, (rate,))
    of_z, of_others = (1.0, 0.0) if math.isinf(bias) else (2 * bias, 1.0)
    errors = list(product("IXYZ", repeat=size))[1:]
    weights = [of_z if set(error) <= {"I", "Z"} else of_others for error in errors]
    rates = tuple(rate * weight / sum(weights) for weight in weights)
    return Operation(f"PAULI_CHANNEL_{size}", targets, rates)
