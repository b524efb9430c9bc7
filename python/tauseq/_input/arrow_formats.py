"""The types in a producer's Arrow data, read from the structures of Arrow's C interface without a library."""

import ctypes
from collections.abc import Iterator
from typing import Any


class _Schema(ctypes.Structure):
    """It points to its own type, so its fields can only be set afterwards."""

    format: bytes
    name: bytes | None
    metadata: int | None
    flags: int
    n_children: int
    children: Any
    dictionary: Any
    release: Any
    private_data: int | None


_Schema._fields_ = [
    ("format", ctypes.c_char_p),
    ("name", ctypes.c_char_p),
    ("metadata", ctypes.c_void_p),
    ("flags", ctypes.c_int64),
    ("n_children", ctypes.c_int64),
    ("children", ctypes.POINTER(ctypes.POINTER(_Schema))),
    ("dictionary", ctypes.POINTER(_Schema)),
    ("release", ctypes.CFUNCTYPE(None, ctypes.POINTER(_Schema))),
    ("private_data", ctypes.c_void_p),
]


class _Stream(ctypes.Structure):
    """Only its first field is used."""

    get_schema: Any
    _fields_ = [("get_schema", ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.POINTER(_Schema)))]


def _address(capsule: object, name: bytes) -> int:
    signature = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    return int(signature(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, name))


def of(exported: Any) -> list[bytes]:
    """The format strings of all the types in a stream's capsule, or in an array's two. It can still be read then."""
    if isinstance(exported, tuple):
        return list(_within(_Schema.from_address(_address(exported[0], b"arrow_schema"))))
    stream = _address(exported, b"arrow_array_stream")
    schema = _Schema()
    if _Stream.from_address(stream).get_schema(stream, schema) != 0:
        return []  # Its reader will report the error.
    try:
        return list(_within(schema))
    finally:
        schema.release(schema)


def _within(schema: _Schema) -> Iterator[bytes]:
    yield schema.format
    for index in range(schema.n_children):
        yield from _within(schema.children[index].contents)
    if schema.dictionary:
        yield from _within(schema.dictionary.contents)
