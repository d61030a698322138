"""What the figures must reach, and what we aim for. The benchmark fails on a missed must, never on a missed aim."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Target:
    form: str
    must: float
    aim: float | None = None
    is_floor: bool = False

    def is_met(self, value: float) -> bool:
        return value >= self.must if self.is_floor else value <= self.must

    def __str__(self) -> str:
        must = self.form.format(f"{self.must:g}")
        return must if self.aim is None else f"{must}, aim {self.aim:g}"


SYMBOLS_SEARCHABLE = Target("{} x", 1.25, 0.7)
EVERY_STAGE = Target("{} x", 1.8, 1.3)
INDEX_SIZE = Target("{} x", 1.5, 1)
# Ordinary code gives ctags far less to do than the kernel's generated headers.
GO_INDEXING = {"symbols": Target("{} x", 1.5, 1), "every stage": Target("{} x", 4, 2.5)}
CORE_INDEXING = {"every stage": Target("{} x", 3, 2.5), "size": Target("{} x", 1.6, 1.1)}
REGEX_SIZE = Target("{} x", 1)
PEAK_MEMORY = Target("{} MB", 543, 400)
IDLE_MEMORY = Target("{} MB", 100, 40)
IDLE_WAKINGS = Target("{}", 0)
RESTART = Target("{} ms", 200, 30)
SAVE = Target("p99 {} ms", 100, 25)
KEYSTROKE = Target("p99 {} ms", 10, 5)
KEYSTROKE_WHILE_INDEXING = Target("p99 {} ms", 50, 20)
RANKED_MEDIAN = Target("p50 {} ms", 10)
RANKED_TAIL = Target("p99 {} ms", 100, 30)
SHORT_PREFIX = Target("{} ms", 100, 30)
REPEATED_WORDS = Target("{} ms", 500, 100)
FIRST_SEARCH = Target("p50 {} ms", 60, 30)
SECOND_WORKTREE = Target("{} x", 0.2, 0.1)
CTAGS_AFTER_SWITCH = Target("{} on the way back", 0)
DEFINING_FILE_FIRST = Target("{}%", 95, is_floor=True)
REGEX_MEAN = Target("mean {} x", 10, 50, is_floor=True)
REGEX_WORST = Target("worst {} x", 1, 2, is_floor=True)
COMMAND_MEAN = Target("mean {} x", 10, 25, is_floor=True)
COMMAND_WORST = Target("worst {} x", 1, is_floor=True)
SYMBOLS_COMMAND = Target("{} x", 20, is_floor=True)
DEFINITION = Target("p99 {} ms", 20)
REFERENCES = Target("{} x", 5, is_floor=True)
AGREES_WITH_CLANGD = Target("{}%", 90, is_floor=True)
SOAK_GROWTH = Target("the last three at most {} x the first half", 1.2)

WHOLE_NAME = Target("{}%", 93, 98, is_floor=True)
FOUR_LETTERS_KERNEL = Target("{}%", 55, 80, is_floor=True)
FOUR_LETTERS_ELSEWHERE = Target("{}%", 75, is_floor=True)
KEYS_TYPED_KERNEL = Target("{} keys", 5, 3)

DECLARATION_RECALL = Target("{}%", 98, 99.5, is_floor=True)
JUNK = Target("{}%", 2)
TYPESCRIPT_SPEED = Target("{} MB/s", 2, is_floor=True)

# Known-item recall may fall two points below the aim, but an exact name is always found.
RECALL = {
    "exact": Target("{}%", 100, is_floor=True),
    "lower case, no separators": Target("{}%", 98, 100, is_floor=True),
    "cut short": Target("{}%", 97, 99, is_floor=True),
    "without its first word": Target("{}%", 90, 92, is_floor=True),
    "abbreviated": Target("{}%", 92, 94, is_floor=True),
    "reordered": Target("{}%", 98, 100, is_floor=True),
    "two letters swapped": Target("{}%", 98, 100, is_floor=True),
}
