"""What markets and tokenizers share about files."""

import logging
import os
from typing import Literal, TypeAlias, TypedDict

Path: TypeAlias = str | os.PathLike[str]


class Reading(TypedDict, total=False):
    """Options that settle what a file leaves open. Each is otherwise found from the content."""

    encoding: str
    separator: str
    decimal: Literal["point", "comma"]
    dates: Literal["day-first", "month-first"]
    sheet: str
    columns: dict[str, str | int]


def existing(path: Path) -> str:
    """The path as a string, or the usual FileNotFoundError."""
    os.stat(path)
    return os.path.join(os.curdir, path) if os.fspath(path) == "-" else os.fspath(path)


def log(notes: list[str]) -> None:
    """Says what was guessed or skipped, as the programs do on standard error."""
    for note in notes:
        logging.getLogger("bellford").warning(note)
