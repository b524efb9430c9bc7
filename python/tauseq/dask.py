"""Distance matrices that outgrow one machine, as Dask arrays. Needs the extra ``dask``."""

import typing as _typing

from . import _batch, _blocks, _options

if _typing.TYPE_CHECKING:
    import dask.array

__all__ = ["cdist"]


def cdist(
    queries: _options.Elements,
    choices: _options.Elements,
    *,
    chunks: int | tuple[int, int] = 2048,
    normalized: bool = False,
    key: _options.Key = None,
    unmatched: _options.BatchUnmatched = "raise",
) -> "dask.array.Array":
    """`tauseq.cdist` as a lazy array of blocks. Each task receives only its own rows and columns.

    Elements are pickled on their way to the workers, and the copies must still be equal. Give objects that are
    equal only to themselves a `key`.

    Parameters
    ----------
    queries, choices : collection of sequences
        As in `tauseq.cdist`, or a 2-D Dask array, which stays lazy.
    chunks : int or (int, int)
        The most rows and columns in a block; -1 is all of them.
    normalized, key, unmatched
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
    return _typing.cast(
        "dask.array.Array", _blocks.matrix(queries, choices, chunks, _batch.Settings(normalized, key, unmatched))
    )
