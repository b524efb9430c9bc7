"""The crossing diagram. Needs the extra ``plot``."""

from .._base.publish import publish as _publish
from ._alignment import alignment

__all__ = ["alignment"]

_publish(__name__)
