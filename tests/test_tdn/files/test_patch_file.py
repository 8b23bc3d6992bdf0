"""Code files of patches with sides."""

import pytest
from support import COLOUR, TORIC, WEN, parametrize_thinly

import decoders
import tdn

ROTATED = tdn.shaped_patch(TORIC, tdn.Shape.diamond(3, 3), name="rotated")


@parametrize_thinly(
    3,
    "patch",
    [
        ROTATED,
        tdn.shaped_patch(WEN, tdn.Shape.rectangle(3, 4)),
        tdn.shaped_patch(COLOUR, [(0, 0), (1, 1), (-1, 2)]),
    ],
)
def test_a_patch_comes_back_with_its_coordinates(patch, tmp_path):
    loaded = tdn.load(patch.save(tmp_path / "patch.toml"))
    assert loaded == patch and (loaded.name, loaded.boundaries) == (patch.name, patch.boundaries)
    assert (loaded.check_sites == patch.check_sites).all() and loaded.shape == patch.shape
    schedule = tdn.best_schedule(patch, seconds=0)
    assert tdn.load_schedule(schedule.save(tmp_path / "schedule.toml")).block == patch


def test_a_result_names_a_patch_by_its_hash():
    (result,) = decoders.simulate(ROTATED, p=0.01, shots=64, workers=1)
    assert result.metadata["definition"] == {"sha256": ROTATED.digest}


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format = 1", "format = 2", "reads 1"),
        ('"e", "m", "e", "m"', '"e", "e", "m", "m"', "boundaries give 0"),
        ('"e", "m", "e", "m"', '"e", "m"', "each of the 4 sides"),
        ("qubit_sites = [[0,", "qubit_sites = [[2,", "no qubit of this code"),
        ("sides =", "# sides =", "needs the key sides"),
        ('stabilizers = ["X', 'stabilizers = ["Z', "commute"),
        ("format = 1", "torus = [3, 3]", "takes no key torus"),
    ],
)
def test_a_damaged_file_is_refused(old, new, cause, tmp_path):
    path = ROTATED.save(tmp_path / "patch.toml")
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(tdn.InputError, match=cause):
        tdn.load(path)
