"""Distance matrices that outgrow one machine, as Dask arrays. Needs the extra ``dask``."""

from ._blocks import cdist

__all__ = ["cdist"]
