"""Runs the examples of docs/query-language.md, and queries that are odd or wrong."""

import os
import re
from pathlib import Path

import pytest

from client import RpcError

PAGE = (Path(__file__).parents[3] / "docs/query-language.md").read_text()
FILES = dict(re.findall(r"^`(\S+)`\n```\w+\n(.*?)```", PAGE, re.MULTILINE | re.DOTALL))
ROWS = re.findall(r"^\| `(.+?)` \| (.+?) \|", PAGE, re.MULTILINE)


@pytest.fixture
def server(workspace):
    workspace.write(FILES)
    os.utime(workspace.root / "notes.txt", (0, 1580515200))  # The first instant of 2020-02-01, in UTC.
    return workspace.start()


def outcome(server, query):
    try:
        return ", ".join(result["uri"].rpartition("/")[2] for result in server.search(query)["results"])
    except RpcError as refusal:
        assert (refusal.code, f"column {refusal.data['column']}") == (-32602, refusal.message.partition(":")[0])
        return refusal.message


def test_the_examples_in_the_manual(server):
    assert len(FILES) == 4 and len(ROWS) == PAGE.count("\n| `")
    assert {query: outcome(server, query) for query, _ in ROWS} == dict(ROWS)


def test_a_date_stands_for_its_whole_day(server):
    matches = {sign + day: outcome(server, f"file:notes date{sign}{day}") == "notes.txt"
               for sign in ["<", "<=", "=", ">=", ">"] for day in ["1/31/2020", "2020-02-01"]}
    assert [query for query, found in matches.items() if found] == \
           ["<=2020-02-01", "=2020-02-01", ">=1/31/2020", ">=2020-02-01", ">1/31/2020"]


def test_paths_and_languages(server):
    expected = {"path:/src": "list.c, list.h", "path:/list": "", "path:src/*.c": "list.c", "path:**/*.PY": "walk.py",
                "path:t*s": "walk.py", 'file:"notes.txt"': "notes.txt", r"file:/^l.*\.h$/": "list.h",
                "file:src": "", "file:src/list.c": "list.c", "language=Python": "walk.py", "lang:cpp": "list.h",
                "lang:cobol": "", "not lang:c": "notes.txt, walk.py"}
    assert {query: outcome(server, query) for query in expected} == expected


def test_pasted_code_is_text(server):
    expected = {'print("out of memory")': "walk.py", "getIterator(struct list *list, int depth)": "list.h, list.c",
                "return list->head; }": "list.c", "/* Walks a": "list.c", "#include <list.h>": "list.c",
                "TODO: check": "list.c", "(get_iterator(self) or nothing)": "walk.py",
                "depth == list": "list.c, list.h", "--depth": "list.c, list.h", "/src/list.h": "", '"or"': "notes.txt"}
    assert {query: outcome(server, query) for query in expected} == expected


def test_no_text_is_taken_for_sql_or_fts5_syntax(server):
    for query in ["NEAR(list head)", "{contents}:list", "contents:list", "list'; DROP TABLE files; --",
                  r'"a\" OR \"list"', "list@s", "qlist", "%", "a,b", '"' + "x " * 1500 + '"', "_".join("ab" * 900)]:
        assert outcome(server, query) == "", query
    assert outcome(server, "head") == "list.h, list.c"


def test_each_mistake_is_pointed_at(server):
    columns = {"": 1, "  ": 3, "é (a": 3, "a)": 2, "()": 2, "a or": 5, "or a": 1, "a and and b": 7, "not": 4, "a^": 3,
               "a^-1": 3, "a^2^2": 3, '"a"~': 5, "a~2": 3, '""': 2, "/a": 1, "x /a(/": 6, "kind:": 6, "kind:klass": 6,
               "class:": 7, "size > big": 8, "date=1/2/20": 6, "date<2020-13-01": 6, "history:": 9, "meta.title=": 12,
               "(" * 100 + "a": 65, "a " * 300: 513, "x" * 5000: 4097}
    assert {query: outcome(server, query).partition(":")[0] for query in columns} == \
           {query: f"column {column}" for query, column in columns.items()}


def test_a_query_prints_back_as_it_was_understood(server):
    assert server.search('A b OR -"c d"~2 Func=e*^2 (/f/ size>=1) x::y', explain=True)["query"] == \
           '((A and b) or (not "c d"~2 and function:e*^2 and (/f/ and size>=1) and "x::y"))'
