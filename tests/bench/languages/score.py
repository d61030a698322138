"""Compares the program's symbols with an oracle's declarations, and lists the differences by cause."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from .. import targets
from ..measure import MEGABYTE, Report
from ..trees import size_of
from .corpora import LANGUAGES
from .declarations import ANY_NAME, Declaration, Oracle
from .parsers import MissingParser, run_oracle
from .program import CLASS_OF_KIND, Program, Symbol

QUERY_COUNT = 100
TOP = 10
NEARBY_LINES = 5
MADE_BY_MACRO = " made by a macro"


@dataclass(frozen=True, order=True)
class Fault:
    cause: str
    path: str
    line: int
    detail: str


def find_miss(wanted: Declaration, in_file: dict[int, list[Symbol]]) -> Fault | None:
    on_line = in_file.get(wanted.line, [])
    named = [each for each in on_line if each.name in wanted.names]
    of_kind = [each for each in named if CLASS_OF_KIND.get(each.kind) in wanted.classes]
    if any({ANY_NAME, each.innermost_container} & set(wanted.containers) for each in of_kind):
        return None
    nearby = [each for line in range(wanted.line - NEARBY_LINES, wanted.line + NEARBY_LINES + 1)
              for each in in_file.get(line, []) if each.name in wanted.names]
    cause = "wrong container" if of_kind else f"wrong kind ({named[0].kind})" if named else \
        "absent, but named on a nearby line" if nearby else "absent"
    had = "; ".join(f"{each} at {each.line}" for each in (named or nearby or on_line)[:3]) or "nothing"
    return Fault(f"{wanted.form}: {cause}", wanted.path, wanted.line,
                 f"{wanted.names[0]}\twanted {'|'.join(wanted.classes)} in {'|'.join(wanted.containers)}\thad {had}")


def find_misses(oracle: Oracle, symbols: list[Symbol]) -> dict[Declaration, Fault]:
    by_file: dict[str, dict[int, list[Symbol]]] = defaultdict(dict)
    for symbol in symbols:
        by_file[symbol.path].setdefault(symbol.line, []).append(symbol)
    return {each: miss for each in oracle.wanted if (miss := find_miss(each, by_file[each.path]))}


def find_junk(oracle: Oracle, symbol: Symbol, note: str = "") -> Fault | None:
    known = oracle.at(symbol.path, symbol.line, symbol.name)
    if any(each.role != "junk" for each in known):
        return None
    return Fault(f"{known[0].form if known else 'no declaration'}, tagged as {symbol.kind}", symbol.path, symbol.line,
                 f"{symbol}{note}")


def common_words(root: Path, oracle: Oracle) -> list[str]:
    """The identifiers that the code uses most, of those that are a wanted name or a word of one.

    Keywords and the words of comments drop out, because an identifier must be declared somewhere, if only as a local.
    """
    declared = {name for each in oracle.declarations for name in each.names}
    matched = {word.lower() for each in oracle.wanted for name in each.names
               for word in [name, *re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name)]}
    counts: Counter[str] = Counter()
    for path in sorted(root.rglob("*")):
        if path.is_file():
            code = re.sub(r"(?m)^[ \t]*(//|/?\*|# ).*", "", path.read_text(errors="replace"))
            counts.update(re.findall(r"\b[A-Za-z]\w{2,}", code))
    return [word for word, _ in counts.most_common() if word in declared and word.lower() in matched][:QUERY_COUNT]


def write_faults(file: Path, root: Path, faults: list[Fault]) -> None:
    @cache
    def lines_of(path: str) -> list[str]:
        return (root / path).read_text(errors="replace").split("\n")

    by_cause: dict[str, list[Fault]] = defaultdict(list)
    for fault in sorted(faults):
        by_cause[fault.cause].append(fault)
    groups = sorted(by_cause.items(), key=lambda group: -len(group[1]))
    with file.open("w") as out:
        out.writelines(f"{len(group):6} {cause}\n" for cause, group in groups)
        for cause, group in groups:
            out.write(f"\n## {cause} ({len(group)})\n")
            for fault in group:
                source = "".join(lines_of(fault.path)[fault.line - 1:fault.line]).strip()[:160]
                out.write(f"{fault.path}:{fault.line}\t{fault.detail}\t| {source}\n")


def describe_recall(wanted: list[Declaration], misses: dict[Declaration, Fault]) -> tuple[str, float]:
    found = sum(each not in misses for each in wanted)
    recall = 100 * found / len(wanted)
    return f"{recall:.2f}%, {found} of {len(wanted)}", recall


def hold_recall(label: str, wanted: list[Declaration], misses: dict[Declaration, Fault], report: Report) -> None:
    description, recall = describe_recall(wanted, misses)
    report.hold(label, description, (targets.DECLARATION_RECALL, recall))


def measure(name: str, work: Path, report: Report) -> None:
    print(f"languages: {name}", flush=True)
    shared = work / "languages"
    results = shared / "results"
    results.mkdir(parents=True, exist_ok=True)
    root = LANGUAGES[name].prepare(shared, name)
    try:
        oracle = Oracle(run_oracle(LANGUAGES[name].parser, root, shared))
    except MissingParser as missing:
        report.check("not measured", f"install {missing}", "a parser", False)
        return
    program = Program(root, shared / "indexes" / name)
    seconds, megabytes = program.build_index(), size_of(root) / MEGABYTE
    symbols = program.all_symbols()
    report.note("corpus", f"{sum(path.is_file() for path in root.rglob('*'))} files, {megabytes:.1f} MB")

    misses = find_misses(oracle, symbols)
    hold_recall("recall", oracle.wanted, misses, report)
    hold_recall("recall of members", [each for each in oracle.wanted if each.role == "member"], misses, report)
    if made := [each for each in oracle.wanted if each.form.endswith(MADE_BY_MACRO)]:
        written = [each for each in oracle.wanted if not each.form.endswith(MADE_BY_MACRO)]
        report.note("recall of names in the text", describe_recall(written, misses)[0])
        report.note("recall of names that macros make", describe_recall(made, misses)[0])
    write_faults(results / f"{name}.misses", root, list(misses.values()))

    answers = program.top_symbols(common_words(root, oracle), TOP)
    listed = [find_junk(oracle, each, f"\tfor {query}") for query, answer in answers.items() for each in answer]
    junk = [each for each in listed if each]
    share = 100 * len(junk) / len(listed)
    report.hold("junk in the top ten", f"{share:.1f}%, {len(junk)} of {len(listed)} for {len(answers)} words",
                (targets.JUNK, share))
    write_faults(results / f"{name}.junk", root, junk)

    junk = [fault for each in symbols if each.kind in CLASS_OF_KIND and (fault := find_junk(oracle, each))]
    report.note("junk tagged as a declaration", f"{len(junk) / len(symbols):.1%}, {len(junk)} of {len(symbols)}")
    write_faults(results / f"{name}.all-junk", root, junk)

    speed = f"{megabytes / seconds:.1f} MB/s a core"
    if name == "typescript":
        report.hold("symbols stage", speed, (targets.TYPESCRIPT_SPEED, megabytes / seconds))
    else:
        report.note("symbols stage", speed)
