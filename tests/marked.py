"""One string gives a test its files and its places. A line `=== path` starts a file; «a» marks where the name
that follows is defined, and ‹a› where it is used."""

import re
import textwrap
from collections import defaultdict


class Marked:
    def __init__(self, text):
        self.files, self.targets, self.uses = {}, defaultdict(list), defaultdict(list)
        _, *parts = re.split(r"^=== (.*)\n", textwrap.dedent(text), flags=re.M)
        for path, contents in zip(parts[::2], parts[1::2]):
            lines = contents.split("\n")
            for number in range(len(lines)):
                while mark := re.search(r"([«‹])(\w+)[»›]", lines[number]):
                    column = len(lines[number][:mark.start()].encode("utf-16-le")) // 2
                    (self.targets if mark[1] == "«" else self.uses)[mark[2]].append((path, number, column))
                    lines[number] = lines[number][:mark.start()] + lines[number][mark.end():]
            self.files[path] = "\n".join(lines)
