import numpy as np
from support import times
from support.decoding import largest_part

import tdn
from decoders.stages.osd import Osd, _orders


def test_osd_0_is_ldpcs_and_the_descent_only_helps():
    from ldpc import BpOsdDecoder

    gross, random = tdn.named("gross"), np.random.default_rng(0)
    model = largest_part(gross, random.uniform(0.08, 0.12, 144))
    peer = BpOsdDecoder(
        gross.hz,
        error_channel=model.priors.tolist(),
        max_iter=1,
        bp_method="minimum_sum",
        osd_method="OSD_0",
    )
    for syndrome in model.syndromes_of(model.sample(20, random)):
        expected, given_ = (
            peer.decode(syndrome).copy(),
            (syndrome[None], np.array([peer.log_prob_ratios])),
        )
        assert not peer.converge and np.array_equal(Osd(model)(*given_)[0], expected)
        swept = Osd(model, loops=100)(*given_)[0]
        assert (
            np.array_equal(times(gross.hz, swept), syndrome)
            and swept @ model.weights <= expected @ model.weights + 0.1
        )


def test_the_order_is_that_of_a_stable_argsort():
    values = [-np.inf, -1e100, -2.5, -1, -1e-9, -0.0, 0.0, 1e-9, 1, 1 + 1e-6, 1e100, np.inf]
    keys = np.random.default_rng(0).choice(values, (5, 1024))
    for each in keys, keys.clip(-9, 9).astype(np.int16), keys[:, :1], np.asfortranarray(keys):
        assert np.array_equal(_orders(each), np.argsort(each, axis=1, kind="stable"))
