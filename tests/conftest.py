from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

from polars_if_present import needs_absent_polars
from support import FIRST, SECOND
from tauseq._cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    for item in items:
        if "client" in item.fixturenames:
            item.add_marker("slow")
        if hasattr(item, "callspec") and needs_absent_polars(list(item.callspec.params.values())):
            item.add_marker(pytest.mark.skip(reason="needs Polars"))


@pytest.fixture
def rng():
    return np.random.default_rng(2019)


@pytest.fixture(params=["auto", "hash", "sort"])
def algorithm(request):
    return request.param


@pytest.fixture(scope="session")
def client():
    """Starts a real cluster of worker processes, on loopback."""
    from distributed import Client, LocalCluster

    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    # Even without a dashboard the scheduler serves HTTP; port 0 keeps two test runs from competing for one.
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(processes=True, **options) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs the command in a folder with the files `a` and `b`, and returns its status and what it printed."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, a=FIRST, b=SECOND, warns=False):
        for name, content in (("a", a), ("b", b)):
            Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        status = main(arguments)
        out, err = capsys.readouterr()
        run.warnings = [line for line in err.splitlines() if line.startswith("tauseq: warning: ")]
        assert bool(run.warnings) == warns
        # The warnings come first. After them, a failure prints one line of error, and a success prints none.
        error_lines = err.splitlines(keepends=True)[len(run.warnings) :]
        error = "".join(error_lines)
        if status:
            assert out == ""
            assert error.count("\n") == 1
        else:
            assert error == ""
        return status, (out + error).removesuffix("\n")

    return run
