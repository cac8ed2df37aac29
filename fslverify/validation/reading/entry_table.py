"""The CSV file of `fslverify matrices`: a line for each entry of A, B and Q."""

import csv
import io
import math
import re

import numpy as np

from fslverify.expression.errors import InputError, quoted
from fslverify.validation.reading.sheet import Sheet, cut_short, from_rows

_HEADER = re.compile(
    r'\s*(?:"?format_version"? ?[,;\t] ?)?"?matrix"? ?([,;\t]) ?"?row"? ?\1 ?"?column"? ?\1', re.IGNORECASE
)


def is_entry_table(text: str) -> bool:
    return _HEADER.match(text) is not None


def read_entry_table(text: str) -> list[Sheet]:
    """A sheet for each matrix, and one for the format's version."""
    separator = next(mark for mark in ",;\t" if mark in text.lstrip()[:25])
    reader = csv.reader(io.StringIO(text.lstrip(), newline=None), delimiter=separator, skipinitialspace=True)
    entries: dict[str, dict[tuple[int, int], str]] = {}
    versions = set()
    try:
        header = [name.strip().lower() for name in next(reader)]
        if "value" not in header:
            raise InputError("its entries have no column named value. Write them as `fslverify matrices` does.")
        for cells in reader:
            if not "".join(cells).strip():
                continue
            row = dict(zip(header, map(str.strip, cells), strict=False))
            if not row.get("value") or not all(
                re.fullmatch("[0-9]{1,9}", row.get(side, "")) for side in ("row", "column")
            ):
                raise cut_short(f"line {reader.line_num} is not a matrix, a row, a column and a value")
            matrix, place = entries.setdefault(row["matrix"], {}), (int(row["row"]), int(row["column"]))
            if place in matrix or row["matrix"] not in ("A", "B", "Q"):
                raise InputError(f"line {reader.line_num} is not a new entry of A, B or Q: {quoted(cells)}. Remove it.")
            matrix[place] = row["value"].replace(",", ".")
            versions.add(row.get("format_version", "1"))
    except csv.Error as error:
        raise cut_short(f"line {reader.line_num}: {error}") from error
    sheets = [from_rows("format_version", [[version] for version in sorted(versions)])] if versions else []
    return sheets + [Sheet(name, _square(name, matrix)) for name, matrix in entries.items()]


def _square(name: str, entries: dict[tuple[int, int], str]) -> np.ndarray:
    size = 1 + max(map(max, entries))
    if len(entries) == (size - 1) ** 2 and min(map(min, entries)) == 1:
        raise InputError(f"the rows and columns of {name} are counted from 1. Count them from 0.")
    if math.isqrt(len(entries)) != size:
        raise cut_short(f"{name} has {len(entries)} of its {size} × {size} entries")
    return np.array([[entries[m, n] for n in range(size)] for m in range(size)], dtype=object)
