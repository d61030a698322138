"""What well-known npm packages import from 'rxjs' and 'rxjs/operators'."""

import os
import re
from collections import defaultdict
from pathlib import Path

from ..downloads import unpack_npm
from . import Wanted

USERS = [
    *(f"@angular/{name}@17.3.12" for name in ["common", "core", "forms", "router", "service-worker"]),
    *(f"@angular/{name}@17.3.10" for name in ["cdk", "material"]),
    *(f"@angular-devkit/{name}@17.3.11" for name in ["core", "schematics"]),
    *(f"@nestjs/{name}@10.4.15" for name in ["common", "core", "microservices", "websockets"]),
    *(f"@ngrx/{name}@17.2.0" for name in ["component-store", "data", "effects", "store"]),
    "@ngxs/store@3.8.2", "@ngx-translate/core@15.0.0", "inquirer@9.2.23", "concurrently@8.2.2",
]
ENTRIES = {"rxjs": "index.ts", "rxjs/operators": "operators/index.ts"}
ENTRY = r"""["'](rxjs(?:/operators)?)["']"""
# Folders that repeat a package's modules in another format.
REPEATS = re.compile(r"/(fesm\d+|bundles)/")


def exports_of(root: Path, path: Path) -> dict[str, tuple[str, tuple[str, ...]]]:
    """For each exported name: its name where it is defined, and the places, one for each overload."""
    text = path.read_text()
    places = defaultdict(list)
    for number, line in enumerate(text.split("\n"), 1):
        if found := re.match(r"export (?:abstract |async )?(?:function|class|const|interface|type|enum) (\w+)", line):
            places[found[1]].append(f"{path.relative_to(root)}:{number}")
    exports = {name: (name, tuple(lines)) for name, lines in places.items()}
    for names, source in re.findall(r"^export (\*|\{[^}]*\}) from '(\.[^']*)'", text, re.M):
        theirs = exports_of(root, Path(os.path.normpath(path.parent / f"{source}.ts")))
        exports |= theirs if names == "*" else {
            alias or name: theirs[name] for name, alias in re.findall(r"(\w+)(?: as (\w+))?", names) if name in theirs}
    return exports


def uses_in(text: str) -> set[tuple[str, str]]:
    """Pairs of an entry point and a name, from ES modules and from CommonJS."""
    uses = {(entry, name) for names, entry in re.findall(rf"import (?:type )?\{{([^}}]*)\}} from {ENTRY}", text)
            for name in re.findall(r"(\w+)(?: as [\w$]+)?", names)}
    for variable, entry in re.findall(rf"(?:const|var|\* as) (\w+) (?:= require\(|from ){ENTRY}", text):
        uses |= {(entry, name) for name in re.findall(rf"\b{variable}\.(\w+)", text)}
    return uses


def find(root: Path) -> list[Wanted]:
    exports = {entry: exports_of(root, root / path) for entry, path in ENTRIES.items()}
    users = unpack_npm(root.with_name("rxjs-users"), USERS)
    modules = defaultdict(set)
    for path in users.rglob("*"):
        # A module and its declarations count as one file.
        module, is_code = re.subn(r"\.(d\.ts|[cm]?js)$", "", str(path.relative_to(users)))
        if is_code and path.is_file() and not REPEATS.search(module):
            for entry, name in uses_in(path.read_text(errors="replace")):
                if name in exports[entry]:
                    modules[exports[entry][name]].add(module)
    return [Wanted(name, Path(places[0]).parent.name, len(using), list(places))
            for (name, places), using in modules.items()]
