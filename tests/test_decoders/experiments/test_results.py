import json

import pytest

import decoders
import tdn
from decoders.cli.main import main


def test_simulate_counts_by_gap_however_it_is_resumed_and_draws_that(tmp_path):
    path, terms = tmp_path / "runs.csv", {"p": 0.04, "workers": 1}
    (plain,) = decoders.simulate("D36", max_failures=40, **terms)
    (whole,) = decoders.simulate("D36", max_failures=40, by_gap=True, **terms)
    decoders.simulate("D36", shots=33, by_gap=True, out=path, **terms)
    # A cut before the last cell leaves what looks like a whole row without counts.
    path.write_text(path.read_text().rpartition(',"{""gap')[0] + ",")
    decoders.simulate("D36", max_failures=40, by_gap=True, out=path, **terms)
    (stored,) = decoders.read_results(path)
    left = stored.by_gap()
    assert stored.counts == whole.counts and (left[0].shots, left[0].failures) == (plain.shots, 40)
    assert left[-1].shots == stored.counts[f"gap{left[-1].metadata['least_gap']:g}"]
    assert next(r for r in left if r.metadata["least_gap"] >= 2).rate < plain.rate / 3
    (line,) = decoders.plot_results(path, by_gap=True).axes[0].lines
    assert line.get_xydata()[0].tolist() == [0, plain.rate]
    for refused in plain.by_gap, lambda: decoders.plot_results([plain], by_gap=True):
        with pytest.raises(tdn.InputError, match="gap"):
            refused()


def test_the_simulate_command_reports_by_gap(capsys):
    command = ["simulate", "D36", "-p", "0.04", "--shots", "300", "--by-gap", "--workers", "1"]
    assert main(command) == 0 and "% dropped)" in capsys.readouterr().out
    assert main([*command, "--json"]) == 0 and json.loads(capsys.readouterr().out)[0]["gap0"] > 0
