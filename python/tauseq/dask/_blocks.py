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

# As the size of a chunk, Dask takes -1 for the whole axis.
_WHOLE_AXIS = -1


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

    Elements are pickled on their way to the workers, and the copies must still be equal. If the elements are
    objects that equal only themselves, pass a `key`.

    Parameters
    ----------
    queries, choices : collection of sequences
        As in `tauseq.cdist`, or a 2-D Dask array, which stays lazy.
    chunks : int or (int, int)
        The greatest number of rows and of columns in a block. Pass -1 for all the rows or all the columns.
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
    if not (_may_be_dask_array(queries) or _may_be_dask_array(choices)):
        queries, choices = computed_with_rows(queries, choices)
    query_array = _as_array(da, queries, "queries")
    choice_array = query_array if choices is queries else _as_array(da, choices, "choices")
    if unmatched != "raise":
        _check_first_pair(query_array, choice_array, key)

    rows = _in_chunks(da, query_array, height)
    if choice_array is query_array:
        choice_array = rows  # The graph then holds the sequences only once.
    columns = _in_chunks(da, choice_array, width)
    return _lazy_matrix(da, rows, columns, options)


def _block_shape(chunks: Any) -> tuple[int, int]:
    """Checks `chunks`, and returns the height and the width of a block."""
    given_sizes = chunks if isinstance(chunks, tuple | list) else (chunks, chunks)
    sizes = [integer("chunks", size) for size in given_sizes]
    are_valid = all(size >= 1 or size == _WHOLE_AXIS for size in sizes)
    if len(sizes) != 2 or not are_valid:
        raise ValueError(
            f"chunks must be a number of sequences, or one for rows and one for columns, not {shown(chunks)}"
        )
    height, width = sizes
    return height, width


def _may_be_dask_array(collection: Any) -> bool:
    """Returns whether `collection` is a Dask array or may wrap one. Such an array must stay lazy."""
    return is_from(collection, "dask.array", "Array") or is_from(collection, "xarray", "DataArray")


def _as_array(da: Any, collection: Any, name: str) -> Any:
    """Returns `collection` as a Dask or NumPy array. The array is 2-D, or 1-D with a sequence in each cell."""
    if is_from(collection, "xarray", "DataArray"):
        collection = collection.data
    if isinstance(collection, da.Array):
        if collection.ndim not in (1, 2) or np.isnan(collection.shape).any():
            raise ValueError(f"{name} must have one sequence a row, and a known shape: see compute_chunk_sizes()")
        return collection
    if type(collection) is np.ndarray and collection.ndim == 2:
        return collection

    sequences = containers.read_collection(collection, name)
    array = np.empty(len(sequences), object)
    for index, sequence in enumerate(sequences):
        # Several tasks read each sequence, in other processes. These types cannot be read twice or cannot be pickled.
        if isinstance(sequence, Iterator | MappingView | memoryview):
            array[index] = containers.read(sequence, f"{name}[{index}]").elements()
        else:
            array[index] = sequence
    return array


def _check_first_pair(query_array: Any, choice_array: Any, key: Key) -> None:
    """Warns if the elements of the first query and the first choice cannot match. Lazy arrays are not looked at."""
    for array in (query_array, choice_array):
        if not isinstance(array, np.ndarray) or len(array) == 0:
            return
    names = ("queries[0]", "choices[0]")
    source = Input((query_array[0], choice_array[0]), names.__getitem__, key)
    slips.check_pair(source, 0, 1, slips.FOR_BATCHES)


def _in_chunks(da: Any, array: Any, size: int) -> Any:
    """Returns a Dask array with `size` whole sequences in each chunk."""
    chunks = (size,) if array.ndim == 1 else (size, _WHOLE_AXIS)
    if isinstance(array, da.Array):
        return array.rechunk(chunks)
    return da.from_array(array, chunks=chunks, name=False)


def _lazy_matrix(da: Any, rows: Any, columns: Any, options: BatchOptions) -> dask.array.Array:
    """Returns an array with one task for each chunk of `rows` and each chunk of `columns`."""
    # In Dask's notation, "i" counts the rows and "j" the columns. In 2-D arrays, "k" and "l" run along the sequences.
    row_axes = "i" if rows.ndim == 1 else "ik"
    column_axes = "j" if columns.ndim == 1 else "jl"
    # A task also gets the indices of its sequences in the whole collections, to name a sequence in an error.
    row_indices = da.arange(len(rows), chunks=(rows.chunks[0],))
    column_indices = da.arange(len(columns), chunks=(columns.chunks[0],))
    # `partial` hides the options from Dask, which would rebuild and name a dataclass by its declared fields alone.
    task = partial(_block, options=options)

    matrix: dask.array.Array = da.blockwise(
        task,
        "ij",
        rows,
        row_axes,
        row_indices,
        "i",
        columns,
        column_axes,
        column_indices,
        "j",
        concatenate=True,
        align_arrays=False,
        meta=np.empty((0, 0), options.dtype),
        name=f"tauseq-cdist-{uuid.uuid4().hex}",
    )
    return matrix


def _block(
    rows: NDArray[Any],
    row_indices: NDArray[Any],
    columns: NDArray[Any],
    column_indices: NDArray[Any],
    options: BatchOptions,
) -> NDArray[Any]:
    """Computes one block of the matrix, on a worker."""
    first_row = int(row_indices[0]) if len(rows) else 0
    first_column = int(column_indices[0]) if len(columns) else 0
    queries = Collection.read("queries", rows, first_row)
    choices = Collection.read("choices", columns, first_column)
    # `cdist` has warned its caller already, and a worker has nobody to warn.
    return options.matrix(queries, choices, warns=False)
