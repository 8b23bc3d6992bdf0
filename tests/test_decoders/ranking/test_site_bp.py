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
    runs = [
        site_bp.SiteRun(bp, site_bp.Attempt(False, 40, 40, 72 // bp.width, False), None)
        for bp in (wide, narrow)
    ]
    for events in model.syndromes_of(model.sample(20, 1)):
        assert [run(events) for run in runs] == [True, True]
        assert np.array_equal(*(run.chosen for run in runs))


def test_osd_among_believed_faults_settles_a_tie_but_not_between_classes():
    """Bits 0 and 1 tie with bits 2 and 3, and BP gives each a half."""
    checks = [[1, 0, 1, 0], [0, 1, 0, 1], [1, 1, 0, 0], [0, 0, 1, 1]]
    events = np.array([1, 1, 0, 0], np.uint8)
    for flips, is_settled in ([1, 0, 1, 0], True), ([1, 0, 0, 0], False):
        model = decoders.ErrorModel(checks, 0.05, [flips])
        bp = site_bp.SiteBp(Projections.across(model, np.ones(4, bool)), np.arange(4), np.arange(4))
        believed = bp.believed(model.checks, model.observables, np.arange(4))
        run = site_bp.SiteRun(bp, site_bp.Attempt(True, 0, 0, 4, False), believed)
        assert run(events) == is_settled
        assert np.array_equal(model.syndromes_of(run.chosen)[0], events * is_settled)
