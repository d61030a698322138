"""Random queries over random trees, with edits between them, against an evaluator that just reads everything."""

import itertools
import random
import re
from dataclasses import dataclass, field

import pytest

WORDS = ["get", "item", "lock", "locks", "node", "note", "reader", "header", "x", "v4"]
IDENTIFIER = re.compile(r"\w+")
PART = re.compile(r"[A-Z][A-Z0-9]*(?![a-z])|[A-Z]?[a-z][a-z0-9]*")


def parts(identifier):
    return [part.lower() for part in PART.findall(identifier)]


def random_name(chance):
    words = chance.choices(WORDS[:8], k=chance.choice([1, 1, 2, 2, 3]))
    return chance.choice([words[0] + "".join(map(str.title, words[1:])), "_".join(words), "_".join(words).upper(),
                          "".join(words), "_" + "_".join(words), chance.choice(WORDS)])


@dataclass
class File:
    name: str
    text: str = ""
    identifiers: list = field(default_factory=list)  # (text, context)
    definitions: list = field(default_factory=list)  # (name, kind)

    def add(self, text, context="code"):
        self.text += text
        context = context if self.name.endswith(".c") else "code"
        self.identifiers += [(each, context) for each in IDENTIFIER.findall(text)]

    def define(self, name, kind):
        self.definitions += [(name, kind)] if self.name.endswith(".c") else []
        return name


def random_file(name, chance):
    file = File(name)
    for _ in range(chance.randrange(6)):
        prose = " ".join(random_name(chance) for _ in range(chance.randint(1, 5)))
        form = chance.randrange(3)
        if form == 0:
            file.add(f"/* {prose} */\n", "comment")
        elif form == 1:
            file.add(f"char *{file.define(random_name(chance), 'variable')} = ")
            file.add(f'"{prose}";\n', "string")
        else:
            function, parameter = (file.define(random_name(chance), kind) for kind in ["function", "parameter"])
            file.add(f"void {function}(int {parameter}) {{ return {prose.replace(' ', ' + ')}; }}\n")
    return file


def spans(identifiers, word, contexts, prefix=False):
    """The (start, end) positions at which one word of a query is found."""
    def fits(text, wanted, is_last=True):
        return text.startswith(wanted) if prefix and is_last else text == wanted

    found, slots = set(), []
    for text, context in identifiers:
        own = parts(text)
        if context in contexts and fits(text.lower(), word.lower()):
            found.add((len(slots), len(slots) + len(own)))
        slots += [part if context in contexts and own != [text.lower()] else "" for part in own]
    for wanted in [[word.lower()], *([parts(word)] if len(parts(word)) > 1 else [])]:
        found |= {(start, start + len(wanted)) for start in range(len(slots) - len(wanted) + 1)
                  if all(fits(slots[start + i], part, i == len(wanted) - 1) for i, part in enumerate(wanted))}
    return found


def has_words(identifiers, words, contexts, prefix=False, distance=None):
    found = [spans(identifiers, word, contexts, prefix) for word in words]
    for chosen in itertools.product(*found):
        ordered = chosen if distance is None else sorted(chosen)
        gaps = [after[0] - before[1] for before, after in zip(ordered, ordered[1:])]
        if min(gaps, default=0) >= 0 and sum(gaps) <= (distance or 0):
            return True
    return False


def edits(a, b):
    table = {(i, j): i + j for i in range(len(a) + 1) for j in range(len(b) + 1) if not i * j}
    for i, j in itertools.product(range(1, len(a) + 1), range(1, len(b) + 1)):
        swap = [table[i - 2, j - 2] + 1] if i > 1 and j > 1 and a[i - 2:i] == b[j - 2:j][::-1] else []
        table[i, j] = min(table[i - 1, j] + 1, table[i, j - 1] + 1, table[i - 1, j - 1] + (a[i - 1] != b[j - 1]), *swap)
    return table[len(a), len(b)]


def random_term(chance, contexts, kind):
    """A term's text, and a test of a file, under the filters around it."""
    def matches(words, **options):
        def test(file):
            if kind:
                return any(has_words([(name, "code")], words, ["code"], **options)
                           for name, own in file.definitions if own == kind)
            name = [(each, "name") for each in IDENTIFIER.findall(file.name)]
            return any(has_words(each, words, contexts, **options) for each in [file.identifiers, name])
        return test

    name, form = random_name(chance), chance.randrange(9)
    if form == 0:
        start = name[:chance.randint(2, 7)].rstrip("_")
        return f"{start}*", matches([start], prefix=True)
    if form == 1:
        words = [random_name(chance), *chance.choices(WORDS, k=chance.choice([0, 1, 1, 2]))]
        chance.shuffle(words)
        return f'"{" ".join(words)}"', matches(words)
    if form == 2 and not kind:
        words, distance = chance.choices(WORDS, k=chance.choice([2, 2, 3])), chance.randrange(5)
        return f'"{" ".join(words)}"~{distance}', matches(words, distance=distance)
    if form == 3:
        word = chance.choice(["lcok", "nose", "reeder", "iten", "locks"])
        near = [each for each in WORDS if edits(word, each) <= (2 if len(word) >= 6 else 1)]
        return f"{word}~", lambda file: any(matches([each])(file) for each in near)
    if form == 4 and not kind and len(contexts) == 4:
        pattern = rf"{chance.choice(WORDS)}[ _]+\w*{chance.choice('ekr')}\b"
        return f"/{pattern}/", lambda file: bool(re.search(pattern, file.text))
    return chance.choice([name, f"{name}^2", f"function:{name}"]), matches([name])


def random_filter(chance):
    name, word = random_name(chance), chance.choice(WORDS)

    def count(names):
        return sum(each.lower() == name.lower() for each in names)

    return chance.choice([
        ("lang:c", lambda file: file.name.endswith(".c")),
        (f"file:{word}", lambda file: word in file.name),
        ("size > 0.125", lambda file: len(file.text) > 128),
        (f"def:{name}", lambda file: count(each for each, _ in file.definitions) > 0),
        (f"ref:{name}", lambda file: count(each for each, context in file.identifiers if context == "code")
         > count(each for each, _ in file.definitions)),
    ])


def random_query(chance, depth=0, contexts=("code", "comment", "string", "name"), kind=None):
    unrestricted = len(contexts) == 4 and not kind
    form = chance.randrange(9) if depth < 3 else 8
    if form <= 2:
        (a, test_a), (b, test_b) = (random_query(chance, depth + 1, contexts, kind) for _ in range(2))
        return [(f"({a} {chance.choice(['', 'and', 'AND'])} {b})", lambda file: test_a(file) and test_b(file)),
                (f"({a} or {b})", lambda file: test_a(file) or test_b(file)),
                (f"({a} {chance.choice(['not ', '-'])}{b})", lambda file: test_a(file) and not test_b(file))][form]
    if form == 3 and unrestricted:
        context = chance.choice(contexts[:3])
        sign, allowed = chance.choice([("", [context]), ("-", [each for each in contexts[:3] if each != context])])
        text, test = random_query(chance, depth + 1, allowed)
        return f"({sign}in:{context} {text})", test
    if form == 4 and unrestricted:
        kind = chance.choice(["function", "variable", "parameter"])
        text, test = random_query(chance, depth + 1, contexts, kind)
        return f"({text} kind:{kind})", test
    return random_filter(chance) if form == 5 and unrestricted else random_term(chance, contexts, kind)


@pytest.mark.parametrize("seed", range(6))
def test_searches_agree_with_a_naive_evaluator(workspace, seed):
    chance = random.Random(seed)
    paths = [f"{word}{suffix}" for word in WORDS for suffix in [".c", "_node.c", ".data"]]
    on_disk = {path: random_file(path, chance) for path in paths}
    buffers = {}
    server = workspace.start({path: file.text for path, file in on_disk.items()})
    counts = set()
    for _ in range(250):
        path, action = chance.choice(paths), chance.randrange(16)
        if action <= 2:
            on_disk[path] = random_file(path, chance)
            workspace.write({path: on_disk[path].text})
        elif action == 3 and on_disk.pop(path, None):
            (workspace.root / path).unlink()
        elif action == 4:
            buffers[path] = random_file(path, chance)
            server.open(path, buffers[path].text)
        elif action == 5 and buffers:
            server.close_document(buffers.popitem()[0])
        server.sync()
        query, test = random_query(chance)
        answer = server.search(query, limit=0, explain=True)
        found = [result["uri"].rpartition("/")[2] for result in answer["results"]]
        assert sorted(found) == sorted(path for path, file in (on_disk | buffers).items() if test(file)), query
        assert (answer["total"], answer["complete"]) == (len(found), True)
        assert server.search(answer["query"], limit=0, explain=True)["results"] == answer["results"]
        counts.add(len(found))
    assert len(counts) > 15


@pytest.mark.parametrize("seed", range(3))
def test_alternatives_hold_just_the_files_of_each(workspace, seed):
    chance = random.Random(seed)
    server = workspace.start({f"{number}.c": random_file("a.c", chance).text for number in range(60)})

    def files(query):
        return {result["uri"] for result in server.search(query, limit=0)["results"]}

    for _ in range(120):
        name = random_name(chance)
        form = chance.choice(["{}", "{}*", "{}~", '"{} lock"', '"{} x"~2', "function:{}", "def:{}", "ref:{}"])
        recased = chance.choice([name.lower(), name.upper(), name.swapcase(), name.title()])
        a, b = chance.sample(chance.choice([[form.format(name), form.format(recased)]] * 2
                                           + [[random_query(chance)[0], random_query(chance)[0]]]), 2)
        assert files(f"{a} or {b}") == files(a) | files(b), (a, b)
        assert files(f"{a} {b}") == files(a) & files(b), (a, b)


def test_a_buffer_scores_as_the_same_text_would_on_disk(workspace):
    chance = random.Random(9)
    files = {f"{number}.c": random_file("a.c", chance).text for number in range(20)}
    queries = [random_query(chance)[0] for _ in range(100)]
    server = workspace.start()
    for path, text in files.items():
        server.open(path, text)
    unsaved = [server.search(query, limit=0) for query in queries]
    workspace.write(files)
    server.sync()
    for path in files:
        server.close_document(path)
    assert [server.search(query, limit=0) for query in queries] == unsaved


def test_common_and_repeated_words_in_many_files_score_as_in_buffers(workspace):
    chance = random.Random(3)
    words = ["a", "ab", "abc", "b", "a_b", "b_a_a", "abB"]
    files = {f"{number}.c": " ".join(chance.choices(words, k=chance.randrange(4000))) for number in range(60)}
    queries = ["a*", "b_a*", "b.a*", '"a a"', '"a_b a_b b a"', '"b a b"~1', f'"{" a" * 5}"', f'"{" a" * 1500}"']
    server = workspace.start()
    for path, text in files.items():
        server.open(path, text)
    unsaved = [server.search(query, limit=0, explain=True) for query in queries]
    assert [answer["total"] > 10 for answer in unsaved] == [True] * 7 + [False]
    workspace.write(files)
    server.sync()
    for path in files:
        server.close_document(path)
    assert [server.search(query, limit=0, explain=True) for query in queries] == unsaved
