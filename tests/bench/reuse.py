"""Work that is not done twice: the index of a second work tree, and a switch of branches and back."""

import os
import random
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from client import Client

from . import targets
from .commands import Commands
from .measure import Report

SWITCHED_FILES = 100


def git(root: Path, *arguments: str) -> None:
    options = ["user.name=bench", "user.email=bench@example.invalid", "core.compression=0", "core.bigFileThreshold=1",
               "gc.auto=0"]
    subprocess.run(["git", *(word for option in options for word in ["-c", option]), *arguments], cwd=root, check=True,
                   capture_output=True, env=os.environ | {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"})


def remove_repository(root: Path, work: Path) -> None:
    for folder in (root / ".git", work / "worktree"):
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def second_worktree(root: Path, work: Path) -> Iterator[Path]:
    """Makes the tree a repository for a while. The work tree has the same name, and so the same index folder."""
    other = work / "worktree" / root.name
    remove_repository(root, work)
    try:
        git(root, "init", "-b", "first")
        # The files are to be stored and checked out byte for byte, whatever the tree's own attributes say.
        (root / ".git/info").mkdir(exist_ok=True)
        (root / ".git/info/attributes").write_text("* -text -ident -filter\n")
        git(root, "add", "--force", "--all")
        git(root, "commit", "-m", "all")
        git(root, "worktree", "add", "-b", "second", str(other))
        yield other
    finally:
        remove_repository(root, work)
        subprocess.run([os.environ["TAGSEEK"], "indexes", "--prune", "--index-dir", work / f"{root.name}.index"],
                       capture_output=True)


def count_ctags_files(commands: Commands, work: Path) -> tuple[float, int]:
    """Updates the index. Returns the milliseconds that took, and how many files ctags was given."""
    wrapper, log, real = work / "counting/ctags", work / "counting/log", shutil.which("ctags")
    wrapper.parent.mkdir(exist_ok=True)
    wrapper.write_text(f'#!/bin/sh\ncase "$*" in *--filter*) ;; *) exec "{real}" "$@";; esac\n'
                       f'while read -r file; do echo >> "{log}"; echo "$file"; done | "{real}" "$@"\n')
    wrapper.chmod(0o755)
    log.write_text("")
    taken, _ = commands.run([commands.program, "index", "--root", "."],
                            {"PATH": f"{wrapper.parent}:{os.environ['PATH']}"})
    return taken, log.stat().st_size


def measure_switch(other: Path, work: Path, suffix: str, report: Report) -> None:
    commands = Commands(other, work)
    git(other, "checkout", "-b", "third")
    sources = sorted(path for path in other.rglob(f"*{suffix}") if path.is_file() and not path.is_symlink())
    for path in random.Random(1).sample(sources, min(len(sources), SWITCHED_FILES)):
        path.write_bytes(b"// Another branch.\n" + path.read_bytes())
    git(other, "commit", "--all", "-m", "edits")
    there, new = count_ctags_files(commands, work)
    if not new:
        raise RuntimeError("the files that ctags is given are not being counted")
    git(other, "checkout", "second")
    back, again = count_ctags_files(commands, work)
    report.hold("to another branch; back", f"ctags on {new} files, {there:.0f} ms; on {again}, {back:.0f} ms",
                (targets.CTAGS_AFTER_SWITCH, again))


def measure(start: Callable[[Path], Client], root: Path, work: Path, full_seconds: float, suffix: str,
            report: Report) -> None:
    """`root` has an index, which took `full_seconds` to build."""
    with closing(start(root)) as client:
        client.sync()
        expected = client.request("tagseek/status")
    with second_worktree(root, work) as other:
        os.sync()
        began = time.perf_counter()
        with closing(start(other)) as client:
            client.sync()
            seconds = time.perf_counter() - began
            status = client.request("tagseek/status")
        if (status["files"], status["symbols"]) != (expected["files"], expected["symbols"]):
            raise RuntimeError(f"the second work tree has {status['files']} files and {status['symbols']} symbols")
        share = seconds / full_seconds
        report.hold("a second work tree, every stage", f"{seconds:.1f} s, {share:.2f} x a full build",
                    (targets.SECOND_WORKTREE, share))
        measure_switch(other, work, suffix, report)
