"""The crossing diagram. Needs the extra ``plot``."""

from ._alignment import alignment

__all__ = ["alignment"]
