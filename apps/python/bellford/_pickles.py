"""What pickles hold. They have a version, and only Python's own types, so that later releases open them."""

import os
import pathlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_VERSION = 1
# A larger file is not held in memory, and must stay as it is.
_HELD_BYTES = 64 << 20


def versioned(**state: Any) -> dict[str, Any]:
    return {"version": _VERSION, **state}


def check_version(state: dict[str, Any]) -> None:
    if state["version"] != _VERSION:
        raise ValueError(f"this pickle is of version {state['version']}: upgrade bellford")


def keep(value: Any) -> Any:
    """In place of a path, a dict from which `reopened` gets the file as it is now."""
    if not isinstance(value, str | os.PathLike):
        return value
    path = pathlib.Path(value)
    if not path.is_file() or path.stat().st_size > _HELD_BYTES:
        return {"path": os.path.abspath(path), "stamp": _stamp(path)}
    # A Hunspell dictionary is read with the affixes beside it.
    affixes = path.with_suffix(".aff")
    files = [path, affixes] if affixes.is_file() else [path]
    return {"files": {file.name: file.read_bytes() for file in files}}


def _stamp(path: pathlib.Path) -> tuple[int, int] | None:
    return (path.stat().st_size, path.stat().st_mtime_ns) if path.is_file() else None


def check_kept(kept: Any) -> None:
    if isinstance(kept, dict) and "path" in kept:
        stamp = _stamp(pathlib.Path(kept["path"]))
        if stamp is None or stamp != kept["stamp"]:
            raise OSError(f"a copy must read {kept['path']} again, but it has changed or is gone")


@contextmanager
def reopened(kept: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """The same options, with a path for each file that `keep` kept."""
    import tempfile

    def path(option: str, value: Any) -> Any:
        check_kept(value)
        if not isinstance(value, dict):
            return value
        if "path" in value:
            return value["path"]
        own = pathlib.Path(folder, os.path.basename(option))
        own.mkdir()
        files = [own / os.path.basename(name) for name in value["files"]]
        for file, content in zip(files, value["files"].values(), strict=True):
            file.write_bytes(content)
        return str(files[0])

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        yield {option: path(option, value) for option, value in kept.items()}
