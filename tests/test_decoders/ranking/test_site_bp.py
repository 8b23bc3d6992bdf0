import numpy as np

import decoders
from decoders.model.projections import Projections
from decoders.ranking import site_bp


def test_bp_with_sites_in_the_lanes_believes_what_it_does_in_one_lane(monkeypatch):
    rates = np.random.default_rng(1).uniform(0.01, 0.03, 144)
    model = decoders.build("gross", p=rates, noise="depolarizing").model
    projections, places = Projections.across(model, model.detector_groups == 0), np.arange(144)
    wide = site_bp.SiteBp(projections, places, model.detector_groups)
    monkeypatch.setattr(site_bp, "translations_of", lambda m, *_: np.arange(sum(m.shape))[None])
    narrow = site_bp.SiteBp(projections, places, model.detector_groups)
    assert (wide.width, narrow.width) == (12, 1)
    for events in model.syndromes_of(model.sample(20, 1)):
        answers = np.zeros((2, projections.first_count), np.uint8)
        for bp, chosen in zip((wide, narrow), answers, strict=True):
            assert bp(
                site_bp.Attempt(0, 40, 40, 72 // bp.width, False), events, bp.scratch(), chosen
            )
        assert np.array_equal(*answers)
