"""Fails if the modules of any folder import each other in a circle.

A module counts with all that is inside it, and a name counts where it is defined, however many
re-exports lie between. A module may use what its parent defines.
"""

import graphlib
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

Name = tuple[str, ...]

CRATES = [
    "src",
    "apps/arbitrage",
    "apps/bellford",
    "apps/common",
    "apps/tokenize",
    "apps/python/src",
]
USE = re.compile(r"^(pub(?:\([^)]*\))? )?use ([^;]+);", re.MULTILINE)
INLINE = re.compile(r"\b(?:crate|super)(?:::\w+)+")


def expand(tree: str) -> Iterator[Name]:
    """The paths in a use tree such as `a::{b, c::{self, d}}`."""
    prefixes: list[Name] = [()]
    path: Name = ()
    for token in re.findall(r"\w+|[{},]", re.sub(r" as \w+", "", tree)) + [","]:
        if token == "{":
            prefixes.append(prefixes[-1] + path)
        elif token not in "},":
            path += (token,) * (token != "self")
            continue
        elif path:
            yield prefixes[-1] + path
        if token == "}":
            prefixes.pop()
        path = ()


class Crate:
    """The imports and re-exports of each module, as paths from the crate's root."""

    def __init__(self, root: Path) -> None:
        self.imports: dict[Name, list[Name]] = {}
        self.exports: dict[Name, Name] = {}
        for file in sorted(root.rglob("*.rs")):
            parts = file.relative_to(root).with_suffix("").parts
            module = parts[:-1] if parts[-1] in ("mod", "lib", "main") else parts
            code = re.sub(r"//.*", "", file.read_text()).split("#[cfg(test)]\nmod tests {")[0]
            used = [(public, path) for public, tree in USE.findall(code) for path in expand(tree)]
            used += [("", tuple(path.split("::"))) for path in INLINE.findall(USE.sub("", code))]
            self.imports[module] = [absolute(module, path) for _, path in used]
            for _, path in used:
                self.exports.setdefault(module + path[-1:], absolute(module, path))

    def home(self, path: Name) -> Name:
        """The module that defines `path`."""
        module = max((path[:n] for n in range(len(path) + 1) if path[:n] in self.imports), key=len)
        item = path[: len(module) + 1]
        origin = self.exports.get(item, item)
        return module if origin[: len(item)] == item else self.home(origin)

    def circle(self) -> list[Name]:
        """Sibling modules that import each other, if there are any."""
        needs: dict[Name, set[Name]] = defaultdict(set)
        for module, paths in self.imports.items():
            for other in map(self.home, paths):
                for depth, (ours, theirs) in enumerate(zip(module, other, strict=False), 1):
                    if ours != theirs:
                        needs[module[:depth]].add(other[:depth])
                        break
        try:
            graphlib.TopologicalSorter(needs).prepare()
        except graphlib.CycleError as error:
            return list(reversed(error.args[1]))
        return []


def absolute(module: Name, path: Name) -> Name:
    if path[0] == "crate":
        return path[1:]
    while path[:1] == ("super",):
        module, path = module[:-1], path[1:]
    return module + path


def main() -> int:
    circles = [(root, circle) for root in CRATES if (circle := Crate(Path(root)).circle())]
    for root, circle in circles:
        print(f"{root}: {' imports '.join('::'.join(module) for module in circle)}")
    return int(bool(circles))


if __name__ == "__main__":
    sys.exit(main())
