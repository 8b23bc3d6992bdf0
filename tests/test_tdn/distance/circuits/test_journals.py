"""A journal's record belongs to just one problem, and none that may be false is believed."""

import json
import shutil

import pytest
from support import RELEASED
from support.proofs import SMALL_TASKS, twin_blocks, without_witness_search

import decoders
import tdn

OLD = RELEASED / "0.3.0" / "journals"
pytestmark = pytest.mark.filterwarnings("error::tdn.ReadingWarning")


def records(path):
    return list(map(json.loads, path.read_text().splitlines()))


def ibm72():
    return decoders.memory_circuit("IBM72", 0.001, rounds=2, schedule="IBM")


def test_the_parts_of_one_block_do_not_stand_for_those_of_its_twin(tmp_path):
    dem, path = twin_blocks(), tmp_path / "proof.jsonl"
    with without_witness_search(**SMALL_TASKS):
        assert tdn.circuit_distance(dem, threads=1, out=path) == 6
        kept = records(path)
        parts = [n for n, record in enumerate(kept) if record.get("part", "").count(" 6 ")]
        assert len({record["part"].split()[0] for record in kept if "part" in record}) == 1
        # It is killed just when the first block is done with the weight 6.
        stop = parts[int(kept[parts[0]]["part"].split("/")[1]) - 1] + 1
        path.write_text("".join(f"{json.dumps(record)}\n" for record in kept[:stop]))
        assert tdn.circuit_distance(dem, threads=1, out=path) == 6
    assert records(path)[stop:] == kept[stop:]


def test_a_false_bound_of_the_last_release_is_dropped_and_said_to_be(tmp_path):
    path = shutil.copy(OLD / "twins.jsonl", tmp_path / "proof.jsonl")
    assert records(path)[-1]["lower"] == 7
    with without_witness_search(**SMALL_TASKS):
        with pytest.warns(tdn.ReadingWarning, match="67 last bounds and parts were dropped"):
            assert tdn.circuit_distance(twin_blocks(), 0, out=path).lower == 3
        with pytest.warns(tdn.ReadingWarning):
            assert tdn.circuit_distance(twin_blocks(), out=path) == 6
        assert tdn.circuit_distance(twin_blocks(), 0, out=path) == 6
    assert path.read_text().startswith((OLD / "twins.jsonl").read_text())


def test_a_sound_proof_of_the_last_release_is_believed(tmp_path):
    path = shutil.copy(OLD / "finished.jsonl", tmp_path / "proof.jsonl")
    assert tdn.circuit_distance(ibm72(), 0, out=path) == 6
    assert records(path) == records(OLD / "finished.jsonl")


def test_its_sound_parts_are_not_done_again_and_still_mean_the_same(tmp_path):
    old, fresh = shutil.copy(OLD / "parts.jsonl", tmp_path / "old.jsonl"), tmp_path / "fresh.jsonl"
    with without_witness_search(**SMALL_TASKS):
        assert [tdn.circuit_distance(ibm72(), threads=1, out=p) for p in (old, fresh)] == [6, 6]
    resumed, unbroken = (
        [(record["part"], record["nodes"]) for record in records(path) if "part" in record]
        for path in (old, fresh)
    )
    assert resumed == unbroken


def test_circuits_that_differ_in_one_fault_or_observable_share_no_record(tmp_path):
    dem, path = ibm72().detector_error_model(), tmp_path / "proof.jsonl"
    assert tdn.circuit_distance(dem, out=path) == 6
    text = str(dem)
    others = f"{text}\nerror(0.1) D0 D70 L1", text.replace(" L3", "", 1)
    for other in *others, text.replace("\n", " D70\n", 1):
        assert tdn.circuit_distance(type(dem)(other), 0, out=path).lower == 1


def test_a_witness_that_is_no_logical_is_refused(tmp_path):
    dem, path = ibm72().detector_error_model(), tmp_path / "proof.jsonl"
    tdn.circuit_distance(dem, out=path)
    header, last = records(path)[0], records(path)[-1]
    false = {"run": last["run"], "witness": [0]}
    path.write_text(f"{json.dumps(header)}\n{json.dumps(false)}\n")
    with pytest.raises(tdn.InputError, match="altered"):
        tdn.circuit_distance(dem, out=path)
