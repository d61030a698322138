"""What Debian's Django applications use of Django, followed through re-exports to the definitions."""

import ast
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ..downloads import unpack_debs
from . import Wanted

USERS = ["python3-djangorestframework", *(f"python3-django-{name}" for name in """
    allauth axes celery-beat compressor contrib-comments debug-toolbar extensions filters formtools guardian haystack
    import-export model-utils mptt oauth-toolkit otp polymorphic reversion tables2 taggit tastypie""".split())]


@dataclass(frozen=True)
class Definition:
    name: str
    places: tuple[str, ...]


def top_level(node: ast.AST) -> Iterator[ast.AST]:
    for child in ast.iter_child_nodes(node):
        yield child
        if isinstance(child, (ast.If, ast.Try, ast.ExceptHandler)):
            yield from top_level(child)


def names_defined(node: ast.AST) -> list[str]:
    if isinstance(node, (ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)):
        return [node.name]
    targets = node.targets if isinstance(node, ast.Assign) else []
    return [each.id for target in targets for each in ast.walk(target)
            if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Store)]


@cache
def file_of(root: Path, module: str) -> Path | None:
    first, *rest = module.split(".")
    path = root.joinpath(*rest)
    candidates = [path / "__init__.py", path.with_suffix(".py")] if first == "django" else []
    return next((each for each in candidates if each.exists()), None)


@cache
def statements_of(path: Path) -> list[ast.AST]:
    return list(top_level(ast.parse(path.read_bytes())))


@cache
def look_up(root: Path, module: str, name: str, importers: tuple[str, ...] = ()) -> Definition | None:
    path = file_of(root, module)
    if not path or module in importers or file_of(root, f"{module}.{name}"):
        return None
    nodes = statements_of(path)
    places = tuple(f"{path.relative_to(root)}:{node.lineno}" for node in nodes
                   if isinstance(node, ast.stmt) and name in names_defined(node))
    if places:
        return Definition(name, places)
    package = ["django", *path.parent.relative_to(root).parts]
    for node in reversed(nodes):
        if isinstance(node, ast.ImportFrom):
            base = package[:len(package) + 1 - node.level] if node.level else []
            source = ".".join([*base, node.module] if node.module else base)
            for alias in node.names:
                if (alias.asname or alias.name) in (name, "*"):
                    if found := look_up(root, source, name if alias.name == "*" else alias.name, (*importers, module)):
                        return found
    return None


def uses_in(path: Path) -> set[str]:
    """Dotted names in full, such as django.db.models.CharField."""
    nodes = list(ast.walk(ast.parse(path.read_bytes())))
    imported: dict[str, str] = {}
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and not node.level:
            imported |= {alias.asname or alias.name: f"{node.module}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Import):
            imported |= {alias.asname: alias.name for alias in node.names if alias.asname} | {"django": "django"}
    chains = (ast.unparse(node).partition(".") for node in nodes if isinstance(node, ast.Attribute))
    return {*imported.values(), *(f"{imported[first]}.{rest}" for first, _, rest in chains
                                  if first in imported and rest.replace(".", "_").isidentifier())}


def find(root: Path) -> list[Wanted]:
    files: defaultdict[Definition, set[Path]] = defaultdict(set)
    packages: defaultdict[Definition, Counter[str]] = defaultdict(Counter)
    for path in sorted(unpack_debs(root.with_name("django-users"), USERS).glob("usr/lib/python3/**/*.py")):
        for use in sorted(uses_in(path)) if path.is_file() else []:
            module, _, name = use.rpartition(".")
            if definition := look_up(root, module, name):
                files[definition].add(path)
                packages[definition][module.rpartition(".")[2]] += 1
    return [Wanted(each.name, packages[each].most_common(1)[0][0], len(paths), list(each.places))
            for each, paths in files.items()]
