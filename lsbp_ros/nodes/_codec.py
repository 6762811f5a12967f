"""Read and write serialised messages without building message objects.

rclpy makes a Python object of every field and sub-message, which costs several times what DDS
takes to deliver them. The bytes are the same plain CDR, laid out by the message's own definition.
"""

import re
import struct
import sys
from collections import namedtuple
from collections.abc import Container, Iterator, Mapping
from typing import Any

from rclpy.serialization import deserialize_message, serialize_message

_HEADER = bytes((0, sys.byteorder == "little", 0, 0))
_CODES = {"boolean": "?", "uint8": "B", "int32": "i", "uint32": "I", "uint64": "Q"}
_CODES |= {"float": "f", "double": "d", "string": "s"}
_TYPE = re.compile(r"(?P<sequence>sequence<)?(?P<element>[\w/]+)>?(\[(?P<length>\d+)\])?")
_FIXED, _NUMBERS, _BYTES, _TEXT, _TEXTS = range(5)
_read_count = struct.Struct("I").unpack_from
# Name, kind, struct's code, the size of one number, which CDR aligns it to, and the default.
_Field = tuple[str, int, str, int, Any]


class Codec:
    """Nested fields are named by their path, as in `stamp_sec`.

    A uint8[], an array of fixed length and a sequence named in `as_bytes` are their raw bytes.
    """

    def __init__(self, message_type: Any, as_bytes: Container[str] = ()) -> None:
        self._type = message_type
        self._fields = list(_fields_of(message_type(), "", as_bytes))
        self._steps = list(_reading_steps(self._fields))
        record: Any = namedtuple
        self._record = record(message_type.__name__, [field[0] for field in self._fields])

    def write(self, values: Mapping[str, Any]) -> bytes:
        """Fields that are left out get their defaults."""
        layout, flat = "", []
        for name, kind, code, size, default in self._fields:
            value = values.get(name, default)
            if kind == _FIXED:
                layout += code
                flat.append(value)
            elif kind == _TEXT:
                layout += _write_text(value, flat)
            elif not value:  # nothing follows the count, so nothing is aligned
                layout += "I"
                flat.append(0)
            elif kind == _NUMBERS:
                layout += f"I{len(value)}{code}"
                flat.append(len(value))
                flat += value
            elif kind == _BYTES:
                layout += f"I0{code}{len(value)}s"
                flat += (len(value) // size, value)
            else:
                flat.append(len(value))
                layout += "I" + "".join([_write_text(text, flat) for text in value])
        # struct's native alignment is CDR's, on every platform that ROS supports.
        return _HEADER + struct.pack(layout, *flat)

    def read(self, serialised: bytes) -> Any:
        """A named tuple of the fields, or None if the bytes are not such a message."""
        if serialised[:2] != _HEADER[:2]:
            try:
                serialised = serialize_message(deserialize_message(serialised, self._type))
            except Exception:  # each middleware and each release has its own kind of error
                return None
        try:
            return tuple.__new__(self._record, self._values(serialised[len(_HEADER) :]))
        except (struct.error, ValueError):
            return None

    def _values(self, body: bytes) -> list[Any]:
        values: list[Any] = []
        at = 0
        for kind, layout, size in self._steps:
            if kind == _FIXED:
                at += -at % size
                values += layout.unpack_from(body, at)
                at += layout.size
            elif kind == _TEXT:
                at = _read_text(body, at, values)
            else:
                at += 4 + -at % 4
                (count,) = _read_count(body, at - 4)
                if kind == _TEXTS:
                    values.append([])
                    for _ in range(count):
                        at = _read_text(body, at, values[-1])
                    continue
                start = at + -at % size if count else at
                at = start + size * count
                if kind == _BYTES:
                    values.append(body[start:at])
                else:
                    values.append(struct.unpack_from(f"{count}{layout}", body, start))
        if at > len(body):
            raise ValueError("cut short")
        return values


def _write_text(text: str, flat: list[Any]) -> str:
    encoded = text.encode()
    flat += (len(encoded) + 1, encoded)
    return f"I{len(encoded) + 1}s"


def _read_text(body: bytes, at: int, values: list[Any]) -> int:
    """Append the string to `values`, and return where it ends."""
    at += 4 + -at % 4
    end: int = at + _read_count(body, at - 4)[0]
    values.append(body[at:end].partition(b"\0")[0].decode())
    return end


def _reading_steps(fields: list[_Field]) -> Iterator[tuple[int, Any, int]]:
    """One struct serves fixed fields in a row, unless a later one needs a stricter alignment."""
    steps: list[tuple[int, str, int]] = []
    for _, kind, code, size, _ in fields:
        if steps and kind == steps[-1][0] == _FIXED and size <= steps[-1][2]:
            steps[-1] = kind, steps[-1][1] + code, steps[-1][2]
        else:
            steps.append((kind, code, size))
    for kind, code, size in steps:
        yield kind, struct.Struct(code) if kind == _FIXED else code, size


def _fields_of(message: Any, prefix: str, as_bytes: Container[str]) -> Iterator[_Field]:
    for name, declared in message.get_fields_and_field_types().items():
        default, parts = getattr(message, name), _TYPE.fullmatch(declared)
        if parts and "/" in declared and parts["element"] == declared:
            yield from _fields_of(default, f"{prefix}{name}_", as_bytes)
            continue
        if not parts or parts["element"] not in _CODES:
            raise TypeError(f"{prefix}{name} is a {declared}, which Codec does not know")
        code = _CODES[parts["element"]]
        kind, size = _TEXT if code == "s" else _FIXED, struct.calcsize(code)
        if parts["length"]:
            code, default = f"0{code}{default.nbytes}s", default.tobytes()
        elif parts["sequence"]:
            raw = code == "B" or prefix + name in as_bytes
            kind, default = _TEXTS if code == "s" else _BYTES if raw else _NUMBERS, ()
        yield prefix + name, kind, code, size, default
