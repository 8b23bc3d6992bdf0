"""A name such as X0 is one operator, wherever it is printed or read."""

import json
import re
from functools import partialmethod

import numpy as np
import pytest
import stim
from support import TORIC, WEN, rank, shuffled, times
from support.codes import FIVE, random_basis
from support.surgery import code_checks, pauli, prepared, run

import decoders
import tdn
from decoders.cli.main import main as decode_main
from tdn.cli.main import main
from tdn.prover.bounds import Bounds

COLOUR = tdn.named("colour").on(3, 3)
BLOCKS = {"CSS": COLOUR, "not CSS": WEN.on(4, 4), "k = 1": tdn.from_matrices(stabilizers=FIVE)}
pytestmark = pytest.mark.filterwarnings("ignore:this operator needed")


def printed(capsys, *words, command=main):
    assert command(list(map(str, words))) == 0
    return capsys.readouterr().out


def printed_images(text):
    """For each gate's name, the image of each logical that it moves."""
    sections = (section.partition("\n") for section in text.split("\n\n")[2:])
    return {
        head.partition(":")[0]: dict(re.findall(r"(\w+) → ([^,\n]+)", lines))
        for head, _, lines in sections
    }


@pytest.mark.slow
@pytest.mark.parametrize("is_chosen", [True, False], ids=["chosen", "lightest"])
@pytest.mark.parametrize("kind", BLOCKS)
def test_a_gate_takes_a_logical_to_the_one_that_its_printed_action_names(
    kind, is_chosen, tmp_path, capsys
):
    block = BLOCKS[kind]
    block = block.with_logicals(random_basis(block, 3)) if is_chosen else block
    basis = block.logicals() if is_chosen else block.lightest_logicals().pairs
    names = [f"{letter}{qubit}" for letter in "XZ" for qubit in range(block.k)]
    images = printed_images(printed(capsys, "gates", block.save(tmp_path / "a.toml")))
    gates = block.gates()
    assert list(images) == [gate.name for gate in gates] and any(images.values())
    for number, gate in enumerate(gates):
        own = {name: images[gate.name].get(name, name) for name in names}
        assert gate.images() == {name: image.replace(" ", "*") for name, image in own.items()}
        # A sign is the likeliest thing to be wrong.
        name = max(names[number:] + names[:number], key=lambda name: own[name][0] == "-")
        measurement = tdn.measure_logical(block, own[name], 0, threads=1)
        for sign in 1, -1:
            state = prepared([*code_checks(block), sign * pauli(basis[names.index(name)])], 0)
            state.do(gate.circuit())
            assert run(state, measurement.circuit()) == {0: sign < 0}


@pytest.mark.parametrize("kind", BLOCKS)
def test_the_commands_list_one_basis_and_can_fix_it(kind, tmp_path, capsys):
    path, fixed = BLOCKS[kind].save(tmp_path / "a.toml"), tmp_path / "b.toml"
    listed = json.loads(printed(capsys, "logicals", path, "--json", "-o", fixed))["pairs"]
    assert tdn.load(fixed) == BLOCKS[kind].with_logicals("lightest")
    assert json.loads(printed(capsys, "logicals", fixed, "--json"))["pairs"] == listed
    for each in path, fixed:
        table = printed(capsys, "gates", each).split("\n\n")[1].splitlines()[1:]
        assert dict(line.split(maxsplit=1) for line in table) == listed


def test_observables_follow_a_chosen_basis(tmp_path, capsys):
    block = COLOUR.with_logicals(random_basis(COLOUR, 0))
    circuit = decoders.memory_circuit(block, 0, rounds=1)
    for number, flip in enumerate(block.logicals("X")):
        error = stim.Circuit(f"X_ERROR(1) {' '.join(map(str, np.flatnonzero(flip)))}")
        sampler = (circuit[:1] + error + circuit[1:]).compile_detector_sampler()
        assert np.flatnonzero(sampler.sample(1, separate_observables=True)[1]) == [number]
    assert np.array_equal(decoders.build(block).model.observables.toarray(), block.logicals("Z"))
    blocks = [COLOUR, block, COLOUR.with_logicals("lightest")]
    runs = decoders.simulate(blocks, p=0.1, shots=50, workers=1)
    assert len({run.strong_id for run in runs}) == 3 and runs[0].failures == runs[1].failures


def test_a_table_of_rates_says_which_logical_each_observable_is(capsys):
    words = "simulate colour --torus 3x3 -p 0.1 --shots 9 --workers 1 --per-logical"
    names = re.findall(r"logical \d = (\S+)", printed(capsys, *words.split(), command=decode_main))
    zs = COLOUR.lightest_logicals().operators
    for name, observable in zip(names, COLOUR.logicals("Z"), strict=True):
        product = zs[[int(factor[1:]) for factor in name.split("*")]].sum(axis=0)
        assert not times(COLOUR.logicals("X"), product + observable).any()


@pytest.mark.filterwarnings("ignore:the page shows a lift")
def test_the_page_of_matrices_names_the_logicals_as_the_matrices_do():
    plain = shuffled(TORIC.on(3, 3))
    block, order = plain.with_logicals(random_basis(plain, 0)), tdn.lift(plain).qubits
    for given, zs in (block, block.logicals("Z")), (plain, plain.lightest_logicals().operators):
        assert np.array_equal(tdn.explore(given).block.logicals("Z"), zs[:, order])


def test_shrinking_and_sliding_keep_a_chosen_basis():
    plain = tdn.shaped_patch("colour", tdn.Shape.rectangle(6, 6))
    block = plain.with_logicals(random_basis(plain, 1))
    shrunk = tdn.shrink(block, 0, max_weight=8)
    kept = [block.qubit_sites.tolist().index(site) for site in shrunk.qubit_sites.tolist()]
    checks = block.hz.toarray()[:, kept]
    differences = shrunk.logicals("Z") ^ block.logicals("Z")[:, kept]
    assert shrunk.n < block.n and rank(np.vstack([checks, differences])) == rank(checks)
    change = times(block.logicals(), np.roll(plain.observables(), plain.k, axis=0).T)
    assert np.array_equal(
        times(tdn.slide(block).action, change), times(change, tdn.slide(plain).action)
    )


def test_a_proved_basis_does_not_depend_on_who_finds_its_members_first(monkeypatch):
    block, found = shuffled(tdn.named("IBM72")), []
    lightest = block.list_logicals(6, "Z").operators()
    monkeypatch.setattr(Bounds, "search_quickly", lambda *_: None)
    run_proof = tdn.prover.proof.Proof.run

    def race(proof, seed):
        """Another thread gets there first, with a witness of its own."""
        (system,) = proof.bounds.systems
        for row in np.random.default_rng(seed).permutation(lightest) if proof.threads > 1 else ():
            if system.is_logical(faults := np.flatnonzero(row)):
                proof.bounds.offer(system, faults)
        run_proof(proof)

    monkeypatch.setattr(tdn.logical.basis, "core_count", lambda *_: 2)
    for seed in range(2):
        monkeypatch.setattr(tdn.prover.proof.Proof, "run", partialmethod(race, seed))
        found.append(block.lightest_logicals())
    assert found[0].proved and found[0] == found[1]


def test_a_measurement_of_several_blocks_follows_the_basis_of_each():
    first, second = (COLOUR.with_logicals(random_basis(COLOUR, seed)) for seed in (1, 2))
    found = tdn.measure_logical([first, second], "Z1*Z5", 0)
    wanted = np.append(first.logicals("Z")[1], second.logicals("Z")[1])
    checks = found.block.hz.toarray()
    assert rank(np.vstack([checks, found.operator[36:] ^ wanted])) == rank(checks)
    assert np.array_equal(found.block.logicals("Z")[4:, 18:], second.logicals("Z"))
