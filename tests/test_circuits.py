import subprocess
from collections import Counter

import numpy as np
import pymatching
import pytest
import sinter
import stim
from hypothesis import given
from hypothesis import strategies as st
from support import BIN, CIRCUITS, COLOUR_488, TORIC, bicycles, known, quick_first, tori

import decoders
import tdn
from decoders.circuits.schedule import edge_colours, schedule
from decoders.cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::decoders.UndecidedLogicalsWarning")
needs_circuits = pytest.mark.skipif(not CIRCUITS.is_dir(), reason="set TDN_CIRCUITS to run")
DEM_METHODS = [name.removeprefix("tdn-") for name in decoders.sinter_decoders()]
NOISE = (
    "after_clifford_depolarization",
    "before_measure_flip_probability",
    "after_reset_flip_probability",
)
SURFACE = stim.Circuit.generated(
    "surface_code:rotated_memory_z", distance=5, rounds=8, **dict.fromkeys(NOISE, 0.006)
)


def shots_of(circuit, count):
    return circuit.compile_detector_sampler(seed=0).sample(count, separate_observables=True)


def collect(tmp_path, circuits, method, shots):
    command = [
        BIN / "sinter",
        "collect",
        "--circuits",
        *circuits,
        "--decoders",
        method,
        "--processes",
        "2",
        "--quiet",
        "--max_shots",
        str(shots),
    ]
    command += [
        "--custom_decoders_module_function",
        "decoders:sinter_decoders",
        "--save_resume_filepath",
        tmp_path / "out.csv",
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    return (
        done.stderr if done.returncode else sinter.read_stats_from_csv_files(tmp_path / "out.csv")
    )


@given(
    bicycles | known.filter(lambda code: code.is_css),
    tori,
    st.sampled_from("XZ"),
    st.sampled_from(["uniform", "si1000"]),
    st.integers(1, 3),
)
def test_detectors_are_deterministic(code, torus, basis, noise, rounds):
    finite = code.on(torus)
    circuit = decoders.memory_circuit(finite, 0.001, rounds=rounds, basis=basis, noise=noise)
    dem = circuit.detector_error_model()  # stim raises if a detector or observable is random.
    own, other = (len(finite.check_indices(b)) for b in (basis, "XZ".replace(basis, "")))
    assert (dem.num_detectors, dem.num_observables) == (
        (rounds + 1) * own + (rounds - 1) * other,
        finite.k,
    )
    assert (
        len({tuple(site) for site in dem.get_detector_coordinates().values()}) == dem.num_detectors
    )


@pytest.mark.parametrize("finite", [tdn.named("IBM72"), COLOUR_488.on(2, 2), TORIC.on(3, 3)])
@pytest.mark.parametrize("basis", "XZ")
def test_si1000_layer_by_layer_as_defined(finite, basis):
    """Table 2 of arXiv:2108.10457, in units of p."""
    circuit = decoders.memory_circuit(finite, 0.001, rounds=2, basis=basis, noise="si1000")
    for text in str(circuit.flattened()).split("TICK"):
        acts, noise = {}, {qubit: [] for qubit in range(circuit.num_qubits)}
        for step in stim.Circuit(text):
            for qubit in (t.value for t in step.targets_copy() if t.is_qubit_target):
                if step.name[0] in "CMR":
                    acts[qubit] = acts.get(qubit, "") + step.name[0]
                noise[qubit] += [round(1000 * rate, 6) for rate in step.gate_args_copy()]
        waiting = [2] if set("".join(acts.values())) & set("MR") else []
        expected = {"": [0.1, *waiting], "C": [1, *waiting], "M": [5], "R": [2], "MR": [5, 2]}
        assert noise == {qubit: expected[acts.get(qubit, "")] for qubit in noise}


def test_a_written_circuit_keeps_every_digit(tmp_path):
    p = 0.0012345678901234
    assert main(["circuit", "D36", "-p", repr(p), "-o", str(tmp_path / "c.stim")]) == 0
    assert stim.Circuit.from_file(tmp_path / "c.stim") == decoders.memory_circuit("D36", p)


def test_weight_six_codes_get_ibms_schedule():
    gates = schedule(tdn.named("IBM144").dual())
    a, b = [(3, 0), (0, 1), (0, 2)], [(0, 3), (1, 0), (2, 0)]
    assert [(g.moment, (a + b).index(g.offset)) for g in gates if g.basis == "X"] == list(
        enumerate([1, 4, 3, 5, 0, 2], 1)
    )
    assert [(b + a).index((-g.offset[0], -g.offset[1])) for g in gates if g.basis == "Z"] == [
        3,
        5,
        0,
        1,
        2,
        4,
    ]


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 4)), min_size=1, max_size=25))
def test_edge_colouring_is_proper_and_optimal(edges):
    colours = edge_colours(edges)
    ends = [
        (side, edge[side], colour)
        for edge, colour in zip(edges, colours, strict=True)
        for side in (0, 1)
    ]
    assert len(set(ends)) == len(ends)
    assert max(colours) + 1 == max(Counter(end[:2] for end in ends).values())


@pytest.mark.parametrize("method", DEM_METHODS)
def test_every_fault_is_used_whatever_the_form_of_the_model(method):
    forms = [
        SURFACE.detector_error_model(decompose_errors=True),
        SURFACE.detector_error_model(flatten_loops=True),
    ]
    assert "^" in str(forms[0]) and "repeat" in str(forms[0])
    split, plain = (decoders.from_dem(dem, method) for dem in forms)
    assert split.model.fault_count == plain.model.fault_count == forms[1].num_errors
    assert np.allclose(split.model.priors, plain.model.priors, rtol=1e-4)
    faults = np.arange(0, split.model.fault_count, 1 if method in ("auto", "symatch") else 40)
    for decoder in split, plain:
        model = decoder.model
        assert np.array_equal(
            decoder.predict(model.checks.T[faults]), model.observables.T[faults].toarray()
        )


@pytest.mark.parametrize("method", DEM_METHODS)
@pytest.mark.parametrize("other", [0.01, 0.1, 0.2])
def test_the_order_of_two_parallel_faults_does_not_matter(method, other):
    lines = ["error(0.1) D0 D1 L0", f"error({other}) D0 D1"]
    predictions = {
        int(decoders.from_dem(stim.DetectorErrorModel("\n".join(order)), method).predict([1, 1])[0])
        for order in (lines, lines[::-1])
    }
    assert len(predictions) == 1 and (other == 0.1 or predictions == {int(other < 0.1)})


@pytest.mark.parametrize("method", DEM_METHODS)
@pytest.mark.parametrize(
    "text",
    [
        "detector D1\nlogical_observable L0",
        "error(0.1) L0\nerror(0) D0\nerror(0.1) D1",
        "error[a#b](1) D0 D0 D1",
    ],
)
def test_degenerate_models(method, text):
    dem = stim.DetectorErrorModel(text)
    if method in ("auto", "bposd") or dem.num_errors:
        events = [[0, "(1)" in text]] * 3
        assert (
            decoders.from_dem(dem, method).predict(events).tolist()
            == [[0] * dem.num_observables] * 3
        )


def test_without_a_symmetry_auto_decodes_and_matching_says_why():
    dem = stim.DetectorErrorModel("error(0.1) D0 D1 D2 L0\nerror(0.1) D0\nerror(0.1) D1 D2")
    dem += stim.DetectorErrorModel("error(0.1) D1")
    assert decoders.from_dem(dem).predict([[1, 1, 1], [1, 0, 0]]).tolist() == [[1], [0]]
    with pytest.raises(ValueError, match="needs a symmetry"):
        decoders.from_dem(dem, "symatch")


def test_on_the_surface_code_auto_is_no_worse_than_pymatching():
    events, flips = shots_of(SURFACE, 10_000)
    dem = SURFACE.detector_error_model(decompose_errors=True)
    theirs = (
        pymatching.Matching.from_detector_error_model(dem).decode_batch(events) != flips
    ).sum()
    assert (decoders.from_dem(dem).predict(events) != flips).sum() <= theirs
    assert (decoders.from_dem(dem, "symatch").predict(events) != flips).sum() <= 1.1 * theirs


@pytest.mark.parametrize("finite", quick_first([COLOUR_488.on((4, 4)), tdn.named("gross")]))
def test_matching_on_our_circuits_with_and_without_the_code(finite):
    circuit = decoders.memory_circuit(finite, 0.0005, rounds=3)
    events, flips = shots_of(circuit, 400)
    for code in None, finite:
        decoder = decoders.from_dem(circuit, "simplex", code=code)
        assert len(decoder.model.symmetries) == finite.k // 2
        assert (decoder.predict(events) != flips).any(axis=1).sum() < flips.any(axis=1).sum() / 10
    assert any(graph.graph["on_cover"] for graph in decoder.graphs()) == (finite.name == "BB144")


@pytest.mark.parametrize("code", [tdn.named("IBM72"), TORIC.on((12, 6))])
def test_a_model_of_another_code_is_refused(code):
    with pytest.raises(ValueError, match="code="):
        decoders.from_dem(decoders.memory_circuit(tdn.named("gross"), 0.001, rounds=2), code=code)


def test_a_model_of_another_code_is_refused_under_sinter_too():
    custom = decoders.sinter_decoders(tdn.named("IBM72"))
    task = sinter.Task(circuit=SURFACE, decoder="tdn-auto+code")
    with pytest.raises(Exception, match="code= needs detectors"):
        sinter.collect(num_workers=1, tasks=[task], custom_decoders=custom, max_shots=10)


@pytest.mark.slow
def test_sinter_collect_decodes_and_passes_our_errors_on(tmp_path):
    assert (
        main(["circuit", "IBM72", "-p", "0.001", "--rounds", "2", "-o", str(tmp_path / "c.stim")])
        == 0
    )
    (stats,) = collect(tmp_path, [tmp_path / "c.stim"], "tdn-auto", 200)
    assert stats.shots == 200 and stats.errors < 5
    (tmp_path / "odd.stim").write_text(
        "E(0.1) X0 X1 X2 X3\nE(0.1) X0\nE(0.1) X1\nE(0.1) X2\nM 0 1 2 3\n"
        "DETECTOR rec[-2]\nDETECTOR rec[-3]\nDETECTOR rec[-4]\nOBSERVABLE_INCLUDE(0) rec[-1]\n"
    )
    assert "matching needs a symmetry" in collect(
        tmp_path, [tmp_path / "odd.stim"], "tdn-symatch", 10
    )


@needs_circuits
@pytest.mark.slow
def test_other_peoples_circuits_through_sinter(tmp_path):
    paths = [*CIRCUITS.glob("bb72*_z.stim"), *CIRCUITS.glob("bb144*[23]_z.stim")]
    stats = collect(tmp_path, paths, "tdn-auto", 300)
    assert [s.shots for s in stats] == [300] * 4 and all(s.errors < 15 for s in stats)


@pytest.mark.slow
def test_a_qldpc_circuit_through_sinter(tmp_path):
    circuits = pytest.importorskip("qldpc.circuits")
    from qldpc.objects import Pauli

    noise = circuits.DepolarizingNoiseModel(0.001)
    circuits.get_memory_experiment(
        tdn.to_qldpc(tdn.named("IBM72")), basis=Pauli.Z, num_rounds=6, noise_model=noise
    ).to_file(tmp_path / "q.stim")
    (stats,) = collect(tmp_path, [tmp_path / "q.stim"], "tdn-auto", 1000)
    assert stats.shots == 1000 and stats.errors < 20


@needs_circuits
@pytest.mark.slow
def test_our_circuit_fails_as_often_as_ibms():
    ours = decoders.memory_circuit(tdn.named("IBM72").dual(), 0.003)
    mine, theirs = decoders.simulate([ours, CIRCUITS / "bb72_uniform_p0.003_z.stim"], shots=30_000)
    assert 0.5 < mine.rate / theirs.rate < 2


@pytest.fixture
def files(tmp_path):
    dem = stim.Circuit.generated(
        "repetition_code:memory", distance=5, rounds=70, before_round_data_depolarization=0.1
    ).detector_error_model()
    dem.to_file(tmp_path / "m.dem")
    events, flips, _ = dem.compile_sampler(seed=0).sample(4160)

    def write(format, appended=False):
        data = np.hstack([events, flips]) if appended else events
        stim.write_shot_data_file(
            data=data,
            path=tmp_path / "in",
            format=format,
            num_detectors=dem.num_detectors,
            num_observables=int(appended),
        )
        names = [
            "--dem",
            tmp_path / "m.dem",
            "--in",
            tmp_path / "in",
            "--out",
            tmp_path / "out",
            "--in_format",
            format,
            "--out_format",
            format,
        ]
        return ["predict", *map(str, names), *["--in_includes_appended_observables"] * appended]

    return write, decoders.from_dem(dem).predict(events)


@pytest.mark.parametrize("format", ["01", "b8", "r8", "ptb64", "hits", "dets"])
def test_predict_reads_every_format_and_leaves_nothing_half_written(
    tmp_path, capsys, files, format
):
    write, expected = files
    for appended in True, False:
        arguments = write(format, appended)
        assert main(arguments) == 0
        assert np.array_equal(
            stim.read_shot_data_file(path=tmp_path / "out", format=format, num_observables=1),
            expected,
        )
    before, data = (tmp_path / "out").read_bytes(), (tmp_path / "in").read_bytes()
    (tmp_path / "in").write_bytes(data[: -2 if format == "01" else -1])
    assert (
        main(arguments) == 2 and f"{tmp_path / 'in'} does not hold whole" in capsys.readouterr().err
    )
    assert (tmp_path / "out").read_bytes() == before and len(list(tmp_path.iterdir())) == 3


def test_predict_names_the_file_at_fault(tmp_path, capsys, files):
    arguments = files[0]("01")
    for model, culprit in (
        ("error(0.1) D0 D1 L0", "in does not hold whole 01 shots of 2 detectors"),
        ("nonsense[", "m.dem is not a stim"),
    ):
        (tmp_path / "m.dem").write_text(model)
        assert main(arguments) == 2 and culprit in capsys.readouterr().err
    (tmp_path / "m.dem").write_text("error(0.1) D0 D1 L0")
    (tmp_path / "in").write_text("11\r\n" * 5000 + "10")
    assert (
        main(arguments) == 2
        and "in: shot 5000 has a syndrome that no error" in capsys.readouterr().err
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("dets", "shot D0 \r\n\r\n shot\tD1  \r\nshot\r\n"),
        ("hits", "0 \r\n 1\r\n\r\n"),
        ("01", "10 \r\n01\r\n\r\n00"),
    ],
)
def test_predict_reads_shots_as_people_type_them(tmp_path, capfd, encoding, format, text):
    (tmp_path / "m.dem").write_text("error(0.1) D0 L0\nerror(0.1) D0 D1\nerror(0.1) D1\n")
    (tmp_path / "in").write_bytes(text.encode(encoding))
    files = ["--dem", str(tmp_path / "m.dem"), "--in", str(tmp_path / "in")]
    assert main(["predict", *files, "--in_format", format, "--enable_correlations"]) == 0
    assert capfd.readouterr().out.split() == ["1", "0", "0"]
