"""Builds and runs the oracles. Each reads paths from its standard input, and prints rows as README.md describes."""

import hashlib
import shutil
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..downloads import unpack_npm

ORACLES = Path(__file__).parent / "oracles"
Command = list[str | Path]


class MissingParser(Exception):
    """The argument names what to install."""


@dataclass(frozen=True)
class Parser:
    source: str
    # Given the oracle's source and a folder to build in, returns the command that runs the oracle.
    build: Callable[[Path, Path], Command]


def find_program(name: str, package: str) -> str:
    if path := shutil.which(name):
        return path
    raise MissingParser(package)


def build_typescript(source: Path, folder: Path) -> Command:
    node = find_program("node", "nodejs and npm")
    if not (modules := folder / "node_modules").exists():
        unpack_npm(modules, ["typescript@5.6.3", "@types/node@18.19.50"])
        (modules / "@types").mkdir()
        next(modules.glob("typescript-*")).rename(modules / "typescript")
        next(modules.glob("types-node-*")).rename(modules / "@types/node")
    shutil.copy(source, folder)
    subprocess.run([node, modules / "typescript/lib/tsc.js", "--strict", "--skipLibCheck", "--target", "es2022",
                    "--module", "node16", source.name], cwd=folder, check=True)
    return [node, folder / f"{source.stem}.js"]


TYPESCRIPT = Parser("oracle.ts", build_typescript)


def run_oracle(parser: Parser, root: Path, work: Path) -> Path:
    """Returns the file of the oracle's rows, which is kept until the oracle or the list of files changes."""
    source = ORACLES / parser.source
    paths = "".join(f"{path.relative_to(root)}\n" for path in sorted(root.rglob("*")) if path.is_file()).encode()
    folder = work / "oracles" / source.suffix[1:]
    rows = folder / f"{root.name}-{hashlib.sha256(source.read_bytes() + paths).hexdigest()[:12]}.tsv"
    if not rows.exists():
        folder.mkdir(parents=True, exist_ok=True)
        command = parser.build(source, folder)
        rows.write_bytes(subprocess.run(command, cwd=root, input=paths, stdout=subprocess.PIPE, check=True).stdout)
    return rows
