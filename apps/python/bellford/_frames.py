"""Tables with named columns. Types are told by their methods, so no package need be installed."""

from typing import Any, NamedTuple


class Column(NamedTuple):
    name: Any
    values: Any

    def cells(self) -> list[Any]:
        """Its values as Python's own objects."""
        convert = getattr(self.values, "to_pylist", None) or getattr(self.values, "to_list", None)
        cells: list[Any] = convert() if convert else self.values.tolist()
        return cells

    def float_bits(self) -> int | None:
        """16 or 32 if it holds floats so narrow."""
        kind = str(self.values.type if hasattr(self.values, "to_pylist") else self.values.dtype)
        if hasattr(self.values, "to_pylist") or kind.endswith("[pyarrow]"):
            return {"halffloat": 16, "float": 32}.get(kind.removesuffix("[pyarrow]"))
        return {"float16": 16, "float32": 32}.get(kind.lower())


def columns_of(table: Any) -> list[Column] | None:
    """The columns of a pandas, Polars or Arrow table, or of a structured array."""
    if hasattr(table, "iloc") and hasattr(table, "columns"):
        return [Column(name, table.iloc[:, place]) for place, name in enumerate(table.columns)]
    if hasattr(table, "get_columns"):
        return [Column(column.name, column) for column in table.get_columns()]
    if hasattr(table, "column_names") and hasattr(table, "columns"):
        return [*map(Column, table.column_names, table.columns)]
    names = getattr(getattr(table, "dtype", None), "names", None)
    return [Column(name, table[name]) for name in names] if names else None


def index_of(table: Any) -> list[Column]:
    """The levels of a pandas index."""
    if not hasattr(table, "iloc"):
        return []
    index = table.index
    return [Column(name, index.get_level_values(level)) for level, name in enumerate(index.names)]


def is_missing(value: Any) -> bool:
    """Whether it is None, NaN, or pandas' NA or NaT."""
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return True
    is_number = hasattr(value, "__float__") and not hasattr(value, "__len__")
    return is_number and value != value  # noqa: PLR0124
