"""MAT files. Level 5 is read here, because one damaged byte can crash the process inside `scipy.io.loadmat`."""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from fslverify.validation import limits
from fslverify.validation.reading.binary import damage_refused, require_small
from fslverify.validation.reading.sheet import Sheet, cut_short, from_array, require_few

_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
    17: "u2",
    18: "u4",
}
_MATRIX, _COMPRESSED, _UTF8 = 14, 15, 16  # types of an element
_STRUCT, _CHAR, _SPARSE, _LAST_NUMERIC = 2, 4, 5, 15  # classes of an array
_COMPLEX, _LOGICAL = 0x800, 0x200

Variables = Iterator[tuple[str, np.ndarray]]


def read_mat(data: bytes) -> list[Sheet]:
    """The numeric and character arrays of a file, and those in its scalar structs."""
    sheets: list[Sheet] = []
    with damage_refused("a .mat file"):
        for name, array in _Level5(data).variables() if data.startswith(b"MATLAB") else _level4(data):
            if sheet := from_array(name, array):
                sheets.append(sheet)
                require_few(len(sheets), "variables", limits.VARIABLES)
    return sheets


def _level4(data: bytes) -> Variables:
    import scipy.io

    try:
        found = scipy.io.loadmat(io.BytesIO(data))
    except scipy.io.matlab.MatReadError as error:
        raise cut_short(str(error)) from error
    return ((name, array) for name, array in found.items() if isinstance(array, np.ndarray))


class _Level5:
    def __init__(self, data: bytes) -> None:
        if data[126:128] not in (b"IM", b"MI") or len(data) == 128:
            raise cut_short("it has no variables after its header")
        self.order = "<" if data[126:128] == b"IM" else ">"
        self.body = memoryview(data)[128:]
        self.unpacked = self.elements = 0

    def variables(self) -> Variables:
        for kind, content in self._elements(self.body):
            if kind == _COMPRESSED:
                kind, content = next(self._elements(self._unpack(content)), (0, content))
            if kind != _MATRIX:
                raise cut_short("it holds something that is not a variable")
            yield from self._matrix(content, None)

    def _unpack(self, content: memoryview) -> memoryview:
        stream = zlib.decompressobj()
        data = stream.decompress(content, limits.UNPACKED_BYTES - self.unpacked + 1)
        self._spend(len(data))
        if not stream.eof:
            raise cut_short("a compressed variable ends early")
        return memoryview(data)

    def _spend(self, size: int) -> None:
        self.unpacked += size
        require_small(self.unpacked)

    def _elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        at = 0
        while at < len(data):
            self.elements += 1
            require_few(self.elements, "parts")
            kind, size = struct.unpack_from(self.order + "II", data, at)
            if kind >> 16:  # up to four bytes share the tag
                yield kind & 0xFFFF, data[at + 4 : at + 4 + min(kind >> 16, 4)]
                at += 8
                continue
            if at + 8 + size > len(data):
                raise cut_short(f"a variable needs {size} bytes, and {len(data) - at - 8} are there")
            yield kind, data[at + 8 : at + 8 + size]
            at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)

    def _numbers(self, element: tuple[int, memoryview]) -> np.ndarray:
        return np.frombuffer(element[1], self.order + _TYPES[element[0]])

    def _matrix(self, content: memoryview, name: str | None) -> Variables:
        if not content:
            return
        parts = list(self._elements(content))
        flags = int(self._numbers(parts[0])[0])
        kind = flags & 0xFF
        if flags & _LOGICAL or not (kind == _STRUCT or _CHAR <= kind <= _LAST_NUMERIC):
            return
        shape = self._numbers(parts[1]).tolist()
        name = name or bytes(parts[2][1]).decode("latin-1")
        if not name or min(shape) == 0:  # MATLAB keeps its objects' data in a variable with no name
            return
        if kind == _STRUCT:
            if math.prod(shape) == 1:
                length, names = int(self._numbers(parts[3])[0]), bytes(parts[4][1])
                for at, (_, field) in zip(range(0, len(names), length), parts[5:], strict=True):
                    yield from self._matrix(
                        field, name + "." + names[at : at + length].split(b"\0")[0].decode("latin-1")
                    )
        elif kind == _CHAR:
            if parts[3][0] == _UTF8:
                text = bytes(parts[3][1]).decode(errors="replace")
            else:
                text = "".join(map(chr, self._numbers(parts[3])[: limits.VALUES].tolist()))
            yield name, np.array([text[row :: shape[0]].strip() for row in range(min(shape[0], 2))])
        else:
            yield name, self._numeric(kind, bool(flags & _COMPLEX), shape, parts[3:])

    def _numeric(
        self, kind: int, is_complex: bool, shape: list[int], parts: list[tuple[int, memoryview]]
    ) -> np.ndarray:
        arrays = [self._numbers(part) for part in parts]
        values = arrays[-2] + 1j * arrays[-1] if is_complex else arrays[-1]
        if kind != _SPARSE:
            return values.reshape(shape, order="F")
        self._spend(values.itemsize * math.prod(shape))
        rows, starts = arrays[0], arrays[1].tolist()
        full = np.zeros(shape, values.dtype)
        for column, (start, end) in enumerate(pairwise(starts)):
            full[rows[start:end], column] = values[start:end]
        return full
