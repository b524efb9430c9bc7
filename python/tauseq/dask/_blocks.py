"""A distance matrix as a graph of tasks, one for each block."""

from __future__ import annotations

import importlib
import uuid
from collections.abc import Iterator, MappingView
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import missing_extra, shown
from .._base.options import BatchUnmatched, Elements, Key, integer
from .._calls import slips
from .._calls.batches import Collection
from .._input import Input, containers
from .._input.lazy import computed_with_rows
from .._input.wrappers import is_from
from .._sequences.batch_options import BatchOptions

if TYPE_CHECKING:
    import dask.array


def cdist(
    queries: Elements,
    choices: Elements,
    *,
    chunks: int | tuple[int, int] = 2048,
    normalized: bool = False,
    key: Key = None,
    ngram: int = 1,
    unmatched: BatchUnmatched = "raise",
    drop_cost: int = 0,
) -> dask.array.Array:
    """`tauseq.cdist` as a lazy array of blocks. Each task receives only its own rows and columns.

    Elements are pickled on their way to the workers, and the copies must still be equal. Give objects that are
    equal only to themselves a `key`.

    Parameters
    ----------
    queries, choices : collection of sequences
        As in `tauseq.cdist`, or a 2-D Dask array, which stays lazy.
    chunks : int or (int, int)
        The most rows and columns in a block; -1 is all of them.
    normalized, key, ngram, unmatched, drop_cost
        As in `tauseq.cdist`. `key` runs on the workers, once per element and block.

    Examples
    --------
    >>> import tauseq
    >>> matrix = tauseq.dask.cdist(["abc", "cba"], ["abc", "bac", "cab"], chunks=2)
    >>> matrix.numblocks
    (1, 2)
    >>> matrix.compute()
    array([[0, 1, 2],
           [3, 2, 1]])
    """
    options = BatchOptions(normalized, key, ngram, unmatched, drop_cost)
    try:
        da = importlib.import_module("dask.array")
    except ImportError as error:
        raise missing_extra("tauseq.dask", "Dask", "dask") from error
    height, width = _block_shape(chunks)
    if not any(map(_is_array, (queries, choices))):
        queries, choices = computed_with_rows(queries, choices)
    first = _as_array(da, queries, "queries")
    second = first if choices is queries else _as_array(da, choices, "choices")
    if unmatched != "raise" and all(isinstance(each, np.ndarray) and len(each) for each in (first, second)):
        slips.check_pair(
            Input((first[0], second[0]), ("queries[0]", "choices[0]").__getitem__, key), 0, 1, slips.FOR_BATCHES
        )
    rows = _in_chunks(da, first, height)
    columns = _in_chunks(da, rows if second is first else second, width)

    def operands(collection: Any, axis: str, inner: str) -> tuple[Any, ...]:
        """The sequences, and their indices in the whole collection."""
        indices = da.arange(len(collection), chunks=(collection.chunks[0],))
        return collection, (axis + inner)[: collection.ndim], indices, axis

    matrix: dask.array.Array = da.blockwise(
        # Out of Dask's sight, since it rebuilds and names a dataclass by its declared fields alone.
        partial(_block, options=options),
        "ij",
        *operands(rows, "i", "k"),
        *operands(columns, "j", "l"),
        concatenate=True,
        align_arrays=False,
        meta=np.empty((0, 0), options.dtype),
        name=f"tauseq-cdist-{uuid.uuid4().hex}",
    )
    return matrix


def _block_shape(chunks: Any) -> list[int]:
    sizes = [integer("chunks", size) for size in (chunks if isinstance(chunks, tuple | list) else (chunks, chunks))]
    if len(sizes) != 2 or any(size < 1 and size != -1 for size in sizes):
        raise ValueError(
            f"chunks must be a number of sequences, or one for rows and one for columns, not {shown(chunks)}"
        )
    return sizes


def _is_array(collection: Any) -> bool:
    """Whether it may hold a Dask array, which stays lazy."""
    return is_from(collection, "dask.array", "Array") or is_from(collection, "xarray", "DataArray")


def _as_array(da: Any, collection: Any, name: str) -> Any:
    """A collection as a Dask or NumPy array: 2-D, or 1-D with a sequence in each cell."""
    if is_from(collection, "xarray", "DataArray"):
        collection = collection.data
    if isinstance(collection, da.Array):
        if collection.ndim not in (1, 2) or np.isnan(collection.shape).any():
            raise ValueError(f"{name} must have one sequence a row, and a known shape: see compute_chunk_sizes()")
    elif type(collection) is not np.ndarray or collection.ndim != 2:
        sequences = containers.read_collection(collection, name)
        collection = np.empty(len(sequences), object)
        for index, sequence in enumerate(sequences):
            # Several tasks read each sequence, in other processes.
            is_bound_here = isinstance(sequence, Iterator | MappingView | memoryview)
            collection[index] = containers.read(sequence, f"{name}[{index}]").elements() if is_bound_here else sequence
    return collection


def _in_chunks(da: Any, array: Any, size: int) -> Any:
    chunks = (size, -1)[: array.ndim]
    return array.rechunk(chunks) if isinstance(array, da.Array) else da.from_array(array, chunks=chunks, name=False)


def _block(
    rows: NDArray[Any],
    row_indices: NDArray[Any],
    columns: NDArray[Any],
    column_indices: NDArray[Any],
    options: BatchOptions,
) -> NDArray[Any]:
    first = Collection.read("queries", rows, int(row_indices[0]) if len(rows) else 0)
    second = Collection.read("choices", columns, int(column_indices[0]) if len(columns) else 0)
    return options.matrix(first, second, warns=False)  # The caller was warned, and a worker has nobody to warn.
