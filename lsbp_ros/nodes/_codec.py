"""Read and write serialised messages without building message objects.

rclpy makes a Python object of every field and sub-message, which costs several times what DDS
takes to deliver them. The bytes are the same plain CDR, laid out by the message's own definition.
"""

import re
import struct
import sys
from collections import namedtuple
from collections.abc import Iterator, Mapping
from typing import Any

from rclpy.serialization import deserialize_message, serialize_message

_HEADER = bytes((0, sys.byteorder == "little", 0, 0))
_CODES = {"boolean": "?", "uint8": "B", "int32": "i", "uint32": "I", "uint64": "Q"}
_CODES |= {"float": "f", "double": "d", "string": "s"}
_TYPE = re.compile(r"(?P<sequence>sequence<)?(?P<element>[\w/]+)>?(\[(?P<length>\d+)\])?")
_NUMBER, _ARRAY, _NUMBERS, _BYTES, _TEXT, _TEXTS = range(6)
_read_count = struct.Struct("I").unpack_from
# Name, kind, struct's code, the size of one number, which CDR aligns it to, and the default.
_Field = tuple[str, int, str, int, Any]


class Codec:
    """Nested fields are named by their path, as in `stamp_sec`. A uint8[] is bytes."""

    def __init__(self, message_type: Any) -> None:
        self._type = message_type
        self._fields = list(_fields_of(message_type(), ""))
        record: Any = namedtuple
        self._record = record(message_type.__name__, [field[0] for field in self._fields])._make

    def write(self, values: Mapping[str, Any]) -> bytes:
        """Fields that are left out get their defaults."""
        layout, flat = "", []
        for name, kind, code, _, default in self._fields:
            value = values.get(name, default)
            if kind == _NUMBER:
                layout += code
                flat.append(value)
            elif kind == _NUMBERS:
                layout += f"I{len(value)}{code}" if value else "I"  # nothing, so nothing to align
                flat += (len(value), *value)
            elif kind == _BYTES:
                layout += f"I{len(value)}s"
                flat += (len(value), value)
            elif kind == _ARRAY:
                layout += code
                flat += value
            else:
                if kind == _TEXTS:
                    layout += "I"
                    flat.append(len(value))
                for text in map(str.encode, value if kind == _TEXTS else (value,)):
                    layout += f"I{len(text) + 1}s"
                    flat += (len(text) + 1, text)
        # struct's native alignment is CDR's, on every platform that ROS supports.
        return _HEADER + struct.pack(layout, *flat)

    def read(self, serialised: bytes) -> Any:
        """A named tuple of the fields, or None if the bytes are not such a message."""
        if not serialised.startswith(_HEADER[:2]):
            try:
                serialised = serialize_message(deserialize_message(serialised, self._type))
            except Exception:  # each middleware and each release has its own kind of error
                return None
        try:
            return self._record(self._values(serialised[len(_HEADER) :]))
        except (struct.error, ValueError):
            return None

    def _values(self, body: bytes) -> list[Any]:
        values: list[Any] = []
        at, unpack = 0, struct.unpack_from
        for _, kind, code, size, default in self._fields:
            if kind == _NUMBER:
                at += -at % size
                values += unpack(code, body, at)
                at += size
            elif kind == _ARRAY:
                at += -at % size
                values.append(unpack(code, body, at))
                at += size * len(default)
            elif kind == _TEXT:
                at = _read_text(body, at, values)
            else:
                at += 4 + -at % 4
                (count,) = _read_count(body, at - 4)
                if kind == _TEXTS:
                    values.append([])
                    for _ in range(count):
                        at = _read_text(body, at, values[-1])
                elif kind == _BYTES:
                    values += unpack(f"{count}s", body, at)
                    at += count
                elif count:
                    at += -at % size
                    values.append(unpack(f"{count}{code}", body, at))
                    at += size * count
                else:
                    values.append(())
        return values


def _read_text(body: bytes, at: int, values: list[Any]) -> int:
    """Append the string to `values`, and return where it ends."""
    at += 4 + -at % 4
    length: int = _read_count(body, at - 4)[0]
    if at + length > len(body):
        raise ValueError("cut short")
    values.append(body[at : at + length].partition(b"\0")[0].decode())
    return at + length


def _fields_of(message: Any, prefix: str) -> Iterator[_Field]:
    for name, declared in message.get_fields_and_field_types().items():
        default, parts = getattr(message, name), _TYPE.fullmatch(declared)
        if parts and "/" in declared and parts["element"] == declared:
            yield from _fields_of(default, f"{prefix}{name}_")
            continue
        if not parts or parts["element"] not in _CODES:
            raise TypeError(f"{prefix}{name} is a {declared}, which Codec does not know")
        code = _CODES[parts["element"]]
        kind, size = _TEXT if code == "s" else _NUMBER, struct.calcsize(code)
        if parts["length"]:
            kind, code, default = _ARRAY, parts["length"] + code, tuple(default.tolist())
        elif parts["sequence"]:
            kind, default = {"s": _TEXTS, "B": _BYTES}.get(code, _NUMBERS), b""
        yield prefix + name, kind, code, size, default
