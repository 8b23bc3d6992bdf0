"""Results and journals on the file systems of clusters."""

import builtins
import errno
import io
import os

import pytest

import decoders
import tdn

fcntl = pytest.importorskip("fcntl")


def run_twice(folder):
    for shots in 100, 200:
        results = decoders.simulate("D36", p=0.01, shots=shots, out=folder / "runs.csv", workers=1)
        assert results[0].shots == shots
    assert tdn.named("IBM72").distance(out=folder / "proof.jsonl") == 6
    assert tdn.named("IBM72").distance(out=folder / "proof.jsonl", seconds=0) == 6


def failing(number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    return fail


@pytest.mark.parametrize("number", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_without_locks_as_on_lustre_and_nfs(tmp_path, monkeypatch, number):
    monkeypatch.setattr(fcntl, "flock", failing(number))
    monkeypatch.setattr(os, "fsync", failing(errno.EINVAL))
    run_twice(tmp_path)
    assert decoders.read_results(tmp_path / "runs.csv")[0].shots == 200


def test_with_locks_that_shut_out_other_descriptors_as_on_smb(tmp_path, monkeypatch):
    locked, usual = [], open

    def smb_open(path, *more, **options):
        if any(not file.closed and str(file.name) == str(path) for file in locked):
            failing(errno.EACCES)()
        return usual(path, *more, **options)

    monkeypatch.setattr(fcntl, "flock", lambda file, _: locked.append(file))
    for module in builtins, io:
        monkeypatch.setattr(module, "open", smb_open)
    run_twice(tmp_path)
    assert len(locked) == 4
