"""Do the symbols that people want most come first, and after how few keys?"""

import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from urllib.parse import unquote

from client import Client, Json

from . import targets
from .measure import Report, milliseconds, percentile, spread
from .targets import Target
from .wanted import Wanted, split_namesakes

TOP = 5
ROWS = ["whole name: first", "four letters: top five", "keys until the top five"]
Goals = tuple[Target | None, Target | None, Target | None]
KERNEL_GOALS: Goals = (targets.WHOLE_NAME, targets.FOUR_LETTERS_KERNEL, targets.KEYS_TYPED_KERNEL)
OTHER_GOALS: Goals = (targets.WHOLE_NAME, targets.FOUR_LETTERS_ELSEWHERE, None)
NO_GOALS: Goals = (None, None, None)


@dataclass
class Ranking:
    """A server's answers to workspace/symbol. Each query is asked once."""

    client: Client
    root: Path

    def __post_init__(self) -> None:
        self._answers: dict[str, list[Json]] = {}

    def ask(self, query: str) -> Json:
        return self.client.symbols(query)

    def top(self, query: str) -> list[Json]:
        if query not in self._answers:
            self._answers[query] = self.ask(query)[:TOP]
            self.client.received.clear()
        return self._answers[query]

    def place(self, symbol: Json) -> str:
        path = unquote(symbol["location"]["uri"].removeprefix(self.root.as_uri() + "/"))
        return f"{path}:{symbol['location']['range']['start']['line'] + 1}"

    def is_right(self, symbol: Json, wanted: Wanted) -> bool:
        return symbol["name"] == wanted.name and self.place(symbol) in wanted.places

    def finds(self, query: str, wanted: Wanted, within: int) -> bool:
        return any(self.is_right(symbol, wanted) for symbol in self.top(query)[:within])

    def keys_needed(self, wanted: Wanted) -> int:
        """One more than the name has, if even all of it is not enough."""
        return next((len(query) for query in prefixes(wanted) if self.finds(query, wanted, TOP)), len(wanted.name) + 1)


class FindRanking(Ranking):
    """The answers to tagseek/find. A file or a line takes up a place, but is never the wanted symbol."""

    def ask(self, query: str) -> Json:
        return [{"name": item["type"] == "symbol" and item["label"], "location": item}
                for item in self.client.request("tagseek/find", {"query": query})["items"]]


def prefixes(wanted: Wanted) -> list[str]:
    return [wanted.name[:end].lower() for end in range(1, len(wanted.name) + 1)]


def whole_name(wanted: Wanted) -> str:
    return wanted.name.lower()


def four_letters(wanted: Wanted) -> str:
    return wanted.name[:4].lower()


def with_package(wanted: Wanted) -> str:
    return f"{wanted.package} {wanted.name}".lower()


def report_mean(label: str, unit: str, wanted: list[Wanted], value: Callable[[Wanted], float], target: Target | None,
                report: Report) -> None:
    weighted = sum(each.weight * value(each) for each in wanted) / sum(each.weight for each in wanted)
    plain = sum(map(value, wanted)) / len(wanted)
    figure = f"{weighted:.1f}{unit} by demand, {plain:.1f}{unit} unweighted, of {len(wanted)}"
    if target:
        report.hold(label, figure, (target, weighted))
    else:
        report.note(label, figure)


def measure_rows(prefix: str, ranking: Ranking, wanted: list[Wanted], goals: Goals, report: Report) -> None:
    report_mean(prefix + ROWS[0], "%", wanted, lambda each: 100 * ranking.finds(whole_name(each), each, 1), goals[0],
                report)
    report_mean(prefix + ROWS[1], "%", wanted, lambda each: 100 * ranking.finds(four_letters(each), each, TOP),
                goals[1], report)
    report_mean(prefix + ROWS[2], "", wanted, ranking.keys_needed, goals[2], report)


def describe_miss(row: str, query: str, wanted: Wanted, ranking: Ranking) -> str:
    answer = ranking.client.request("tagseek/symbols", {"query": query})[:TOP]
    heading = f"{row}: {query!r}, weight {wanted.weight}, wants {wanted.name} at {' '.join(wanted.places[:4])}\n"
    return heading + "".join(
        f"  {'*' if ranking.is_right(symbol, wanted) else ' '} {symbol['name']:<32} {symbol['kindName']:<12} "
        f"{ranking.place(symbol)}  score {symbol.get('score', '-')}\n" for symbol in answer)


def measure(ranking: Ranking, wanted: list[Wanted], goals: Goals, misses: Path, report: Report) -> None:
    first, others = split_namesakes(wanted)
    measure_rows("", ranking, first, goals, report)
    if others:
        report_mean("`package name`: first", "%", others,
                    lambda each: 100 * ranking.finds(with_package(each), each, 1), None, report)
    trials = [("whole name", whole_name, 1, first), ("four letters", four_letters, TOP, first),
              ("package name", with_package, 1, others)]
    misses.write_text("".join(describe_miss(row, form(each), each, ranking) for row, form, within, group in trials
                              for each in group if not ranking.finds(form(each), each, within)))


def measure_find(client: Client, root: Path, wanted: list[Wanted], report: Report) -> None:
    """The one box has to find the wanted symbols nearly as well as symbol search does."""
    first = split_namesakes(wanted)[0]
    for row, form, within in [(ROWS[0], whole_name, 1), (ROWS[1], four_letters, TOP)]:
        alone, mixed = (100 * sum(each.weight * ranking.finds(form(each), each, within) for each in first) /
                        sum(each.weight for each in first)
                        for ranking in [Ranking(client, root), FindRanking(client, root)])
        report.check(row, f"{mixed:.1f}% by demand; symbols alone {alone:.1f}%", "within 3", mixed >= alone - 3)
    queries = [query for each in first for query in prefixes(each)]
    times = [milliseconds(partial(client.request, "tagseek/find", {"query": query})) for query in queries]
    report.check("find, each keystroke of a symbol", spread(times), "p99 30 ms", percentile(times, 0.99) <= 30)


def measure_typing(client: Client, wanted: list[Wanted], sources: list[Path], report: Report) -> None:
    """Every key of every name: with no document, then from a different file for each name."""
    names, chance = split_namesakes(wanted)[0], random.Random(6)
    requests = {
        ("popular names, each keystroke", "workspace/symbol"):
            [{"query": query} for each in names for query in prefixes(each)],
        ("  from a file", "tagseek/symbols"):
            [{"query": query, "uri": path.as_uri()}
             for each, path in zip(names, chance.choices(sources, k=len(names))) for query in prefixes(each)],
    }
    for (label, method), keystrokes in requests.items():
        times = []
        for params in keystrokes:
            times.append(milliseconds(partial(client.request, method, params)))
            client.received.clear()
        report.hold(label, spread(times), (targets.KEYSTROKE, percentile(times, 0.99)))
