"""Seeded rounds of changing the tree and searching it at once, while the watcher is killed, suspended and restarted.
TAGSEEK_STRESS_ROUNDS and TAGSEEK_STRESS_SEED choose another run."""

import os
import random
import re
import shutil
import signal
import subprocess

import pytest
from collections import Counter

from client import PATIENCE

ROUNDS = int(os.environ.get("TAGSEEK_STRESS_ROUNDS", "200"))
SEED = int(os.environ.get("TAGSEEK_STRESS_SEED", "1"))
MAX_FILES = 40
SEARCHES = [["grep", "mark_"], ["symbols", "mark_", "--limit", "0"], ["rg", "mark_"]]


class Tree:
    """Each file defines one name. All have the same size, so that only its time tells that a file was rewritten."""

    def __init__(self, root, chance):
        self.root, self.chance, self.serial = root, chance, 0

    def fresh(self):
        self.serial += 1
        return f"{self.serial:07}"

    def files(self):
        return sorted(self.root.rglob("*.c"))

    def folders(self):
        return sorted(path for path in self.root.rglob("d*") if path.is_dir())

    def place(self, outside=None):
        shallow = [path for path in self.folders() if len(path.relative_to(self.root).parts) < 4]
        return self.chance.choice([self.root, *(path for path in shallow if outside not in (path, *path.parents))])

    def fill(self, path):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"int mark_{self.fresh()};\n")
        return path

    def change(self):
        files, folders = self.files(), self.folders()
        file, folder = self.chance.choice(files or [None]), self.chance.choice(folders or [None])
        changes = [lambda: self.fill(self.place() / f"{self.fresh()}.c"),
                   lambda: self.fill(self.place() / f"d{self.fresh()}/d/{self.fresh()}.c")] * 2
        if len(files) >= MAX_FILES:
            changes = []
        if file:
            changes += [lambda: self.fill(file), lambda: self.fill(file), file.unlink,
                        lambda: self.fill(file.with_suffix(".new")).rename(file),
                        lambda: file.rename(self.place() / f"{self.fresh()}.c")]
        if folder:
            changes += [lambda: folder.rename(self.place(outside=folder) / f"d{self.fresh()}"),
                        lambda: (folder.rename(folder.with_name(f"d{self.fresh()}")), self.fill(folder / "again.c")),
                        lambda: shutil.rmtree(folder)]
        self.chance.choice(changes)()

    def names(self):
        return sorted((str(path.relative_to(self.root)), path.read_text()[4:-2]) for path in self.files())


@pytest.mark.large
def test_no_answer_is_stale(workspace):
    chance = random.Random(SEED)
    tree, log, counts = Tree(workspace.root, chance), workspace.folder / "log", Counter()
    workspace.write({".tagseek.json": "{}"})
    watcher, state = workspace.watch(), "running"
    for number in range(ROUNDS):
        for _ in range(chance.randint(1, 4)):
            tree.change()
        if state == "running" and chance.random() < 0.04:
            state = chance.choice(["killed", "suspended", "ended"])
            counts[state] += 1
            watcher.send_signal({"killed": signal.SIGKILL, "suspended": signal.SIGSTOP, "ended": signal.SIGTERM}[state])
        elif state != "running" and chance.random() < 0.4:
            if state == "suspended":
                watcher.send_signal(signal.SIGCONT)
            else:
                # A watcher that is ended as it starts has no handler for the signal yet.
                assert watcher.wait(PATIENCE) in ([-signal.SIGKILL] if state == "killed" else [0, -signal.SIGTERM])
                watcher = workspace.spawn("watch")
            state = "running"
        search = chance.choice(SEARCHES)
        log.write_text("")
        done = subprocess.run([workspace.program, *search], cwd=workspace.root, stdin=subprocess.DEVNULL, text=True,
                              env=workspace.env | {"TAGSEEK_LOG": str(log)}, capture_output=True, timeout=PATIENCE)
        found = sorted(re.findall(r"^([^:\n]+):.*(mark_\d+)", done.stdout, re.MULTILINE))
        assert (found, done.returncode) == (tree.names(), 0 if found else 1), (number, state, search, done.stderr)
        counts[search[0], "vouched" if ") vouches" in log.read_text() else "not vouched"] += 1
    watcher.kill()
    watcher.wait()
    print(dict(counts))
    assert all(counts[name, outcome] for name in ("grep", "symbols") for outcome in ("vouched", "not vouched"))
