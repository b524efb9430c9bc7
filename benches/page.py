"""From measurements to the fields of page.md. A skipped peer's times are NaN, and so is all that depends on them."""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from typing import Any

from .beyond import TOO_LONG_FOR_NUMPY
from .paper import Row
from .tasks import TOO_LONG_FOR_THE_PRODUCT
from .timing import geometric_mean

# Larger figures get fewer decimals, so that most have two or three significant digits.
_LEAST_WITHOUT_DECIMALS = 20
_LEAST_WITH_ONE_DECIMAL = 2
# The table of hashing and sorting splits the grid where the alphabet is this many times the length.
_MOST_SYMBOLS_AN_ELEMENT = 64

_CORPUS = {
    "paired": "`paired` on lists of words",
    "scores": "`scores` on the same",
    "polars": "`paired` on Polars columns of lists",
    "arrow": "`paired` on Arrow columns of lists",
    "command": "`tauseq --each-line` on two files, start-up included",
}


def _table(header: str, rows: Iterable[Sequence[object]]) -> str:
    """Returns a table in Markdown. `header` has the titles of the columns, with "|" between them."""
    titles = header.split("|")
    lines = [titles, ["---"] * len(titles), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def _figure(value: float, unit: str = "") -> str:
    if math.isnan(value):
        return "skipped"
    if value >= _LEAST_WITHOUT_DECIMALS:
        return f"{value:,.0f}{unit}"
    if value >= _LEAST_WITH_ONE_DECIMAL:
        return f"{value:,.1f}{unit}"
    return f"{value:,.2f}{unit}"


def _ratio(value: float) -> str:
    return _figure(value, "×")


def _time(seconds: float) -> str:
    for scale, unit in ((1, " s"), (1e3, " ms"), (1e6, " µs")):
        if seconds * scale >= 1:
            return _figure(seconds * scale, unit)
    return _figure(seconds * 1e9, " ns")


def _nanoseconds_an_element(row: Row) -> str:
    return _figure(1e9 * row["tauseq"] / row["length"])


def _mean(rows: Iterable[Row], value: Callable[[Row], float]) -> float:
    return geometric_mean(map(value, rows))


def _over(peer: str, ours: str = "tauseq") -> Callable[[Row], float]:
    """Returns a function that gives a row's speed-up over `peer`. The peer "jpt" is JPT's faster algorithm."""

    def speed_up(row: Row) -> float:
        seconds = min(row["jpt_hash"], row["jpt_sort"]) if peer == "jpt" else row[peer]
        return float(seconds / row[ours])

    return speed_up


def _speed_up(row: Row, peer: str) -> str:
    return _ratio(_over(peer)(row))


def _span(values: Iterable[float], written: Callable[[float], str]) -> str:
    """Returns the range of `values`, such as "3.1 to 12.0 ms". A unit that both ends share is written once."""
    found = [value for value in values if not math.isnan(value)]
    if not found:
        return written(math.nan)
    low = written(min(found))
    high = written(max(found))
    if low == high:
        return high
    unit = high.lstrip("0123456789.,")
    return f"{low.removesuffix(unit)} to {high}"


def _jobs(run: dict[str, Any]) -> str:
    def line(job: str, section: str, rows: list[Row], peer: str = "", against: str = "", count: int = 1) -> list[str]:
        takes = _span((count * row["tauseq"] for row in rows), _time)
        speed_ups = _span(map(_over(peer), rows), _ratio) if peer else ""
        return [f"[{job}](#{section})", takes, against, speed_ups]

    length = max(row["length"] for row in run["narrow"])  # The quick run stops at a tenth of the full run's length.
    numbers = [row for row in run["narrow"] + run["hashed"] if row["length"] == length]
    tau = [row for row in run["correlation"] if row["length"] == length and row["is_tied"]]
    texts = [row for row in run["texts"] if row["length"] == length]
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
    small = [row for row in grid if row["alphabet"] <= _MOST_SYMBOLS_AN_ELEMENT * row["length"]]
    large = [row for row in grid if row["alphabet"] > _MOST_SYMBOLS_AN_ELEMENT * row["length"]]
    groups = {
        f"Primitives, alphabet up to {_MOST_SYMBOLS_AN_ELEMENT} × length": small,
        "Primitives, larger alphabet": large,
    }
    for size in (32, 2048):
        for cost in ("high", "low"):
            chosen = [row for row in strings if row["size"] == size and row["cost"] == cost]
            groups[f"Strings of {size:,} characters, {cost}-cost"] = chosen
    lines = []
    for name, rows in groups.items():
        in_jpt = _mean(rows, _over("jpt_sort", "jpt_hash"))
        in_tauseq = _mean(rows, _over("sort", "hash"))
        lines.append([name, _ratio(in_jpt), _ratio(in_tauseq)])
    return _table("Time of sorting over that of hashing|JPT|tauseq", lines)


def _shapes(rows: list[Row]) -> str:
    cells: dict[str, list[str]] = {}
    for row in rows:
        cell = f"{_nanoseconds_an_element(row)} ({_speed_up(row, 'numpy')})"
        cells.setdefault(row["shape"], []).append(cell)
    first = [row for row in rows if row["shape"] == rows[0]["shape"]]
    header = "|".join(["Shape", *(f"{row['length']:,}" for row in first)])
    return _table(header, ([shape, *line] for shape, line in cells.items()))


def _near(rows: list[Row]) -> str:
    lines = []
    for (work, length), group in itertools.groupby(rows, itemgetter("work", "length")):
        cells = [f"{_nanoseconds_an_element(row)} ({_ratio(row['tauseq'] / row['floor'])})" for row in group]
        lines.append([work, f"{length:,}", *cells])
    changes = dict.fromkeys(row["change"] for row in rows)
    return _table("|".join(["Call", "Length", *changes]), lines)


def _runs(rows: list[Row]) -> str:
    cases = [f"{call} {unit}" for call in ("distance", "inversions") for unit in ("distinct", "tied")]

    def cell(times: Row, length: int) -> str:
        return f"{_figure(1e9 * times['tauseq'] / length)} ({_speed_up(times, 'numpy')})"

    lines = ([row["shape"], *(cell(row[case], row["length"]) for case in cases)] for row in rows)
    return _table("Order|`distance`|With ties|`inversions`|With ties", lines)


def _dominant(rows: list[Row]) -> str:
    def line(row: Row) -> list[str]:
        cells = []
        for algorithm in ("hash", "sort"):
            cells.append(_ratio(row[algorithm]["ratio"]))
            cells.append(_figure(row[algorithm]["memory"]))
        return [f"{100 * row['share']:g}% {row['value']}", *cells]

    return _table("Among them|Time by hashing|Bytes an element|Time by sorting|Bytes an element", map(line, rows))


def _few(rows: list[Row]) -> str:
    lines = []
    for length, group in itertools.groupby(rows, itemgetter("length")):
        cells = [_ratio(row["tauseq"] / row["integers"]) for row in group]
        lines.append([f"{length:,}", *cells])
    titles = dict.fromkeys(f"{row['distinct']:,} distinct" for row in rows)
    return _table("|".join(["Length", *titles]), lines)


def _longest_tied(rows: list[Row]) -> list[Row]:
    """Returns the shapes with ties, at the one length that they all have."""
    return [row for row in rows if row["is_tied"] and row["length"] == rows[0]["length"]]


def _taus(rows: list[Row]) -> str:
    def line(row: Row) -> list[str]:
        peers = [_speed_up(row, peer) for peer in ("scipy", "hyper")]
        return [row["shape"], f"{row['length']:,}", _time(row["tauseq"]), *peers]

    return _table("Values|Items|Time|Over SciPy|Over hyper-corr", map(line, rows))


def _rolling(rows: list[Row]) -> str:
    def line(row: Row) -> list[str]:
        return [f"{row['window']:,}", _time(row["tauseq"]), _time(row["untidy"]), _speed_up(row, "views")]

    return _table("Window|Time a window|With ties and 5% gaps|Over `sliding_window_view`", map(line, rows))


def _calls(header: str, rows: list[Row]) -> str:
    lines = ((row["work"], _time(row["tauseq"]), row["against"], _speed_up(row, "peer")) for row in rows)
    return _table(header, lines)


def _objects(rows: list[Row]) -> str:
    lines = ((row["work"], _nanoseconds_an_element(row), row["against"], _speed_up(row, "peer")) for row in rows)
    return _table("Elements|Nanoseconds each|Against|Speed over it", lines)


def _containers(rows: list[Row]) -> str:
    lines = ((row["work"], _time(row["tauseq"]), row["against"], _ratio(row["tauseq"] / row["peer"])) for row in rows)
    return _table("Input|Time|Its plain form|Times as long", lines)


def _matrices(rows: list[Row]) -> str:
    def line(row: Row) -> list[str]:
        products = [_over(peer)(row) for peer in ("signs", "contingency") if not math.isnan(row[peer])]
        over_numpy = _ratio(min(products)) if products else ""
        size = f"{row['rows']:,} × {row['columns']:,}"
        return [size, row["kind"], _time(row["tauseq"]), _speed_up(row, "pandas"), over_numpy]

    return _table("Rows × columns|Values|Time|Over pandas|Over NumPy", map(line, rows))


def _consensus(rows: list[Row]) -> str:
    def line(name: str, rows: list[Row]) -> list[str]:
        def optima(excess: str) -> str:
            return f"{sum(row[excess] == 0 for row in rows)} of {len(rows)}"

        has_bioconsert = not math.isnan(rows[0]["bioconsert"])
        with_igraph = [row for row in rows if not math.isnan(row["igraph"])]
        over_igraph = _mean(with_igraph, _over("igraph", "exact")) if with_igraph else math.nan
        return [
            name,
            _time(_mean(rows, itemgetter("search"))),
            optima("excess"),
            f"{max(row['excess'] for row in rows):.3%}",
            _ratio(_mean(rows, _over("bioconsert", "search"))),
            optima("bioconsert excess") if has_bioconsert else "skipped",
            _time(_mean(rows, itemgetter("exact"))),
            _ratio(over_igraph),
        ]

    lines = [line(name, list(group)) for name, group in itertools.groupby(rows, itemgetter("profile"))]
    header = "Items × voters|Search|Optimal|Worst excess|Over BioConsert|Its optima|`exact=True`|Over igraph"
    return _table(header, [*lines, line("all", rows)])


def _licences(rows: list[Row]) -> str:
    def line(row: Row) -> list[str]:
        exact = "refused" if math.isnan(row["drop"]) else f"{row['drop']:,}"
        approximate = row["drop-approx"]
        loose = row["drop-last"] / approximate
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


def _large(rows: list[Row]) -> str:
    def line(row: Row) -> list[str]:
        over_numpy = _speed_up(row, "numpy") if row["length"] < TOO_LONG_FOR_NUMPY else "not run"
        gain = _ratio(row["tauseq"] / row["two"])
        return [row["shape"], f"{row['length']:,}", _time(row["tauseq"]), over_numpy, gain, _figure(row["memory"])]

    return _table("Shape|Length|Time|Over NumPy + SciPy|Gain of `workers=2`|Peak bytes an element", map(line, rows))


def _batches(rows: list[Row]) -> str:
    def line(row: Row) -> list[str]:
        seconds_a_pair = row["tauseq"] / math.comb(row["count"], 2)
        over_product = _speed_up(row, "numpy") if row["length"] < TOO_LONG_FOR_THE_PRODUCT else "too large"
        gain = _ratio(row["tauseq"] / row["two"])
        size = f"{row['count']:,} of {row['length']:,}"
        return [size, _time(row["tauseq"]), _time(seconds_a_pair), over_product, gain]

    return _table("Sequences|Time|A pair|Over the matrix product|Gain of `workers=2`", map(line, rows))


def fields(run: dict[str, Any]) -> dict[str, str]:
    """Returns the text for each field of page.md."""
    # With an alphabet of one symbol both sides are equal, so such rows are left out of the means.
    grid = [row for row in run["primitives"] if row["alphabet"] > 1]
    return {
        "machine": run["machine"],
        "kernel": run["kernel"],
        "near": _near(run["near"]),
        "jobs": _jobs(run),
        "summary": _summary(run, grid),
        "hashing_and_sorting": _hashing_and_sorting(grid, run["strings"]),
        "numbers": _shapes(run["narrow"] + run["hashed"]),
        "patterns": _span((row["hash"] for row in run["patterns"]), _time),
        "large": _large(run["large"]),
        "variations": _calls("Call|Time|Yardstick|Speed over it", run["variations"]),
        "objects": _objects(run["objects"]),
        "containers": _containers(run["containers"]),
        "short": _containers(run["short"]),
        "rows": _calls("Call|Time a pair|Against|Speed over it", run["rows"]),
        "over_sort": _speed_up(run["command"], "sort"),
        "command": _time(run["command"]["tauseq"]),
        "ranks": _taus(run["correlation"]),
        "tied_mean": _ratio(_mean(_longest_tied(run["correlation"]), _over("scipy"))),
        "rolling": _rolling(run["rolling"]),
        "runs": _runs(run["runs"]),
        "dominant": _dominant(run["dominant"]),
        "few": _few(run["few"]),
        "batches": _batches(run["batches"]),
        "matrices": _matrices(run["matrices"]),
        "consensus": _consensus(run["consensus"]),
        "corpus": _table("Call|Time", ((call, _time(run["corpus"][name])) for name, call in _CORPUS.items())),
        "anagrams": _time(run["anagrams"]),
        "dropping": _dropping(run["dropping"]),
        "texts": _texts(run["texts"]),
        "licences": _licences(run["licences"]),
    }
