"""Compares the programs and the Python package with those of the release.

Usage: released.py RELEASE PROGRAMS, where RELEASE has the release's source and its `bin`.
"""

import ast
import inspect
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import bellford

# Between them, these print every field of the release's JSON.
QUESTIONS = """
arbitrage fixtures/rates.csv EUR JPY --stats
arbitrage fixtures/cycle.csv
arbitrage fixtures/books.csv BTC USD --amount 3
arbitrage fixtures/pools.csv ETH --amount 100
bellford fixtures/graphs/valley.csv dam port --trace --stats
bellford fixtures/graphs/loop.gr
tokenize --text nowhere --nbest 2 --stats
tokenize --text nowhere -l fixtures/models/plain.model
tokenize --evaluate fixtures/gold.txt
"""


def output(programs: Path, line: str, folder: Path) -> str:
    name, *arguments = line.split()
    command = [str(programs / name), *arguments]
    return subprocess.run(command, cwd=folder, check=False, capture_output=True, text=True).stdout


def flags(programs: Path, name: str, folder: Path) -> set[str]:
    """Each flag in the help, and each value that one lists."""
    text = output(programs, f"{name} --help", folder)
    found = set(re.findall(r"^ +(?:(-\w), )?(--[\w-]+)", text, re.MULTILINE))
    listed = re.findall(r"\[possible values: ([^]]+)]", text)
    values = {value for each in listed for value in re.findall(r"[\w-]+", each)}
    return {flag for pair in found for flag in pair if flag} | values


def fields(value: Any, path: str = "") -> set[str]:
    """The path and the type of everything in a JSON value."""
    if isinstance(value, dict):
        return {field for key in value for field in fields(value[key], f"{path}.{key}")}
    if isinstance(value, list):
        return {f"{path}: list", *(field for item in value for field in fields(item, f"{path}[]"))}
    return {f"{path}: {type(value).__name__}"}


def lost_from_programs(release: Path, programs: Path) -> Iterator[str]:
    both = (release / "bin", programs)
    for name in ("arbitrage", "bellford", "tokenize"):
        old, new = (flags(each, name, release) for each in both)
        yield from (f"{name} {flag}" for flag in sorted(old - new))
    for question in QUESTIONS.strip().splitlines():
        then, now = (output(each, f"{question} --format json", release) for each in both)
        gone = fields(json.loads(then)) - fields(json.loads(now or "null"))
        yield from (f"{field} in {question}" for field in sorted(gone))


def lost_parameters(old: ast.FunctionDef, new: Any) -> Iterator[str]:
    """Parameters that are gone, have moved, or are needed where they were not."""
    parameters = inspect.signature(new).parameters
    positional = [p.name for p in parameters.values() if p.kind == p.POSITIONAL_OR_KEYWORD]
    given = [argument.arg for argument in old.args.args if argument.arg != "cls"]
    if positional[: len(given)] != given:
        yield ", ".join(given)
    yield from (each.arg for each in old.args.kwonlyargs if each.arg not in parameters)
    needed = given[: len(given) - len(old.args.defaults)]
    for name, each in parameters.items():
        is_variadic = each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
        if each.default is each.empty and not is_variadic and name not in needed:
            yield f"a default for {name}"


def lost_from(owner: Any, statements: list[ast.stmt]) -> Iterator[str]:
    """The public classes, functions, fields and parameters of `statements` that `owner` lacks."""
    for old in statements:
        if isinstance(old, ast.AnnAssign) and inspect.isclass(owner):
            name = ast.unparse(old.target)
            if not any(name in inspect.get_annotations(each) for each in owner.__mro__):
                yield name
        if not isinstance(old, ast.ClassDef | ast.FunctionDef) or re.match("_[^_]", old.name):
            continue
        new = getattr(owner, old.name, None)
        if new is None:
            yield old.name
        elif isinstance(old, ast.ClassDef):
            yield from (f"{old.name}.{lost}" for lost in lost_from(new, old.body))
        elif callable(new):
            yield from (f"{old.name}({lost})" for lost in lost_parameters(old, new))


def lost_from_python(release: Path) -> Iterator[str]:
    for name in ("_errors", "_graph", "_market", "_tokenizer"):
        module = ast.parse((release / f"apps/python/bellford/{name}.py").read_text())
        yield from lost_from(bellford, module.body)
    # The keywords that `read` takes as **reading.
    reading = ast.parse((release / "apps/python/bellford/_files.py").read_text())
    keywords = inspect.signature(bellford._native.Reading).parameters
    for each in (each for each in reading.body if isinstance(each, ast.ClassDef)):
        names = (ast.unparse(old.target) for old in each.body if isinstance(old, ast.AnnAssign))
        yield from (f"read({name})" for name in names if name not in keywords)


def main(release: Path, programs: Path) -> int:
    lost = [*lost_from_programs(release, programs), *lost_from_python(release)]
    for each in lost:
        print(f"lost since the release: {each}")
    return int(bool(lost))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()))
