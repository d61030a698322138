"""Does a message lead to the line that prints it, when it is half remembered or pasted from a log?"""

import random
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from urllib.parse import unquote, urlparse

from client import Client

from .measure import Report, milliseconds, percentile, spread

SUFFIXES = (".c", ".go", ".py", ".js", ".ts", ".java", ".rs", ".cc", ".cpp")
FRAGMENT_WORDS = 5
LITERAL = r'"(?:[^"\\\n]|\\.)*"'
# Comments and character constants are matched only so that the quotes in them are passed over.
LEXEME = re.compile(rf"/\*.*?\*/|//[^\n]*|`[^`]*`|'(?:[^'\\\n]|\\.)'|({LITERAL}(?:[\s+]*{LITERAL})*)", re.DOTALL)
PLACEHOLDER = re.compile(r"%[-+#0-9.*]*(?:hh?|ll?|[zjtL](?=[diuxX]))?(p[A-Za-z0-9]*|[A-Za-z])")
ESCAPE = re.compile(r"\\(.)")
WORD = re.compile(r"\w+")
PREFIXES = ["[{n:5}.{m:06}] {name}: ", "[{n:5}.{m:06}] {name} 0000:00:1f.{d}: ", "2024/03/1{d} 09:15:4{d} ",
            "Mar 1{d} 09:15:02 host {name}[{n}]: ", "2024-03-1{d}T09:15:02.{m:06}Z ERROR {name}: "]

# A file and a line of it, from 0.
Place = tuple[Path, int]


@dataclass
class Message:
    """A string literal, with those that continue it."""

    path: Path
    lines: range
    text: str
    names: list[str]  # identifiers of its file, to fill in for %s

    def words(self) -> list[str]:
        return WORD.findall(PLACEHOLDER.sub(" ", self.text))


@dataclass
class Case:
    message: Message
    query: str
    words: list[str]  # those of the message that the query has, in the message's order


def unescape(text: str) -> str:
    return ESCAPE.sub(lambda found: " " if found[1] in "nrt" else found[1], text)


def messages_of(path: Path) -> Iterator[Message]:
    source = path.read_text(errors="replace")
    names = sorted(set(re.findall(r"\b[a-z][a-z0-9_]{3,20}\b", source))) or ["name"]
    line, counted = 0, 0
    for found in LEXEME.finditer(source):
        if found[1] and " " in found[1]:
            line, counted = line + source.count("\n", counted, found.start()), found.start()
            text = unescape("".join(literal[1:-1] for literal in re.findall(LITERAL, found[1])))
            yield Message(path, range(line, line + found[1].count("\n") + 1), text, names)


def sample_messages(root: Path, count: int, seed: int) -> list[Message]:
    """Literals of up to three lines that have five or more words, most of them plain. Each is as likely as any
    other, however common its words are."""
    def is_message(message: Message) -> bool:
        plain = sum(word.isalpha() and len(word) > 1 for word in message.words())
        return len(message.lines) <= 3 and plain >= FRAGMENT_WORDS and 2 * plain > len(message.words())

    chance = random.Random(seed)
    paths = sorted(path for path in root.rglob("*") if path.suffix in SUFFIXES and path.is_file()
                   and not path.is_symlink() and path.stat().st_size < 1e6)
    messages = [message for path in chance.sample(paths, min(len(paths), 3000)) for message in messages_of(path)
                if is_message(message)]
    return chance.sample(messages, min(len(messages), count))


def fragment(message: Message, chance: random.Random) -> Case:
    words = message.words()
    start = chance.randint(0, len(words) - FRAGMENT_WORDS)
    return Case(message, " ".join(words[start:start + FRAGMENT_WORDS]), words[start:start + FRAGMENT_WORDS])


def shuffled(message: Message, chance: random.Random) -> Case:
    words = fragment(message, chance).words
    orders = (chance.sample(words, len(words)) for _ in range(10))
    return Case(message, " ".join(next((order for order in orders if order != words), words)), words)


def pasted(message: Message, chance: random.Random) -> Case:
    """The message as a log has it. Its values are words of the tree, and some of them rare ones."""
    def value(found: re.Match[str]) -> str:
        conversion = found[1][0]
        return (chance.choice(message.names) if conversion in "svqwT" else
                f"{chance.getrandbits(32):x}" if conversion in "xXp" else str(chance.choice([-22, 0, 3, 128, 4096])))

    prefix = chance.choice(PREFIXES).format(n=chance.randrange(9999), m=chance.randrange(10 ** 6),
                                            d=chance.randrange(8), name=message.path.stem)
    return Case(message, prefix + PLACEHOLDER.sub(value, message.text).strip(), message.words())


FORMS: dict[str, tuple[Callable[[Message, random.Random], Case], int]] = {
    "five words of a message": (fragment, 95),
    "the same out of order": (shuffled, 90),
    "a pasted message": (pasted, 90),
}


def cases_of(messages: list[Message], form: Callable[[Message, random.Random], Case]) -> list[Case]:
    return [form(message, random.Random(number)) for number, message in enumerate(messages)]


def keystrokes(messages: list[Message]) -> list[str]:
    """Every prefix of some fragments, each letter alone, the commonest words, and pasted messages."""
    typed = [case.query for case in cases_of(messages[:30], fragment)]
    typed += ["struct device *dev", "if (err != nil) {", "return 0;", "it is not in the"]
    return [*"abcdefghijklmnopqrstuvwxyz", *(text[:end] for text in typed for end in range(1, len(text) + 1)),
            *(case.query for case in cases_of(messages[:50], pasted))]


def lines_of(path: Path) -> list[str]:
    return path.read_text(errors="replace").split("\n") if path.is_file() else []


def is_same_line(case: Case, place: Place | None) -> bool:
    """Whether the place is a line of the message, or an identical line elsewhere."""
    if not place:
        return False
    own = lines_of(case.message.path)
    return any(line.strip() == own[number].strip() for line in lines_of(place[0])[place[1]:place[1] + 1]
               for number in case.message.lines)


def has_same_words(case: Case, place: Place | None) -> bool:
    """Whether the place has the very words of the query in the message's order, so that nothing in the query tells
    it from the message's own line."""
    if not place:
        return False
    lines = [WORD.findall(PLACEHOLDER.sub(" ", unescape(line))) for line in lines_of(place[0])[place[1]:place[1] + 3]]
    words = [word for line in lines for word in line]
    return bool(lines) and any(words[start:start + len(case.words)] == case.words for start in range(len(lines[0])))


def path_of(uri: str) -> Path:
    return Path(unquote(urlparse(uri).path))


def first_found(client: Client, query: str) -> Place | None:
    items = client.request("tagseek/find", {"query": query})["items"]
    return (path_of(items[0]["uri"]), items[0]["range"]["start"]["line"]) \
        if items and items[0]["type"] == "text" else None


def first_searched(client: Client, query: str) -> Place | None:
    words = [f'"{word}"' if word.lower() in ("and", "or", "not") else word for word in query.split()]
    results = client.search(" ".join(words), limit=1)["results"]
    return (path_of(results[0]["uri"]), results[0]["matches"][0]["range"]["start"]["line"]) \
        if results and results[0]["matches"] else None


def check_first(label: str, cases: list[Case], first: Callable[[str], Place | None], wanted: int,
                report: Report) -> None:
    places = [(case, first(case.query)) for case in cases]
    same = 100 * sum(is_same_line(*each) for each in places) / len(cases)
    right = 100 * sum(is_same_line(*each) or has_same_words(*each) for each in places) / len(cases)
    report.check(label, f"{right:.1f}% of {len(cases)}; the very line {same:.1f}%", f"{wanted}%", right >= wanted)


def measure(client: Client, root: Path, report: Report) -> None:
    messages = sample_messages(root, 300, seed=6)
    for label, (form, wanted) in FORMS.items():
        check_first(label, cases_of(messages, form), partial(first_found, client), wanted, report)
    check_first("out of order, by ranked search", cases_of(messages, shuffled), partial(first_searched, client), 90,
                report)
    queries = keystrokes(messages)
    times = [milliseconds(partial(client.request, "tagseek/find", {"query": query})) for query in queries]
    report.check("find, each keystroke of text", spread(times), "p99 30 ms", percentile(times, 0.99) <= 30)
    report.note("  the slowest", ", ".join(f"{query[:30]!r}" for _, query in sorted(zip(times, queries))[:-4:-1]))
