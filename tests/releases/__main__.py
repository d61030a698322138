"""Records what a released commit stores and answers, in tests/releases/COMMIT/. From the top of the repository:

    git worktree add ../released COMMIT && make -C ../released
    cd tests && python3 -m releases ../../released
"""

import json
import os
import re
import subprocess
import sys
import tarfile
import tempfile
from functools import partial
from pathlib import Path

from client import Client

from . import scenario


def anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo | None:
    """Leaves out the user's name, and the files that only hold a path or a lock."""
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    return None if Path(member.name).name in ("root", "lock") else member


def prototypes(checkout: Path) -> list[str]:
    header = re.sub(r"/\*.*?\*/", "", (checkout / "index/tagseek.h").read_text(), flags=re.DOTALL)
    return [" ".join(each.split()) for each in re.findall(r"^\w[^;{}()]*\([^;{}]*\);", header, re.MULTILINE)]


def flags(completions: str) -> dict[str, list[str]]:
    """For each command, its flags, from the completions for fish. A flag that takes a value ends in "="."""
    found: dict[str, list[str]] = {}
    for command, name, letter, value in re.findall(r"from (\w+)' -l (\S+)(?: -s (\w))?( -[rx])?", completions):
        spellings = [f"--{name}"] + [f"-{letter}"] * bool(letter)
        found.setdefault(command, []).extend(each + "=" * bool(value) for each in spellings)
    # The completions leave out the flags that are only accepted.
    found["grep"] += ["--line-number", "-n", "--column", "--with-filename", "-H", "--no-heading", "--hidden"]
    found["serve"] += ["--clientProcessId="]
    return found


def record(checkout: Path, work: Path, out: Path) -> None:
    program, root, home = str(checkout / "build/tagseek"), work / "root", work / "home"
    env = {"PATH": os.environ["PATH"], "HOME": str(home), "TZ": "UTC"}
    run = partial(scenario.run, program, root, env)
    scenario.write(root, scenario.TREE)
    for name, query in scenario.SAVED_SEARCHES.items():
        run("saved", "add", name, query)
    run("index", "--optimize")
    scenario.write(root, scenario.EDITS)
    run("index", "--export", str(work / "export.index"))
    queries = scenario.QUERIES + scenario.SAVED_QUERIES
    answers = {" ".join(query): run(*query).splitlines() for query in queries}
    with tarfile.open(out / "stored.tar.xz", "w:xz") as archive:
        archive.add(work / "export.index", "export.index", filter=anonymous)
        archive.add(home / ".cache/tagseek" / scenario.folder_name(root), "index", filter=anonymous)
        archive.add(home / ".local/share/tagseek" / scenario.folder_name(root), "data", filter=anonymous)

    outputs = {" ".join(query): scenario.json_shape(run(*query, "--json")) for query in queries + scenario.REPORTS}
    client = Client([program, "--stdio"], env=env)
    capabilities = client.initialize(root)["capabilities"]
    client.sync()
    shapes = scenario.request_shapes(client, root, capabilities)
    client.close()
    scenario.write(home, {".config/tagseek/config.json": json.dumps(scenario.SETTINGS)})
    run("doctor")
    recorded = {"answers": answers, "outputs": outputs, "requests": shapes, "flags": flags(run("generate", "fish")),
                "settings": scenario.SETTINGS, "functions": prototypes(checkout)}
    (out / "interface.json").write_text(json.dumps(recorded, indent=1, ensure_ascii=False) + "\n")


def main() -> None:
    checkout = Path(sys.argv[1]).resolve()
    commit = subprocess.check_output(["git", "rev-parse", "--short=7", "HEAD"], cwd=checkout, text=True).strip()
    out = Path(__file__).with_name(commit)
    out.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as work:
        record(checkout, Path(work).resolve(), out)


if __name__ == "__main__":
    main()
