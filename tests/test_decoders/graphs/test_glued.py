"""Matching across the boundaries of patches."""

import json

import numpy as np
import pytest
from support import (
    COLOUR,
    COLOUR_488,
    GROSS,
    WEN,
    errors_of_weight,
    failures,
    parametrize_thinly,
    quick_first,
)
from support.decoding import shots_of
from support.planar import colour_triangle

import decoders
import tdn
from decoders.cli.main import main

pytestmark = pytest.mark.filterwarnings("error::decoders.UndecidedLogicalsWarning")
TRIANGLES = {
    "colour": lambda: colour_triangle(7),
    "4.8.8": lambda: tdn.shaped_patch(COLOUR_488, [(0, 0), (6, 0), (3, 3)]),
    "two toric codes": lambda: tdn.shaped_patch(
        tdn.direct_sum("toric", "toric"), [(0, 0), (9, 0), (0, 9)]
    ),
    "not CSS": lambda: tdn.shaped_patch(tdn.direct_sum(WEN, WEN), [(0, 0), (12, 0), (0, 12)]),
}


def failed(decoder, shots):
    syndromes, flips = shots_of(decoder.model, shots)
    return (decoder.predict(syndromes) != flips).any(axis=1).sum()


@pytest.mark.parametrize("name", quick_first(list(TRIANGLES), 2))
def test_the_symmetries_of_a_triangle_sum_to_zero_and_decide_its_logicals(name):
    patch = TRIANGLES[name]()
    sets = patch.glued_symmetries(patch.sectors[0])
    assert sets and all(len(rows) > 2 and not (rows.sum(axis=0) % 2).any() for rows in sets)
    decoder = decoders.build(patch, "symatch")
    singles = np.eye(decoder.model.fault_count, dtype=np.uint8)
    assert np.array_equal(
        decoder.predict(decoder.model.syndromes_of(singles)), decoder.model.flips_of(singles)
    )


def test_it_corrects_what_it_is_said_to():
    patch = colour_triangle(13)
    decoder = decoders.build(patch, "symatch")
    (graph,) = decoder.graphs()
    assert graph.graph["corrects"] == [2]
    assert failures(patch, decoder, errors_of_weight(patch.n, 2)) == 0


@parametrize_thinly(9, ("distance", "published"), [(17, 1385), (9, 1668), (33, 939)])
def test_it_does_as_well_as_the_moebius_decoder(distance, published):
    """The counts are of 20,000 shots with the weights 1, 2 and 3 of arXiv:2108.11395."""
    decoder = decoders.build(colour_triangle(distance), "symatch", p=0.08)
    assert failed(decoder, 20_000) < published + 2 * np.sqrt(2 * published)


@pytest.mark.parametrize("noise", ["depolarizing", "phenomenological"])
def test_other_noise_gains_with_the_distance(noise):
    p = 0.06 if noise == "depolarizing" else 0.015
    small, large = (
        failed(decoders.build(colour_triangle(d), "symatch", p=p, noise=noise), 2000)
        for d in (5, 9)
    )
    assert large < 0.7 * small


@parametrize_thinly(9, ("code", "side", "p"), [(COLOUR, 12, 0.06), (GROSS, 18, 0.02)])
def test_a_rectangle_gains_from_gluing_too(code, side, p, monkeypatch):
    patch = code.patch(side, side)
    glued = failed(decoders.build(patch, "symatch", p=p), 3000)
    monkeypatch.setattr("decoders.graphs.survey._glued_sets", lambda _: [])
    monkeypatch.setattr("decoders.graphs.survey.REMEMBERED", {})
    plain = failed(decoders.build(patch, "symatch", p=p), 3000)
    assert glued < 0.75 * plain


def test_describe_and_the_plot_show_the_sheets(tmp_path, capsys):
    path = str(colour_triangle(5).save(tmp_path / "triangle.toml"))
    assert main(["describe", path]) == 0 and "Z checks, 3 glued" in capsys.readouterr().out
    main(["describe", path, "--json"])
    assert len(json.loads(capsys.readouterr().out)["graphs"][0]["glued"]) == 3
    assert "Glued graph" in tdn.plots.graph(colour_triangle(5)).get_title()
