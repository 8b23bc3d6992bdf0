"""The time limit and Ctrl-C hold inside other people's code.

No time is compared: each of these calls would take minutes or more if it were not ended.
"""

import multiprocessing
import os
import signal
import subprocess
import threading
from contextlib import contextmanager

import numpy as np
import pytest
import stim
from support import generated

import decoders
import tdn
from tdn.faults import stim_models
from tdn.schedules import direct, formula
from tdn.schedules.gates import Gates
from tdn.schedules.validity import first_fault, valid_steps
from tdn.support import clock
from tdn.support.apart import run_apart

# Its detectors are raw syndromes, so each error flips all the later ones.
SLOW = stim.Circuit("""
    REPEAT 90000 {
        X_ERROR(0.001) 0 1
        MZZ(0.001) 0 1
        DETECTOR rec[-1]
    }
    M 0
    OBSERVABLE_INCLUDE(0) rec[-1]
""")


@contextmanager
def interrupted():
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        signal.signal(signal.SIGINT, usual)


def test_stims_analysis_ends_at_the_limit(monkeypatch):
    monkeypatch.setattr(clock, "_SET_UP_SECONDS", 0.2)
    monkeypatch.setattr(clock, "_CLOSING_SECONDS", 0.2)
    with pytest.raises(tdn.LimitError, match="too few"):
        tdn.circuit_distance(SLOW, 0)


@pytest.mark.skipif(os.name == "nt", reason="it needs a signal")
@pytest.mark.parametrize("call", [tdn.circuit_distance, decoders.from_dem])
def test_stims_analysis_ends_at_ctrl_c(call):
    with interrupted():
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        call(SLOW)


def test_a_process_of_its_own_changes_no_result_and_no_error(monkeypatch):
    circuit = generated("surface_code:rotated_memory_z", 3, 20, 0.00123456789)
    short = generated("surface_code:rotated_memory_z", 3, 1, 0.001)
    places = tdn.circuit_distance(short).places()
    monkeypatch.setattr(stim_models, "_QUICK_WORK", -1)
    assert stim_models.analyzed(circuit) == circuit.detector_error_model()
    assert tdn.circuit_distance(short).places() == places
    with pytest.raises(tdn.InputError, match="non-deterministic"):
        stim_models.analyzed(stim.Circuit("H 0\nM 0\nDETECTOR rec[-1]"))
    with pytest.raises(tdn.LimitError, match="helper process died"):
        run_apart(os._exit, 1)


def test_a_large_linear_program_is_solved_apart_or_left_unsolved(monkeypatch):
    gates = Gates(tdn.named("toric").on(3, 3))
    times = 2 * direct.greedy_times(gates)
    given = gates, np.arange(len(gates)), times, valid_steps(gates, times)
    tight = direct.tightened(*given)
    monkeypatch.setattr(direct, "_QUICK_CLASSES", 0)
    assert np.array_equal(direct.tightened(*given), tight) and tight.max() < times.max()
    with clock.time_limit(2):
        assert np.array_equal(direct.tightened(*given), times)
    assert not first_fault(gates, tight, given[-1])


@pytest.mark.skipif(os.name == "nt", reason="it needs a signal")
def test_ctrl_c_in_the_sat_solver_is_a_keyboard_interrupt_each_time():
    gates = Gates(tdn.named("toric").on(2, 2))
    pigeons = formula.Formula(gates, np.arange(len(gates)), 6)
    holes = np.array([pigeons.new_variable() for _ in range(15 * 14)]).reshape(15, 14)
    for row in holes.tolist():
        pigeons.add(row)
    for a, b in zip(*np.triu_indices(15, 1), strict=True):
        for clause in (-holes[[a, b]].T).tolist():
            pigeons.add(clause)
    for _ in range(2):
        # The solver holds the interpreter, so the key comes from another process.
        press = ["sh", "-c", f"sleep 0.2; kill -INT {os.getpid()}"]
        with interrupted(), subprocess.Popen(press):
            pigeons.solve([], 10**12, clock.Clock(60))


def test_a_worker_of_a_pool_does_the_work_itself(monkeypatch):
    monkeypatch.setitem(multiprocessing.current_process()._config, "daemon", True)
    (result,) = decoders.simulate("D36", p=0.01, shots=10)
    assert result.shots == 10 and tdn.search(6, 4).complete
    with pytest.raises(tdn.InputError, match="workers=1"):
        decoders.simulate("D36", p=0.01, workers=2)
