"""Distance matrices that outgrow one machine, as Dask arrays. Needs the extra ``dask``."""

from .._base.publish import publish as _publish
from ._blocks import cdist

__all__ = ["cdist"]

_publish(__name__)
