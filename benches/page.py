"""From measurements to the fields of page.md. A skipped peer's times are NaN, and so is all that depends on them."""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from typing import Any

from .paper import Row
from .timing import geometric_mean

_CORPUS = {
    "paired": "`paired` on lists of words",
    "scores": "`scores` on the same",
    "polars": "`paired` on Polars columns of lists",
    "arrow": "`paired` on Arrow columns of lists",
    "command": "`tauseq --each-line` on two files, start-up included",
}


def _table(header: str, rows: Iterable[Sequence[object]]) -> str:
    lines = [header.split("|"), ["---"] * (header.count("|") + 1), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def _figure(value: float, unit: str = "") -> str:
    if math.isnan(value):
        return "skipped"
    return f"{value:,.{0 if value >= 20 else 1 if value >= 2 else 2}f}{unit}"


def _ratio(value: float) -> str:
    return _figure(value, "×")


def _time(seconds: float) -> str:
    scale, unit = next(
        (each for each in ((1, " s"), (1e3, " ms"), (1e6, " µs")) if seconds * each[0] >= 1), (1e9, " ns")
    )
    return _figure(seconds * scale, unit)


def _each(row: Row, name: str) -> str:
    """Nanoseconds an element."""
    return _figure(1e9 * row[name] / row["length"])


def _mean(rows: Iterable[Row], value: Callable[[Row], float]) -> float:
    return geometric_mean(map(value, rows))


def _over(peer: str, ours: str = "tauseq") -> Callable[[Row], float]:
    return lambda row: float((min(row["jpt_hash"], row["jpt_sort"]) if peer == "jpt" else row[peer]) / row[ours])


def _span(values: Iterable[float], written: Callable[[float], str]) -> str:
    found = [value for value in values if not math.isnan(value)] or [math.nan]
    low, high = written(min(found)), written(max(found))
    unit = high.lstrip("0123456789.,")
    return high if low == high else f"{low.removesuffix(unit)} to {high}"


def _jobs(run: dict[str, Any]) -> str:
    def line(job: str, section: str, rows: list[Row], peer: str = "", against: str = "", count: int = 1) -> list[str]:
        takes = _span((count * row["tauseq"] for row in rows), _time)
        return [f"[{job}](#{section})", takes, against, _span(map(_over(peer), rows), _ratio) if peer else ""]

    length = max(row["length"] for row in run["narrow"])  # The quick mode stops at a tenth.
    workloads = (run["narrow"] + run["hashed"], run["correlation"], run["texts"])
    numbers, tau, texts = ([row for row in rows if row["length"] == length] for rows in workloads)
    tau = [row for row in tau if row["is_tied"]]
    runs = [row[f"distance {unit}"] for row in run["runs"] for unit in ("distinct", "tied")]
    cells = max(row["rows"] * row["columns"] for row in run["matrices"])
    queries = [row for row in run["rows"] if row["against"] == "SciPy's `axis`"]
    corpus = [{"tauseq": seconds} for seconds in run["corpus"].values()]
    lines = [
        line(f"The distance of {length:,} numbers", "numbers", numbers, "numpy", "NumPy + SciPy"),
        line(f"The disorder of {length:,} timestamps in logs", "sorted-runs", runs, "numpy", "NumPy + SciPy"),
        line(f"Kendall's tau of {length:,} floats with ties", "rank-correlation", tau, "scipy", "SciPy"),
        line("Tau for each of 20,000 queries", "rank-correlation", queries, "peer", "SciPy", 20_000),
        line(f"Correlating up to {cells:,} table cells", "rank-correlation", run["matrices"], "pandas", "pandas"),
        line(f"The reading order of {length:,} words", "texts", texts),
        line("The word order of 100,000 sentences", "corpora", corpus),
    ]
    return _table("Job|Takes|Against|Speed-up", lines)


def _summary(run: dict[str, Any], grid: list[Row]) -> str:
    def line(work: str, against: str, rows: Sequence[Row], ratio: Callable[[Row], float]) -> list[str]:
        return [work, against, _ratio(_mean(rows, ratio)), _ratio(min(map(ratio, rows)))]

    faster = "JPT's faster algorithm"
    lesser_kernels = [kernel for kernel in ("avx2", "portable") if not math.isnan(grid[0][kernel])]
    rows = [
        line(f"Primitives, `{run['kernel']}` kernel", faster, grid, _over("jpt", "hash")),
        *(line(f"The same, `{kernel}`", faster, grid, _over("jpt", kernel)) for kernel in lesser_kernels),
        line('The same, `algorithm="sort"`', "JPT's sorting algorithm", grid, _over("jpt_sort", "sort")),
        line("Lists of strings", faster, run["strings"], _over("jpt", "hash")),
    ]
    return _table("Work|Against|Mean speed-up|Worst case", rows)


def _hashing_and_sorting(grid: list[Row], strings: list[Row]) -> str:
    groups = {
        "Primitives, alphabet up to 64 × length": [row for row in grid if row["alphabet"] <= 64 * row["length"]],
        "Primitives, larger alphabet": [row for row in grid if row["alphabet"] > 64 * row["length"]],
    }
    for size in (32, 2048):
        for cost in ("high", "low"):
            chosen = [row for row in strings if (row["size"], row["cost"]) == (size, cost)]
            groups[f"Strings of {size:,} characters, {cost}-cost"] = chosen
    rows = (
        (name, _ratio(_mean(rows, _over("jpt_sort", "jpt_hash"))), _ratio(_mean(rows, _over("sort", "hash"))))
        for name, rows in groups.items()
    )
    return _table("Time of sorting over that of hashing|JPT|tauseq", rows)


def _shapes(rows: list[Row]) -> str:
    cells: dict[str, list[str]] = {}
    for row in rows:
        cell = f"{_each(row, 'tauseq')} ({_ratio(_over('numpy')(row))})"
        cells.setdefault(row["shape"], []).append(cell)
    first = [row for row in rows if row["shape"] == rows[0]["shape"]]
    header = "|".join(["Shape", *(f"{row['length']:,}" for row in first)])
    return _table(header, ([shape, *line] for shape, line in cells.items()))


def _near(rows: list[Row]) -> str:
    lines = (
        [work, f"{length:,}", *(f"{_each(row, 'tauseq')} ({_ratio(row['tauseq'] / row['floor'])})" for row in group)]
        for (work, length), group in itertools.groupby(rows, itemgetter("work", "length"))
    )
    return _table("|".join(["Call", "Length", *dict.fromkeys(row["change"] for row in rows)]), lines)


def _runs(rows: list[Row]) -> str:
    cases = [f"{call} {unit}" for call in ("distance", "inversions") for unit in ("distinct", "tied")]

    def cell(times: Row, length: int) -> str:
        return f"{_figure(1e9 * times['tauseq'] / length)} ({_ratio(_over('numpy')(times))})"

    lines = ([row["shape"], *(cell(row[case], row["length"]) for case in cases)] for row in rows)
    return _table("Order|`distance`|With ties|`inversions`|With ties", lines)


def _dominant(rows: list[Row]) -> str:
    def line(row: Row) -> list[str]:
        figures = [row[algorithm] for algorithm in ("hash", "sort")]
        cells = [cell for each in figures for cell in (_ratio(each["ratio"]), _figure(each["memory"]))]
        return [f"{100 * row['share']:g}% {row['value']}", *cells]

    return _table("Among them|Time by hashing|Bytes an element|Time by sorting|Bytes an element", map(line, rows))


def _few(rows: list[Row]) -> str:
    lines = (
        [f"{length:,}", *(_ratio(row["tauseq"] / row["integers"]) for row in group)]
        for length, group in itertools.groupby(rows, itemgetter("length"))
    )
    return _table("|".join(["Length", *dict.fromkeys(f"{row['distinct']:,} distinct" for row in rows)]), lines)


def _longest_tied(rows: list[Row]) -> list[Row]:
    """The shapes with ties, at the one length that they all have."""
    return [row for row in rows if row["is_tied"] and row["length"] == rows[0]["length"]]


def _taus(rows: list[Row]) -> str:
    def line(row: Row) -> list[str]:
        peers = [_ratio(_over(peer)(row)) for peer in ("scipy", "hyper")]
        return [row["shape"], f"{row['length']:,}", _time(row["tauseq"]), *peers]

    return _table("Values|Items|Time|Over SciPy|Over hyper-corr", map(line, rows))


def _rolling(rows: list[Row]) -> str:
    lines = ([f"{r['window']:,}", _time(r["tauseq"]), _time(r["untidy"]), _ratio(_over("views")(r))] for r in rows)
    return _table("Window|Time a window|With ties and 5% gaps|Over `sliding_window_view`", lines)


def _calls(header: str, rows: list[Row]) -> str:
    return _table(header, ((r["work"], _time(r["tauseq"]), r["against"], _ratio(_over("peer")(r))) for r in rows))


def _objects(rows: list[Row]) -> str:
    lines = ((row["work"], _each(row, "tauseq"), row["against"], _ratio(_over("peer")(row))) for row in rows)
    return _table("Elements|Nanoseconds each|Against|Speed over it", lines)


def _containers(rows: list[Row]) -> str:
    lines = ((row["work"], _time(row["tauseq"]), row["against"], _ratio(row["tauseq"] / row["peer"])) for row in rows)
    return _table("Input|Time|Its plain form|Times as long", lines)


def _matrices(rows: list[Row]) -> str:
    def line(row: Row) -> list[str]:
        products = [_over(peer)(row) for peer in ("signs", "contingency") if not math.isnan(row[peer])]
        peers = _ratio(_over("pandas")(row)), _ratio(min(products)) if products else ""
        return [f"{row['rows']:,} × {row['columns']:,}", row["kind"], _time(row["tauseq"]), *peers]

    return _table("Rows × columns|Values|Time|Over pandas|Over NumPy", map(line, rows))


def _consensus(rows: list[Row]) -> str:
    def line(name: str, rows: list[Row]) -> list[str]:
        timed = [row for row in rows if not math.isnan(row["igraph"])]
        return [
            name,
            _time(_mean(rows, itemgetter("search"))),
            f"{sum(row['excess'] == 0 for row in rows)} of {len(rows)}",
            f"{max(row['excess'] for row in rows):.3%}",
            _ratio(_mean(rows, _over("bioconsert", "search"))),
            "skipped"
            if math.isnan(rows[0]["bioconsert"])
            else f"{sum(row['bioconsert excess'] == 0 for row in rows)} of {len(rows)}",
            _time(_mean(rows, itemgetter("exact"))),
            _ratio(_mean(timed, _over("igraph", "exact")) if timed else math.nan),
        ]

    lines = [line(name, list(group)) for name, group in itertools.groupby(rows, itemgetter("profile"))]
    header = "Items × voters|Search|Optimal|Worst excess|Over BioConsert|Its optima|`exact=True`|Over igraph"
    return _table(header, [*lines, line("all", rows)])


def _licences(rows: list[Row]) -> str:
    def line(row: Row) -> list[str]:
        exact = "refused" if math.isnan(row["drop"]) else f"{row['drop']:,}"
        approximate, loose = row["drop-approx"], row["drop-last"] / row["drop-approx"]
        return [row["names"], row["by"], exact, f"{approximate:,}", _time(row["drop-approx seconds"]), _ratio(loose)]

    return _table('Licences|By|`"drop"`|`"drop-approx"`|Its time|`"drop-last"` over it', map(line, rows))


def _dropping(rows: list[Row]) -> str:
    def line(row: Row) -> list[str]:
        excess = "unknown" if math.isnan(row["excess"]) else f"{row['excess']:.2%}"
        solved = f"{row['solved']:,} of {row['count']:,}"
        return [row["case"], solved, _time(row["drop"]), _time(row["drop-approx"]), excess]

    return _table('Pair|`"drop"` solves|Its time|Time of `"drop-approx"`|Its excess', map(line, rows))


def _texts(rows: list[Row]) -> str:
    def line(row: Row) -> list[str]:
        ours = [row["case"], f"{row['length']:,}", _time(row["tauseq"]), f"{row['coverage']:.0%}"]
        if math.isnan(row["difflib"]):
            return [*ours, "not run", ""]
        return [*ours, _ratio(row["difflib"] / row["tauseq"]), f"{row['its coverage']:.0%}"]

    return _table("Output|Words|Time|Coverage|Speed over difflib|Its coverage", map(line, rows))


def fields(run: dict[str, Any]) -> dict[str, str]:
    grid = [row for row in run["primitives"] if row["alphabet"] > 1]
    large = (
        (
            r["shape"],
            f"{r['length']:,}",
            _time(r["tauseq"]),
            _ratio(r["numpy"] / r["tauseq"]) if r["length"] < 10**8 else "not run",
            _ratio(r["tauseq"] / r["two"]),
            _figure(r["memory"]),
        )
        for r in run["large"]
    )
    batches = (
        (
            f"{r['count']:,} of {r['length']:,}",
            _time(r["tauseq"]),
            _time(r["tauseq"] / math.comb(r["count"], 2)),
            _ratio(r["numpy"] / r["tauseq"]) if r["length"] < 1000 else "too large",
            _ratio(r["tauseq"] / r["two"]),
        )
        for r in run["batches"]
    )
    return {
        "machine": run["machine"],
        "kernel": run["kernel"],
        "near": _near(run["near"]),
        "jobs": _jobs(run),
        "summary": _summary(run, grid),
        "hashing_and_sorting": _hashing_and_sorting(grid, run["strings"]),
        "numbers": _shapes(run["narrow"] + run["hashed"]),
        "patterns": _span((row["hash"] for row in run["patterns"]), _time),
        "large": _table("Shape|Length|Time|Over NumPy + SciPy|Gain of `workers=2`|Peak bytes an element", large),
        "variations": _calls("Call|Time|Yardstick|Speed over it", run["variations"]),
        "objects": _objects(run["objects"]),
        "containers": _containers(run["containers"]),
        "short": _containers(run["short"]),
        "rows": _calls("Call|Time a pair|Against|Speed over it", run["rows"]),
        "over_sort": _ratio(_over("sort")(run["command"])),
        "command": _time(run["command"]["tauseq"]),
        "ranks": _taus(run["correlation"]),
        "tied_mean": _ratio(_mean(_longest_tied(run["correlation"]), _over("scipy"))),
        "rolling": _rolling(run["rolling"]),
        "runs": _runs(run["runs"]),
        "dominant": _dominant(run["dominant"]),
        "few": _few(run["few"]),
        "batches": _table("Sequences|Time|A pair|Over the matrix product|Gain of `workers=2`", batches),
        "matrices": _matrices(run["matrices"]),
        "consensus": _consensus(run["consensus"]),
        "corpus": _table("Call|Time", ((call, _time(run["corpus"][name])) for name, call in _CORPUS.items())),
        "anagrams": _time(run["anagrams"]),
        "dropping": _dropping(run["dropping"]),
        "texts": _texts(run["texts"]),
        "licences": _licences(run["licences"]),
    }
