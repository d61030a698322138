"""What an oracle says of a corpus. README.md describes the rows that oracles print."""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

NO_CONTAINER = "-"
ANY_NAME = "*"


@dataclass(frozen=True)
class Declaration:
    """Any of its names, kind classes and containers is right."""

    path: str
    line: int
    role: str
    form: str
    names: tuple[str, ...]
    classes: tuple[str, ...]
    containers: tuple[str, ...]

    @property
    def is_wanted(self) -> bool:
        return self.role in ("wanted", "member")


def bare(name: str) -> str:
    """A name without the sigil and the spaces that taggers may keep or drop, as in `$x` and `operator ==`."""
    return re.sub(r"^(r#|[$#@]+)(?=\w)|\s+", "", name)


class Oracle:
    def __init__(self, rows: Path) -> None:
        self.declarations: list[Declaration] = []
        self._by_line: dict[tuple[str, int], list[Declaration]] = defaultdict(list)
        for row in dict.fromkeys(rows.read_text().split("\n")[:-1]):
            path, line, role, form, names, classes, containers = row.split("\t")
            declaration = Declaration(path, int(line), role, form, tuple(map(bare, names.split())),
                                      tuple(classes.split()), tuple(map(bare, containers.split())))
            self.declarations.append(declaration)
            self._by_line[path, declaration.line].append(declaration)
        self.wanted = [each for each in self.declarations if each.is_wanted]

    def at(self, path: str, line: int, name: str) -> list[Declaration]:
        return [each for each in self._by_line.get((path, line), []) if name in each.names or ANY_NAME in each.names]
