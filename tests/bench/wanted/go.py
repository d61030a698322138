"""What the Go toolchain's own packages use of the standard library."""

import re
from collections import Counter, defaultdict
from pathlib import Path

from . import Wanted, tags_in

COMMENT_OR_LITERAL = re.compile(r"""/\*.*?\*/|//[^\n]*|`[^`]*`|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])+'""", re.S)


def uses_in(text: str) -> set[tuple[str, str]]:
    """Pairs of an import path and an exported name."""
    imports = {alias or package.rpartition("/")[2]: package
               for clause in re.findall(r"^import (\(.*?^\)|[^\n]*)", text, re.M | re.S)
               for alias, package in re.findall(r'^\s*(?:(\w+) )?"([^"]+)"', clause, re.M)}
    return {(imports[qualifier], name) for qualifier, name
            in re.findall(r"(?<!\w)(?<![\w)\]]\.)(\w+)\.([A-Z]\w*)", COMMENT_OR_LITERAL.sub(" ", text))
            if qualifier in imports}


def is_source(path: Path) -> bool:
    return path.is_file() and not path.name.endswith("_test.go")


def find(root: Path) -> list[Wanted]:
    uses: Counter[tuple[str, str]] = Counter()
    for path in (root / "cmd").rglob("*.go"):
        if is_source(path) and not {"vendor", "testdata"} & set(path.relative_to(root).parts):
            uses.update(uses_in(path.read_text(errors="replace")))
    packages = {package for package, _ in uses if not package.startswith("cmd/")}
    places = defaultdict(list)
    for tag in tags_in(root, filter(is_source, (path for each in packages for path in (root / each).glob("*.go")))):
        folder = Path(tag["path"]).parent
        if (tag.get("scopeKind"), tag.get("scope")) == ("package", folder.name):
            places[str(folder), tag["name"]].append(f"{tag['path']}:{tag['line']}")
    return [Wanted(key[1], Path(key[0]).name, weight, places[key]) for key, weight in uses.items() if key in places]
