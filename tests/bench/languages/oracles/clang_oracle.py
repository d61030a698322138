"""The declarations of C and C++ files, by libclang. Each top folder is a project, which is parsed without a build.

A header counts as its project's sources include it. Lines that no translation unit compiles are neutral.
"""

import ctypes
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from clang import cindex  # type: ignore[import]

Cursor = Any
TYPES = {"STRUCT_DECL", "UNION_DECL", "CLASS_DECL", "ENUM_DECL", "CLASS_TEMPLATE",
         "CLASS_TEMPLATE_PARTIAL_SPECIALIZATION"}
ALIASES = {"TYPEDEF_DECL", "TYPE_ALIAS_DECL"}
FUNCTIONS = {"FUNCTION_DECL", "FUNCTION_TEMPLATE", "CXX_METHOD", "CONSTRUCTOR", "DESTRUCTOR", "CONVERSION_FUNCTION"}
FLAGS = ["-w", "-ferror-limit=0", "-D_GNU_SOURCE"]


class Ranges(ctypes.Structure):
    _fields_ = [("count", ctypes.c_uint), ("ranges", ctypes.POINTER(cindex.SourceRange))]


def kind_of(cursor: Cursor) -> str:
    try:
        return str(cursor.kind.name)
    except ValueError:
        return "UNEXPOSED_DECL"  # The binding lacks some of the library's kinds.


def name_of(cursor: Cursor) -> str:
    name = str(cursor.spelling)
    if re.match(r"operator\b", name):
        return name.replace(" ", "")
    return "" if "(" in name else name.partition("<")[0]


def is_inline_namespace(cursor: Cursor) -> bool:
    is_inline = cindex.conf.lib.clang_Cursor_isInlineNamespace
    is_inline.argtypes = [cindex.Cursor]
    return bool(is_inline(cursor))


def containers_of(cursor: Cursor) -> list[str]:
    """An anonymous scope, an inline namespace and an enum that is not scoped also go by the names around them."""
    owner = cursor.semantic_parent
    if owner is None or kind_of(owner) == "TRANSLATION_UNIT":
        return ["-"]
    kind, name = kind_of(owner), name_of(owner)
    if kind == "NAMESPACE" and is_inline_namespace(owner):
        return [name, *containers_of(owner)]
    if name and (kind != "ENUM_DECL" or owner.is_scoped_enum()):
        return [name]
    if kind not in TYPES:
        return containers_of(owner)
    alias = owner.type.spelling.rpartition("::")[2]
    if not name and alias.isidentifier():
        return [alias, *(containers_of(owner) if kind == "ENUM_DECL" else [])]
    return [name, *containers_of(owner)]


class Lister:
    def __init__(self, paths: list[str]) -> None:
        self.texts = {path: Path(path).read_bytes() for path in paths}
        self.uncompiled = {path: set(range(1, text.count(b"\n") + 2)) for path, text in self.texts.items()}
        self.seen: set[tuple[str, int, str, int]] = set()

    def path_of(self, file: Any) -> str | None:
        path = file and str(Path(file.name).resolve()).removeprefix(f"{Path.cwd()}/")
        return path if path in self.texts else None

    def describe(self, cursor: Cursor, is_local: bool) -> tuple[str, str, str] | None:
        kind, owner = kind_of(cursor), cursor.semantic_parent
        role = "member" if owner is not None and kind_of(owner) in TYPES else "wanted"
        sought = "neutral" if is_local else role
        if kind == "MACRO_DEFINITION":
            return "wanted", "macro", "macro"
        if kind in TYPES:
            return (sought if cursor.is_definition() else "neutral"), "type", "type"
        if kind in ALIASES:
            return sought, "type alias", "type"
        if kind in FUNCTIONS:
            is_sought = cursor.is_definition() or role == "member" and cursor.is_pure_virtual_method()
            return (sought if is_sought else "neutral"), "method" if role == "member" else "function", "callable"
        if kind == "VAR_DECL":
            if is_local and role != "member":
                return "junk", "local", "value"
            is_extern = cursor.storage_class == cindex.StorageClass.EXTERN and not cursor.is_definition()
            return ("neutral" if is_extern else sought), "variable", "value"
        return {"FIELD_DECL": (sought, "field", "value"), "ENUM_CONSTANT_DECL": (sought, "enumerator", "value"),
                "NAMESPACE": ("wanted", "namespace", "module"), "NAMESPACE_ALIAS": ("neutral", "alias", "module"),
                "PARM_DECL": ("junk", "parameter", "value"), "USING_DECLARATION": ("junk", "import", "value")}.get(kind)

    def visit(self, cursor: Cursor, path: str, is_local: bool) -> None:
        if (description := self.describe(cursor, is_local)) and (name := name_of(cursor)):
            role, form, classes = description
            at = cursor.location
            if not self.texts[path].startswith(re.split(r"(?<=^operator)", name)[0].encode(), at.offset):
                form += " made by a macro"
            elif kind_of(cursor) == "CONVERSION_FUNCTION":
                # libclang spells the type its own way, as in `operator type-parameter-0-0`.
                name += " " + "".join(self.texts[path][at.offset:].partition(b"(")[0].decode().split())
            containers = ["-"] if form == "macro" else containers_of(cursor)
            # In C, a type that is written within a struct belongs to the file.
            if form == "type" and cursor.lexical_parent is not None and kind_of(cursor.lexical_parent) in TYPES:
                containers.append(name_of(cursor.lexical_parent))
            print(path, at.line, role, form, name, classes, " ".join(containers), sep="\t")
        is_local = is_local or kind_of(cursor) in FUNCTIONS or kind_of(cursor) == "LAMBDA_EXPR"
        self.visit_children(cursor, is_local)

    def visit_children(self, cursor: Cursor, is_local: bool) -> None:
        for child in cursor.get_children():
            at = child.location
            if path := self.paths.get(at.file and at.file.name):
                if kind_of(cursor) in ("TRANSLATION_UNIT", "NAMESPACE"):
                    if (key := (path, at.offset, child.spelling, child._kind_id)) in self.seen:
                        continue
                    self.seen.add(key)
                self.visit(child, path, is_local)

    def parse(self, path: str, flags: list[str]) -> None:
        unit = cindex.Index.create().parse(path, flags, options=cindex.TranslationUnit.PARSE_DETAILED_PROCESSING_RECORD)
        if errors := [each for each in unit.diagnostics if each.severity >= each.Error]:
            print(f"  left out: {path}: {errors[0].spelling}", file=sys.stderr)
            return
        files = [unit.get_file(path), *(each.include for each in unit.get_includes())]
        ours = {file.name: (file, known) for file in files if (known := self.path_of(file))}
        self.paths = {name: known for name, (_, known) in ours.items()}
        for file, known in ours.values():
            self.uncompiled[known] &= set(skipped_lines(unit, file))
        self.visit_children(unit.cursor, False)


def skipped_lines(unit: Any, file: Any) -> Iterator[int]:
    get_ranges = cindex.conf.lib.clang_getSkippedRanges
    get_ranges.argtypes, get_ranges.restype = [cindex.TranslationUnit, cindex.File], ctypes.POINTER(Ranges)
    skipped = get_ranges(unit, file).contents
    for each in skipped.ranges[:skipped.count]:
        yield from range(each.start.line, each.end.line + 1)


def main() -> None:
    paths = sys.stdin.read().splitlines()
    lister = Lister(paths)
    for path in paths:
        if not path.endswith((".h", ".hpp")):
            project = path.partition("/")[0]
            folders = [f"-I{project}/include", *(f"-iquote{each}" for each in (f"{project}/src", *Path(path).parents))]
            lister.parse(path, [*FLAGS, *folders, *sys.argv[1:], *([] if path.endswith(".c") else ["-std=c++17"])])
    for path, lines in lister.uncompiled.items():
        for line in sorted(lines):
            print(path, line, "neutral", "inactive", "*", "value", "-", sep="\t")


if __name__ == "__main__":
    main()
