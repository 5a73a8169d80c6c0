"""Quotes in Python's objects, as the rows or the JSON that a file would hold."""

import json
import math
import os
from collections.abc import Iterator, Mapping
from typing import Any

from ._frames import Column, columns_of, index_of, is_missing

# Seconds since 1970, from 1973 on. Row numbers are smaller.
_LEAST_EPOCH = 10**8


class Quotes:
    """`content` is rows of text, or JSON. `float_bits` is 16 or 32 if some floats were so narrow."""

    def __init__(self, given: Any) -> None:
        if isinstance(given, str | bytes | os.PathLike):
            raise TypeError("expected rows of quotes; Market.read() takes a file")
        self.float_bits: int | None = None
        self.content: list[list[str]] | bytes
        table = None if isinstance(given, list) else columns_of(given)
        if table is not None:
            rows = self._of_columns([*_kept_index(given), *table])
        else:
            rows = [given] if isinstance(given, Mapping) else list(given)
        if rows and all(isinstance(row, Mapping) for row in rows) and any(map(_is_nested, rows)):
            self.content = self.json(given if isinstance(given, Mapping) else rows)
        else:
            self.content = self._of_rows(rows)

    def _of_columns(self, table: list[Column]) -> list[Any]:
        names = ["" if column.name is None else column.name for column in table]
        rows = [names, *zip(*map(self._cells, table), strict=True)]
        if len(rows) > 1 and any(isinstance(cell, Mapping) for cell in rows[1]):
            return [dict(zip(names, row, strict=True)) for row in rows[1:]]
        return rows

    def _cells(self, column: Column) -> list[Any]:
        bits = column.float_bits()
        if bits is None:
            return column.cells()
        import numpy as np

        narrow = np.dtype(f"float{bits}").type
        return [None if is_missing(cell) else narrow(cell) for cell in column.cells()]

    def _of_rows(self, rows: list[Any]) -> list[list[str]]:
        if any(isinstance(row, str) for row in rows):
            raise TypeError("expected a list of rows, each a tuple or a dict")
        if rows and isinstance(rows[0], Mapping):
            rows = [dict(_flattened(row)) for row in rows]
            header = list(dict.fromkeys(key for row in rows for key in row))
            rows = [header, *([row.get(key) for key in header] for row in rows)]
        return [[cell if type(cell) is str else self._text(cell) for cell in row] for row in rows]

    def _text(self, value: Any) -> str:
        """A float is written with its shortest digits, and a pool's lists as JSON."""
        if type(value) is float:
            return "" if math.isnan(value) else repr(value)
        if isinstance(value, list | tuple | Mapping):
            return self.json(value).decode()
        if is_missing(value):
            return ""
        bits = {"float16": 16, "float32": 32}.get(type(value).__name__)
        if bits:
            self.float_bits = min(bits, self.float_bits or bits)
        return str(value)

    def json(self, value: Any) -> bytes:
        return json.dumps(self._plain(value)).encode()

    def _plain(self, value: Any) -> Any:
        if isinstance(value, str | int):
            return value
        if isinstance(value, Mapping):
            return {str(key): self._plain(item) for key, item in value.items()}
        if isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0:
            return [*map(self._plain, value)]
        if is_missing(value):
            return None
        return value if isinstance(value, float) else self._text(value)


def listing(markets: Any) -> bytes:
    """An exchange's markets as JSON."""
    return Quotes(()).json(markets)


def _kept_index(frame: Any) -> Iterator[Column]:
    """An index of row numbers says nothing; one of times or currencies is a column."""
    for level in index_of(frame):
        kind = level.values.dtype.kind
        is_time = kind == "M" or kind in "iuf" and level.values.min() >= _LEAST_EPOCH
        if level.name is not None and level.name in list(frame.columns):
            continue
        if level.name is None and is_time:
            yield Column("time", level.values)
        elif level.name is not None or kind not in "iu" or frame.index.nlevels > 1:
            yield level


def _is_nested(row: Mapping[Any, Any]) -> bool:
    """Whether it is more than one flat quote: an order book, a ticker of ccxt, or many by name."""
    is_book = any(isinstance(row.get(side), list | tuple) for side in ("bids", "asks"))
    is_ticker = isinstance(row.get("info"), Mapping | list)
    return is_book or is_ticker or bool(row) and all(isinstance(v, Mapping) for v in row.values())


def _flattened(row: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """A token's own fields become `token0.symbol` and so on, as in a JSON file."""
    for key, value in row.items():
        if isinstance(value, Mapping) and key != "ticks":
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value
