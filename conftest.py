import gc
import os

import pytest
from hypothesis import HealthCheck, Phase, settings

os.environ["MPLBACKEND"] = "Agg"
# The test workers already fill the cores.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
# Each of the many subprocesses would otherwise parse both packages anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
# numba and sympy leave millions of live objects, which each full collection walks through.
gc.set_threshold(100_000)
settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=10,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=40)
_UNSHRUNK = Phase.explicit, Phase.generate
settings.register_profile("unshrunk", settings.get_profile("seeded"), phases=_UNSHRUNK)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def examples_write_in_a_scratch_folder(request, monkeypatch):
    if isinstance(request.node, pytest.DoctestItem):
        monkeypatch.chdir(request.getfixturevalue("tmp_path"))


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """The second worker starts half-way. With the algebra there, each compiles other kernels."""
    algebra = [item for item in items if "test_tdn" in item.path.parts]
    # Those that decode come last, when the first worker has compiled the decoders' kernels.
    algebra.sort(key=lambda item: hasattr(item.module, "decoders"))
    others = [item for item in items if "test_tdn" not in item.path.parts]
    items[:] = others[: len(items) // 2] + algebra + others[len(items) // 2 :]
