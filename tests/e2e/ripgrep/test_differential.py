"""`tagseek rg` against ripgrep 13, on random trees, flags and patterns. RG_ROUNDS and RG_SEEDS ask for more."""

import os
import random
import re
import shutil
import subprocess

import pytest

ROUNDS = int(os.environ.get("RG_ROUNDS", 120))
SEEDS = range(int(os.environ.get("RG_SEEDS", 2)))
RIPGREP = shutil.which("rg")

WORDS = ["foo", "Foo", "FOO", "bar", "foobar", "foo_bar", "baz", "a", "b", "ab", "x1", "42", "é", "École", "漢字",
         "e\u0301", " ", " ", " ", "  ", "\t", "-", ".", "(", ")", "a.b", "\\", '"', "$1"]
PATTERNS = ["foo", "Foo", "bar", "o", "ab", "foo|bar", "fo+", "f.o", "a.b", r"a\.b", "^foo", "bar$", "^$", r"\bfoo\b",
            r"\w+", r"\d+", r"\s+", r"[a-c]+", r"[^a-z ]", "(foo)(_?bar)?", "(?P<n>a)(b)", "é", "école", "漢.",
            r"\p{Han}+", "ba[rz]", "o{2}", "x?", "^", ".*", "foo.*bar", r"\(", "(?i)foo", r"[[:upper:]]\w", r"\S+ \S+",
            "a++", r"\x61b", r"[\w&&[^a-f]]{3}", r"(?x) f o o", "nowhere", r"oo\B", r"e\b", r"bar\s*$", r"[^\n]{30}",
            "(", "a{", r"(a)\1"]
MULTILINE_PATTERNS = [r"foo\nbar", r"\w+\n\w+", r"bar\s+", r"(?s)foo.*?bar", r"\n\n", r"o[^a]*a", "foo"]
FLAGS = ["-i", "-S", "-s", "-w", "-x", "-F", "-n", "-N", "-H", "-I", "-l", "-c", "-o", "-v", "-q", "-m1", "-m 2", "-A1",
         "-B 2", "-C1", "-r X", "-r <$1$n>", "-g *.c", "-g !*.txt", "-g !sub", "-g sub/**", "-g *.{c,py}",
         "--iglob *.C", "-tc", "-Tpy", "-t py", "-0", "-L", "-u", "-uu", "-uuu", "--column", "--no-column", "--vimgrep",
         "--heading", "--no-heading", "--json", "--files", "--files-without-match", "--count-matches", "--hidden",
         "--no-hidden", "--no-ignore", "--ignore", "--no-ignore-vcs", "--no-ignore-dot", "--no-ignore-parent",
         "--no-require-git", "--max-columns=20", "-M 12 --max-columns-preview", "--path-separator |", "--line-buffered",
         "--color=always", "--color never", "--trim", "--no-trim", "-b", "-a", "--include-zero", "--max-depth 1",
         "--max-filesize 300", "--passthru", "-p", "--context-separator=~", "-e baz", "--no-follow",
         "--color=always --colors match:bg:9 --colors path:none"]
FOLDERS = ["", "", "sub/", "sub/deep/", "sub.d/", "build/", ".hidden/", "CVS/", "other/"]
NAMES = ["a.c", "b.c", "B.C", "m.py", "n.txt", "x.log", ".dot.c", "keep.log", "sp ace", "é.txt"]
RULES = ["*.log", "!keep.log", "build/", "deep", "!.dot.c", "b.*", "**/m.py", "*.txt", "!n.txt"]


def random_contents(chance):
    lines = ["".join(chance.choices(WORDS, k=chance.choice([0, 1, 2, 5, 12]))) for _ in range(chance.randrange(12))]
    text = "\n".join(lines) + chance.choice(["\n", "\n", "\n", ""])
    return chance.choice([text.encode()] * 8 + [
        text.replace("\n", "\r\n").encode(), text.encode("latin-1", "replace"), text.encode("utf-16"),
        text.encode("utf-8-sig"), b"foo bar\n\0" + text.encode()])


def make_tree(workspace, chance, has_rgignore):
    files = {chance.choice(FOLDERS) + chance.choice(NAMES): random_contents(chance) for _ in range(40)}
    files |= {"sub/a.c": random_contents(chance), "a.c": random_contents(chance), "other/b.c": "foo\n"}
    for name in [".gitignore", "sub/.gitignore", chance.choice(["sub/deep/.ignore", ".ignore"]),
                 *["sub/.rgignore"] * has_rgignore]:
        files[name] = "\n".join(chance.sample(RULES, 3)) + "\n"
    workspace.write(files | {".git/config": "foo bar\n"})
    (workspace.root / "link.c").symlink_to("a.c")
    (workspace.root / "linked").symlink_to("other")


def random_arguments(chance):
    flags = [word for flag in chance.sample(FLAGS, chance.choice([0, 1, 2, 2, 3, 4])) for word in flag.split()]
    is_multiline = chance.random() < 0.1
    pattern = chance.choice(MULTILINE_PATTERNS if is_multiline else PATTERNS)
    paths = chance.choice([[], [], [], ["."], ["sub"], ["sub/"], ["a.c"], ["a.c", "sub"], ["missing", "other"], ["-"]])
    # ripgrep 13 refuses some flags together, where later versions and we let the last one win.
    modes = {"--files", "-l", "-c", "--files-without-match", "--count-matches"}
    is_refused = ("--json" in flags and modes & set(flags)) or {"--files", "-e"} <= set(flags) or flags.count("-r") > 1
    # With these it prints text from beyond the matching lines, or cuts the first letter off a match.
    is_faulty = (is_multiline and {"-r", "--passthru"} & set(flags)) or \
        ("-w" in flags and re.match(r"[.[\\]|a\+|x\?", pattern))
    if is_refused or is_faulty:
        return random_arguments(chance)
    query = [] if "--files" in flags else ["-e", pattern]
    return ["--sort", "path", *(["-U"] * is_multiline), *flags, *query, *paths]


def outcome(workspace, command, stdin):
    with open(workspace.root / "a.c" if stdin else os.devnull) as source:
        done = subprocess.run(command, cwd=workspace.root, env=workspace.env | {"TERM": "xterm", "PATH": ""},
                              stdin=source, capture_output=True)
    timeless = re.sub(rb'"(secs|nanos|human)":"?[0-9.]+s?"?', b"", done.stdout)
    return done.returncode, timeless, bool(done.stderr)


@pytest.mark.parametrize("is_watched", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_bytes_are_ripgreps(workspace, seed, is_watched):
    if not subprocess.check_output([RIPGREP, "--version"]).startswith(b"ripgrep 13."):
        pytest.skip("later versions of ripgrep differ from 13 in details")
    chance = random.Random(2 * seed + is_watched)
    make_tree(workspace, chance, has_rgignore=seed % 2)
    log = workspace.folder / "log"
    if is_watched:
        workspace.run("index", "--optimize")
        workspace.start()
        workspace.env["TAGSEEK_LOG"] = str(log)
    differences = []
    for _ in range(ROUNDS):
        arguments = random_arguments(chance)
        ours, theirs = (outcome(workspace, [*program, *arguments], "-" in arguments)
                        for program in ([workspace.program, "rg"], [RIPGREP]))
        if ours != theirs:
            pairs = zip([*ours[1].splitlines(True), b""], [*theirs[1].splitlines(True), b""])
            differences.append((arguments[2:], ours[::2], theirs[::2], next((p for p in pairs if p[0] != p[1]), None)))
    assert not differences, "\n".join(map(str, differences))
    assert not is_watched or ("rg: no walk" in log.read_text() and "watcher's advice" in log.read_text())
