"""Runs every workload, and writes the performance page with its figures."""

import argparse
import contextlib
import json
import os
import platform
import sys
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from string import Template
from typing import Any

from threadpoolctl import threadpool_info, threadpool_limits

import tauseq

from . import (
    beyond,
    consensus,
    documents,
    figures,
    near,
    objects,
    page,
    paper,
    rows,
    tables,
    tasks,
    texts,
    untidy,
    variations,
)
from .jpt import Jpt

_ROOT = Path(__file__).parent.parent


def _version(package: str) -> str:
    try:
        return f"{package} {metadata.version(package)}"
    except metadata.PackageNotFoundError:
        return f"{package} skipped"


def _processor() -> str:
    cpu = platform.processor() or platform.machine()
    # Only Linux has this file, and its fields depend on the architecture.
    with contextlib.suppress(OSError, KeyError):
        lines = (line.partition(":") for line in Path("/proc/cpuinfo").read_text().splitlines())
        facts = {name.strip(): value.strip() for name, _, value in lines}
        cpu = f"{facts['model name']} (family {facts['cpu family']}, model {facts['model']})"
        if "hypervisor" in facts["flags"]:
            cpu += " in a virtual machine"
    return cpu


def _machine(jpt: Jpt) -> str:
    blas = {str(pool.get("architecture")) for pool in threadpool_info() if pool["user_api"] == "blas"}
    blas_kernels = ", ".join(sorted(blas)) or "unknown"
    packages = ", ".join(map(_version, ("tauseq", "numpy", "scipy", "rapidfuzz", "hyper-corr", "polars-ds")))
    return (
        f"{_processor()}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}.\n"
        f"Versions: {packages}; JPT {jpt.description}; BLAS kernel {blas_kernels}."
    )


def _measure(run: dict[str, Any], quick: bool, only: list[str] | None) -> None:
    """Stores each workload's results in `run`. Workloads share random generators, so their order fixes their inputs."""
    run["kernel"] = tauseq.kernel()

    def step(name: str, workload: Any) -> None:
        """Runs `workload`, which is a generator of rows or a function, unless `only` leaves it out."""
        if only is None or name in only:
            print(f"{name} ...", file=sys.stderr, flush=True)
            run[name] = list(workload) if isinstance(workload, Iterator) else workload()

    with contextlib.closing(Jpt()) as jpt:
        run["machine"] = _machine(jpt)
        paper.warm_up(jpt)
        step("primitives", paper.primitives(jpt, quick))
        step("strings", paper.strings(jpt, quick))
    step("narrow", beyond.shapes(beyond.NARROW, quick))
    step("hashed", beyond.shapes(beyond.HASHED, quick))
    step("near", near.near(quick))
    step("runs", untidy.runs(quick))
    step("dominant", untidy.dominant(quick))
    step("few", untidy.few_floats(quick))
    step("patterns", beyond.patterns())
    step("variations", variations.variations())
    step("objects", objects.objects())
    step("containers", objects.containers())
    step("short", objects.short_calls())
    step("correlation", untidy.correlation(quick))
    step("rolling", untidy.rolling(quick))
    step("rows", rows.rows(quick))
    step("matrices", tables.matrices(quick))
    step("consensus", consensus.consensus(quick))
    step("batches", tasks.batches())
    step("anagrams", tasks.anagrams)
    step("texts", texts.texts(quick))
    step("licences", documents.licences(quick))
    step("dropping", documents.dropping(quick))
    step("corpus", tasks.corpus)
    step("command", tasks.command)
    step("large", beyond.large(quick))


def _write_page(run: dict[str, Any], folder: Path) -> None:
    images = folder / "images"
    images.mkdir(exist_ok=True)
    figures.primitives(run["primitives"], images / "primitives.png")
    figures.strings(run["strings"], images / "strings.png")
    fields = page.fields(run)
    template = Template(Path(__file__).with_name("page.md").read_text("utf-8"))
    path = folder / "performance.md"
    path.write_text(template.substitute(fields), "utf-8")
    print(fields["jobs"], fields["summary"], f"\nWritten to {path}", sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benches", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a sample of each workload, written to build/bench")
    parser.add_argument("--only", nargs="*", metavar="WORKLOAD", help="measure these, and keep the last run's others")
    options = parser.parse_args()
    scratch = _ROOT / "build" / "bench"
    scratch.mkdir(parents=True, exist_ok=True)
    folder = scratch if options.quick else _ROOT / "docs"
    record = scratch / ("quick.json" if options.quick else "full.json")
    run = {} if options.only is None else json.loads(record.read_text())
    try:
        with threadpool_limits(1):
            _measure(run, options.quick, options.only)
    finally:
        record.write_text(json.dumps(run))  # After a failure, --only can take up the rest.

    _write_page(run, folder)


if __name__ == "__main__":
    main()
