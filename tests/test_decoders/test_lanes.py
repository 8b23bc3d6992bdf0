import os
import subprocess
import sys

import numpy as np
import pytest


@pytest.mark.slow
@pytest.mark.parametrize("processor", ["generic", "haswell"])
def test_no_result_depends_on_the_width_of_the_vectors(processor, tmp_path):
    if processor == "haswell" and not np._core._multiarray_umath.__cpu_features__.get("AVX2"):
        pytest.skip("needs AVX2")
    script = """
import hashlib, decoders
decoder = decoders.from_dem(decoders.memory_circuit("IBM72", 0.005, rounds=3))
syndromes = decoder.model.syndromes_of(decoder.model.sample(500, 0))
results = [decoder.decode_batch(syndromes), *decoder.predict_with_gap(syndromes)]
stream = decoder.stream(correction=True)
for syndrome in syndromes[:100]:
    stream.push(syndrome)
    results += [stream.finish(), stream.correction]
print(hashlib.sha256(b"".join(result.tobytes() for result in results)).hexdigest())
"""
    narrow = {
        "NUMBA_CPU_NAME": processor,
        "NUMBA_CPU_FEATURES": "",
        "NUMBA_CACHE_DIR": str(tmp_path),
    }
    digests = [
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | changes)
        for changes in ({}, narrow)
    ]
    assert digests[0] == digests[1]
