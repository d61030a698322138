"""Whatever happens to the files and to the server, after a sync it answers as a fresh index does.

TAGSEEK_KILLS sets how often the server is killed in all."""

import os
import random
import shutil
import signal
import time

import pytest

from conftest import path_of

SEEDS = 4
KILLS = int(os.environ.get("TAGSEEK_KILLS", 24))


class History:
    def __init__(self, workspace, seed):
        self.workspace, self.chance, self.kills = workspace, random.Random(seed), 0
        workspace.git("init", "-b", "main")
        workspace.write({"anchor.c": '#include "a/0.h"\nint use(void) { return shared; }\n'})
        workspace.git("add", "anchor.c")
        workspace.git("commit", "-m", "start")
        self.server = workspace.start()

    def folder(self):
        return self.workspace.root.joinpath(*self.chance.choices("abc", k=self.chance.randint(1, 3)))

    def file(self):
        return self.chance.choice(sorted(self.workspace.root.glob("[abc]/**/[0-9].*")) or [None])

    def create(self):
        number, suffix = self.chance.randrange(10, 100), self.chance.choice([".c", ".c", ".h", ".py", ".md"])
        text = {".py": f"def n{number}():\n    return shared  # note\n", ".md": f"# n{number}\n\nShared notes.\n"}.get(
            suffix, f'#include "0.h"\nint n{number}, shared;\nstatic int f(void) {{ return shared; }} /* note */\n')
        self.workspace.write({f"{self.folder()}/{self.chance.randrange(4)}{suffix}": text})

    def create_many(self):
        for _ in range(40):
            self.create()

    def edit_unseen(self):
        """Neither the size nor the time tells of it."""
        if path := self.file():
            before = path.stat()
            path.write_text(path.read_text().translate(str.maketrans("123456789", "234567891")))
            os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))

    def rename_file(self):
        if (path := self.file()) and (other := self.file()):
            path.rename(other.with_name(f"{self.chance.randrange(4)}{path.suffix}"))

    def rename_folder(self):
        path, other = self.folder(), self.folder()
        if path.exists() and other.parent.exists() and not other.exists() and path not in other.parents:
            path.rename(other)

    def delete(self):
        if path := self.file():
            path.unlink() if self.chance.randrange(3) else shutil.rmtree(path.parent)

    def ignore(self):
        path = self.chance.choice([self.folder() / ".ignore", self.folder() / ".gitignore", ".git/info/exclude"])
        self.workspace.write({path: self.chance.choice(["", "", "a", "1.c", "*.h\n!0.h"])})

    def check_out(self):
        self.workspace.git("add", "-A")
        self.workspace.git("commit", "--allow-empty", "-m", f"step {self.chance.randrange(5)}")
        self.workspace.git("checkout", "-f", self.chance.choice(self.workspace.git("rev-list", "HEAD").split()[:4]))

    def restart(self):
        self.server.close()
        self.create()
        self.server = self.workspace.start(sync=False)

    def kill(self):
        self.chance.choice([self.create_many, self.edit_unseen, lambda: self.server.begin("tagseek/rebuild")])()
        time.sleep(self.chance.random() ** 2 / 5)  # Only to vary where it is struck.
        self.server.process.kill()
        self.server.expected_status = -signal.SIGKILL
        self.server.wait_for_exit()
        assert self.server.shown() == []
        self.workspace.servers.remove(self.server)
        self.kills += 1
        self.edit_unseen()
        self.server = self.workspace.start(sync=False)

    def compare(self):
        fresh = self.workspace.launch("--stdio", "--index-dir", self.workspace.folder / "fresh")
        fresh.initialize(self.workspace.root)
        assert answers(self.server) == answers(fresh)
        assert fresh.close() == 0 and self.server.shown() == []
        self.workspace.servers.remove(fresh)
        shutil.rmtree(self.workspace.folder / "fresh")


def answers(server):
    server.sync()
    found = [server.search(query, limit=0)
             for query in ["shared note", "n1* or n5*", '"return shared"', "history:step"]]
    assert all(each["complete"] for each in found) and path_of(found[2]["results"][0]["uri"]).exists()
    anchor = found[2]["results"][0]["uri"]  # Nearness must not depend on what a server was asked before.
    symbols = server.request("tagseek/symbols", {"query": "", "limit": 0, "uri": anchor})
    return (found, symbols, server.grep(r"n\d+"),
            server.references(("anchor.c", 1, 24)), server.request("tagseek/deps"), server.status()["files"])


@pytest.mark.parametrize("seed", range(SEEDS))
def test_after_any_history_the_answers_are_those_of_a_fresh_index(workspace, seed):
    history = History(workspace, seed)
    steps = {history.create: 12, history.edit_unseen: 4, history.rename_file: 3, history.rename_folder: 4,
             history.delete: 3, history.ignore: 2, history.check_out: 1, history.restart: 1, history.kill: 2,
             history.compare: 1}
    while history.kills < KILLS // SEEDS:
        history.chance.choices(list(steps), list(steps.values()))[0]()
    history.compare()
