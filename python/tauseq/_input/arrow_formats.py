"""The types in a producer's Arrow data, read from the structures of Arrow's C interface without a library."""

import ctypes
from collections.abc import Iterator
from typing import Any


class _Schema(ctypes.Structure):
    """Arrow's `ArrowSchema`. It points to its own type, so its fields can only be set once the class exists."""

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
    """The start of Arrow's `ArrowArrayStream`. The other fields are not needed."""

    get_schema: Any
    _fields_ = [("get_schema", ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.POINTER(_Schema)))]


def _address(capsule: object, name: bytes) -> int:
    """Returns the pointer in `capsule`, which must have `name`."""
    signature = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    get_pointer = signature(("PyCapsule_GetPointer", ctypes.pythonapi))
    return int(get_pointer(capsule, name))


def of(exported: Any) -> list[bytes]:
    """Returns the format strings of all the types in `exported`, and leaves its data unread.

    `exported` is the capsule of a stream, or the two capsules of an array, of which the first has the schema.
    """
    if isinstance(exported, tuple):
        schema = _Schema.from_address(_address(exported[0], b"arrow_schema"))
        return list(_formats_within(schema))
    stream_address = _address(exported, b"arrow_array_stream")
    stream = _Stream.from_address(stream_address)
    schema = _Schema()
    error_code = stream.get_schema(stream_address, schema)
    if error_code != 0:
        return []  # The library that reads the stream will report the error.
    try:
        return list(_formats_within(schema))
    finally:
        schema.release(schema)


def _formats_within(schema: _Schema) -> Iterator[bytes]:
    yield schema.format
    for index in range(schema.n_children):
        yield from _formats_within(schema.children[index].contents)
    if schema.dictionary:
        yield from _formats_within(schema.dictionary.contents)
