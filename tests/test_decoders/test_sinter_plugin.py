import subprocess

import pytest
import sinter
from support import (
    BIN,
    CIRCUITS,
)
from support.decoding import CHAIN, SURFACE, needs_circuits

import decoders
import tdn
from decoders.cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::decoders.UndecidedLogicalsWarning")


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


def test_settings_reach_sinter_under_names_of_their_own():
    assert list(decoders.sinter_decoders(iterations=5, osd_order=0)) == [
        "tdn-bposd-iterations=5-osd_order=0"
    ]
    plugin = decoders.sinter_efforts()["tdn-auto-effort=0.5"]
    assert plugin.compile_decoder_for_dem(dem=CHAIN).decoder.settings["effort"] == 0.5
    for settings, message in ({"effort": -1}, "positive"), ({"efort": 2}, "no setting"):
        with pytest.raises(tdn.InputError, match=message):
            decoders.sinter_decoders(**settings)
