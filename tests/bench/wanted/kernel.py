"""The structs and functions of the kernel's core that its Documentation/ mentions."""

import re
from collections import Counter, defaultdict
from pathlib import Path

from . import Wanted, tags_in

FOLDERS = ["include/linux", "include/net", "kernel", "mm", "lib", "block", "net/core"]


def defining_files(root: Path) -> list[Path]:
    return [*(path for folder in FOLDERS for path in (root / folder).rglob("*.[ch]")), *root.glob("fs/*.c")]


def find(root: Path) -> list[Wanted]:
    mentions: Counter[tuple[str, str]] = Counter()
    for path in (root / "Documentation").rglob("*"):
        if path.is_file():
            text = path.read_text(errors="replace")
            mentions.update({("struct", name) for name in re.findall(r"\bstruct\s+(\w+)", text, re.A)})
            mentions.update({("function", name) for name in re.findall(r"\b(\w+)\(\)", text, re.A)})
    places = defaultdict(list)
    for tag in tags_in(root, defining_files(root), "--language-force=C", "--kinds-C=dfs"):
        if tag["kind"] != "macro" or "signature" in tag:
            kind = "struct" if tag["kind"] == "struct" else "function"
            places[kind, tag["name"]].append(f"{tag['path']}:{tag['line']}")
    # C has no packages; the name of the defining file stands in.
    return [Wanted(key[1], Path(places[key][0]).stem, weight, places[key])
            for key, weight in mentions.items() if key in places]
