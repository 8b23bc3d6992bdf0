"""Noise models in TOML, and calibration tables in CSV."""

import math

import pytest

import tdn
from tdn import NoiseModel

TABLE = """qubit,partner,measure,two_qubit,notes
,,0.01,0.002
3,,2%,,drifts
4,3,,0.05
"""


def loaded(tmp_path, text, name="table.csv"):
    (tmp_path / name).write_text(text)
    return tdn.load_noise(tmp_path / name)


def test_a_model_comes_back_whole(tmp_path):
    model = NoiseModel.si1000(
        1 / 700,
        bias=math.inf,
        erasure=1e-5,
        qubits={2: {"idle": 0}},
        couplers={(1, 0): 0.1},
        name='a "b"',
    )
    again = tdn.load_noise(model.save(tmp_path / "model.toml"))
    assert (again, again.name) == (model, model.name)


@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_table_has_a_row_for_all_for_a_qubit_and_for_a_coupler(tmp_path, delimiter):
    wanted = NoiseModel(0.002, measure=0.01, qubits={3: {"measure": 0.02}}, couplers={(3, 4): 0.05})
    assert loaded(tmp_path, TABLE.replace(",", delimiter)) == wanted


def test_a_table_keeps_the_other_rates_of_a_model(tmp_path):
    (tmp_path / "table.csv").write_text(TABLE)
    model = NoiseModel.uniform(0.001).with_table(tmp_path / "table.csv")
    assert (model.idle, model.measure, model.couplers) == (0.001, 0.01, {(3, 4): 0.05})


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        (TABLE + "5,,1.5,", "a.csv", r"line 5: the rate measure is 1.5, which is outside \[0, 1\]"),
        (TABLE + "3,,0.5,", "a.csv", "another rate measure for qubit 3"),
        (TABLE + ",,#DIV/0!,", "a.csv", "'#DIV/0!' is no number"),
        (TABLE + "x,,0.5,", "a.csv", "'x' is no qubit"),
        (TABLE + "1,2,0.5,", "a.csv", "not for the coupler 1-2"),
        ("qubit,t1\n1,2", "a.csv", "unknown column 't1'"),
        ("format = 2", "a.toml", "has the format 2"),
        ("two_qbit = 0.1", "a.toml", "two_qbit"),
        ("", "a.toml", "empty"),
    ],
)
def test_a_wrong_file_is_refused_with_its_cause(tmp_path, text, name, message):
    with pytest.raises(tdn.InputError, match=message):
        loaded(tmp_path, text, name)
