import numpy as np
import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def rng():
    return np.random.default_rng(2019)


@pytest.fixture(params=["auto", "hash", "sort"])
def algorithm(request):
    return request.param
