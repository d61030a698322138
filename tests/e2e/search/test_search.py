"""Ranking, scores, lines, paging and streaming of tagseek/search."""

import math
import random
import sqlite3
from contextlib import closing

import pytest

from client import RpcError
from waiting import eventually


def names(answer):
    return [result["uri"].rpartition("/")[2] for result in answer["results"]]


def scores(answer):
    return dict(zip(names(answer), (result["score"] for result in answer["results"])))


def shown(result):
    """(line, column, highlighted text, kind) of each match, for text within the basic plane."""
    return [(start["line"], start["character"],
             match["text"][start["character"] - match["textStart"]:end["character"] - match["textStart"]],
             match.get("kind")) for match in result["matches"] for start, end in [match["range"].values()]]


KINDS = {"mention.txt": "widget " * 500, "variable.py": "widget = 1\n", "function.py": "def widget(): pass\n",
         "class.py": "class Widget: pass\n" + "".join(f"def other{number}(): pass\n" for number in range(500))}


def test_class_then_function_then_variable_then_mention_however_much_else_a_file_defines(workspace):
    server = workspace.start(KINDS)
    for query in ["widget", "WIDGET", "Widget"]:
        assert names(server.search(query)) == ["class.py", "function.py", "variable.py", "mention.txt"]
    assert names(server.search("variable:widget")) == ["variable.py", "class.py", "function.py", "mention.txt"]


def test_both_sets_of_boosts_are_live(workspace):
    server = workspace.start(KINDS)
    server.configure(boosts={"variable": 3, "contents": 0})
    assert scores(server.search("widget"))["mention.txt"] == 0
    assert names(server.search("widget"))[0] == "variable.py"
    server.configure(otherKindBoosts={"function": 0.9}, namedKindBoost=0.7)
    assert names(server.search("variable:widget"))[:3] == ["function.py", "variable.py", "class.py"]


def test_wholes_definitions_and_the_querys_case_come_first(workspace):
    server = workspace.start({"part.txt": "getIterator " * 99, "whole.txt": "iterator " + "x " * 999,
                              "a.h": "void work(void);", "b.c": "void work(void) {}", "test_b.c": "void work(void) {}",
                              "c.c": "#define LIMIT 1", "d.c": "int limit(void) {}", "e.c": "void f(int work) {}"})
    assert names(server.search("iterator")) == ["whole.txt", "part.txt"]
    assert names(server.search("work")) == ["b.c", "test_b.c", "a.h", "e.c"]
    assert (names(server.search("LIMIT")), names(server.search("limit"))) == (["c.c", "d.c"], ["d.c", "c.c"])


def test_parameters_are_here_and_not_among_the_symbols(workspace):
    server = workspace.start({"a.c": "int f(int depth) { int width; }", "b.py": "def g(depth):\n  width = 1\n",
                              "c.txt": "depth width"})
    assert server.names("depth") == []
    assert sorted(names(server.search("kind:parameter depth"))) == ["a.c", "b.py"]
    assert sorted(names(server.search("kind:local width"))) == ["a.c", "b.py"]


def test_the_classic_scorer_against_its_formula(workspace):
    server = workspace.start({"one.txt": "red red red blue", "two.txt": "blue green", "red.txt": "green",
                              "k.py": "class red: pass\ndef blue(): pass\n", "five.txt": "none"},
                             settings={"scorer": "classic"})
    # For each word: (tf_d, tokens in the field, field) in each file. A file's name has two tokens.
    hits = {"red": {"one.txt": [(3, 4, "contents")], "red.txt": [(1, 2, "name")],
                    "k.py": [(1, 6, "contents"), (1, 2, "class")]},
            "green": {"two.txt": [(1, 2, "contents")], "red.txt": [(1, 1, "contents")]},
            "blue": {"one.txt": [(1, 4, "contents")], "two.txt": [(1, 2, "contents")],
                     "k.py": [(1, 6, "contents"), (1, 2, "function")]}}
    plain = {"contents": 0.1, "name": 1.0, "class": 1.0, "function": 0.8}

    def expected(terms, boosts):
        idf = {word: math.log(5 / (len(hits[word]) + 1)) + 1 for word in terms}
        norm_q = math.sqrt(sum((math.sqrt(tf_q) * idf[word]) ** 2 for word, (tf_q, _) in terms.items()))
        return {file: sum(file in hits[word] for word in terms) / len(terms)
                * sum(math.sqrt(tf_q) * idf[word] / norm_q * math.sqrt(tf_d) * idf[word] / math.sqrt(tokens)
                      * boosts[field] * boost
                      for word, (tf_q, boost) in terms.items() for tf_d, tokens, field in hits[word].get(file, []))
                for file in {file for word in terms for file in hits[word]}}

    assert scores(server.search("red")) == pytest.approx(expected({"red": (1, 1)}, plain))
    assert scores(server.search("red"))["one.txt"] == pytest.approx(0.1059273, rel=1e-6)
    assert scores(server.search("red or green^3 or RED")) == \
        pytest.approx(expected({"red": (2, 1), "green": (1, 3)}, plain))
    assert scores(server.search("function:blue")) == \
        pytest.approx(expected({"blue": (1, 1)}, {"function": 1.0, "contents": 0.05}))


@pytest.mark.parametrize("scorer", ["default", "classic"])
def test_an_explanation_multiplies_out_to_the_score(workspace, scorer):
    server = workspace.start(KINDS, settings={"scorer": scorer})
    assert "explanation" not in server.search("widget")["results"][0]
    for result in server.search("(widget^2 or pass) size<99", explain=True)["results"]:
        def factors(node):
            return {detail["name"]: detail["value"] for detail in node["details"]}

        whole = result["explanation"]
        terms = [each for each in whole["details"] if each["name"].startswith("term ")]
        for term, own in zip(terms, map(factors, terms)):
            assert term["value"] == pytest.approx(
                math.sqrt(own["tf_q"]) * own["idf"] / own["norm_q"] * own["boost_q"] * own["weight"])
        near = [each for each in whole["details"] if each["name"] == "nearness"]
        assert not near or scorer == "default"
        for each in near:
            assert each["value"] == pytest.approx(math.prod(factors(each).values()))
        total = factors(whole)["coord"] * sum(each["value"] for each in terms + near) + factors(whole)["filter size<99"]
        assert result["score"] == whole["value"] == pytest.approx(total)


def test_terms_that_differ_only_in_case_keep_their_own_parts(workspace):
    server = workspace.start({"a.txt": "get_iterator", "b.txt": "getiterator"})
    assert names(server.search("getiterator")) == ["b.txt"]
    for query in ["getIterator", "getiterator or getIterator", "getIterator or getiterator"]:
        assert sorted(names(server.search(query))) == ["a.txt", "b.txt"]


NEAR = {"scattered.c": "// mount\nint a, b, c;\n// root\nint d, e, f;\nvoid unable(void) {}\n",
        "gap.c": 'char *s = "unable to mount root";\n', "reversed.c": 'char *s = "root mount unable";\n',
        "together.c": "int root;\n" + "/* mount */ int filler;\n" * 4000 + 'char *s = "unable mount root";\n'}


def test_near_words_come_first_and_their_line_is_shown_first(workspace):
    server = workspace.start(NEAR | {"together.c": NEAR["together.c"].removeprefix("int root;")})
    assert names(server.search("unable mount root")) == ["together.c", "reversed.c", "gap.c", "scattered.c"]
    server.open("together.c", NEAR["together.c"])
    unsaved = server.search("unable mount root")["results"][0]
    workspace.write(NEAR)
    server.close_document("together.c")
    server.sync()
    for result in [unsaved, server.search("unable mount root")["results"][0]]:
        assert [line for line, *_ in shown(result)][:4] == [4001, 4001, 4001, 0]
    server.configure(scorer="classic")
    assert names(server.search("unable mount root"))[0] == "scattered.c"


def test_pages_keep_the_order_that_nearness_gives(workspace):
    server = workspace.start({f"{number}.txt": f"red {'x ' * (number * 7 % 10)}green blue" for number in range(10)})
    pages = [server.search("red green blue", limit=3)]
    while pages[-1].get("nextCursor"):
        pages.append(server.search("red green blue", limit=3, cursor=pages[-1]["nextCursor"]))
    assert [name for page in pages for name in names(page)] == [f"{gaps * 3 % 10}.txt" for gaps in range(10)]


def test_lines_have_exact_ranges_and_definitions_come_first(workspace):
    source = "// é getItem, item\nvoid use(void) { _item_(); }\nint item(void) {}\n/* last\n  word */"
    server = workspace.start({"a.c": source, "Kconfig": "config WIDGET\n"})

    def of(query):
        return shown(server.search(query)["results"][0])

    assert of("item") == [(2, 4, "item", "function"), (0, 8, "Item", None), (0, 14, "item", None),
                          (1, 18, "item", None)]
    assert of("getitem") == of("get_item") == of("getI*") == [(0, 5, "getItem", None)]
    assert of("_item_ -nothing") == [(1, 17, "_item_", None)]
    assert of('"getitem item"') == [(0, 5, "getItem, item", None)]
    assert of('"last word"') == [(3, 3, "last", None), (4, 2, "word", None)]
    assert of('"use _item_"~1') == [(1, 5, "use", "function"), (1, 17, "_item_", None)]
    assert of("kind:function item") == of("def:item") == [(2, 4, "item", "function")]
    assert of("in:comment /it?em/") == [(0, 14, "item", None)]
    assert of("CONFIG_WIDGET")[0][:2] == (0, 7)
    assert of("lang:c") == []


@pytest.mark.parametrize("encoding, column", [("utf-8", 7), ("utf-16", 4), ("utf-32", 3)])
def test_ranges_are_in_the_negotiated_encoding(workspace, encoding, column):
    server = workspace.start({"a.txt": "\r\né🚀 word".encode("utf-16")},
                             capabilities={"general": {"positionEncodings": [encoding]}})
    (match,) = server.search("word")["results"][0]["matches"]
    assert match == {"range": {"start": {"line": 1, "character": column}, "end": {"line": 1, "character": column + 4}},
                     "text": "é🚀 word", "textStart": 0, "highlight": [column, column + 4]}


def test_large_files_and_long_lines(workspace):
    filler = "".join(f"int filler_{number};\n" for number in range(20000))
    comment = "/*\n" + "padding line\n" * 9000 + "buried\n*/\n"
    server = workspace.start({"big.c": f"void a(void) {{ target(); }}\n{filler}{comment}void target(void) {{}}\n",
                              **{name: "é " * 100000 + "needle " + "y " * 100000 for name in ["long.txt", "long"]}})
    assert shown(server.search("target")["results"][0]) == [(29004, 5, "target", "function"), (0, 15, "target", None)]
    assert shown(server.search("in:comment buried")["results"][0]) == [(29002, 0, "buried", None)]
    assert shown(server.search("/bur.ed/")["results"][0]) == [(29002, 0, "buried", None)]
    assert shown(server.search("kind:variable filler_19999")["results"][0]) == [(20000, 4, "filler_19999", "variable")]
    results = server.search("needle")["results"]
    assert [shown(result) for result in results] == [[(0, 200000, "needle", None)]] * 2
    assert all(len(result["matches"][0]["text"].encode()) <= 240 for result in results)


def test_a_phrase_is_shown_wherever_it_lies_in_a_large_file(workspace):
    server = workspace.start({"a.txt": "".join(f"w{number:06} padding padding padding padding padding padding padding\n"
                                               for number in range(2000))})
    for line in range(505, 520):
        assert [each[:3] for each in shown(server.search(f'"padding w{line:06}"')["results"][0])] == \
               [(line - 1, 56, "padding"), (line, 0, f"w{line:06}")]


def test_pages_neither_repeat_nor_skip_while_other_files_change(workspace):
    files = {f"{number}.txt": "word " * (1 + number % 7) + "other " * (number % 5) for number in range(60)}
    server = workspace.start(files)
    query = "word or other"
    everything = server.search(query, limit=0)
    assert (len(names(everything)), everything["total"], "nextCursor" in everything) == (60, 60, False)
    assert len(names(server.search(query))) == 50
    answer, seen = {"nextCursor": None}, []
    while "nextCursor" in answer:
        answer = server.search(query, limit=7, cursor=answer["nextCursor"])
        assert answer["total"] == 60 + len([path for path in workspace.root.iterdir() if "new" in path.name]) // 2
        seen += [name for name in names(answer) if name in files]
        workspace.write({f"new{len(seen)}.txt": "other " * 50, f"new{len(seen)}.md": "unrelated " * 900})
        server.sync()
    assert seen == names(everything)


@pytest.mark.parametrize("params", [{"query": None}, {"limit": -1}, {"limit": "2"}, {"cursor": 1}, {"cursor": "zz"},
                                    {"cursor": ""}, {"explain": 1}, {"query": "a\0b"}, {"partialResultToken": []}])
def test_bad_params_are_refused(workspace, params):
    with pytest.raises(RpcError, match=next(iter(params))) as refusal:
        workspace.start().request("tagseek/search", {"query": "word"} | params)
    assert refusal.value.code == -32602


def test_a_cursor_belongs_to_its_query(workspace):
    server = workspace.start({"a.txt": "one two", "b.txt": "one two"})
    with pytest.raises(RpcError, match="cursor"):
        server.search("two", cursor=server.search("one", limit=1)["nextCursor"])


def test_results_stream_when_the_client_gives_a_token(workspace):
    server = workspace.start({f"{number}.txt": "word " * number for number in range(1, 21)})
    answer = server.request("workspace/executeCommand", {"command": "tagseek.search",
                                                         "arguments": [{"query": "word", "partialResultToken": "t"}]})
    parts = [each["value"]["results"] for each in server.notifications("$/progress") if each["token"] == "t"]
    assert (answer["results"], answer["total"], len(parts) > 1) == ([], 20, True)
    assert sum(parts, []) == server.search("word")["results"]


def test_unsaved_buffers_count(workspace):
    server = workspace.start({"a.c": "int saved;", "b.c": "// saved typed"})
    server.open("a.c", "\nint typed;")
    answer = server.search("typed")
    assert (names(answer), shown(answer["results"][0])) == (["a.c", "b.c"], [(1, 4, "typed", "variable")])
    assert names(server.search("saved")) == names(server.search("/saved/")) == ["b.c"]
    server.open("new.c", "int unheard;")
    assert (names(server.search("unhaerd~")), server.search("unhaerd")["suggestions"]) == (["new.c"], ["unheard"])


def test_an_answer_says_when_it_is_incomplete(workspace):
    release = workspace.gate()
    server = workspace.start({"gate.c": "int word;", "a.c": "int word;"}, sync=False, settings={"ctagsTimeout": 600})
    eventually(lambda: names(server.search("word")), ["a.c"])
    assert server.search("word")["complete"] is False
    release()
    server.sync()
    assert (server.search("word")["complete"], server.search("word")["total"]) == (True, 2)
    workspace.write({"slow.txt": "a" * 60 + "cb"})
    server.sync()
    assert server.search("/(a+)+b/")["complete"] is False


def test_a_search_without_hits_offers_spellings_that_the_files_have(workspace):
    server = workspace.start({"a.c": "int receive_buffer, getIterator; // connection connecting",
                              "b.txt": "connection"})

    def offered(query):
        return server.search(query)["suggestions"]

    assert offered("conection") == ["connection"]
    assert offered("connectin") == ["connection", "connecting"]
    assert offered('lang:c "recieve_buffer" -conection GetIteratr') == \
           ['lang:c "receive_buffer" -conection GetIterator']
    assert offered("connection") == offered("zzzzzz") == offered("connection lang:go") == []
    workspace.write({"a.c": ""})
    server.sync()
    assert (offered("connectin"), offered("recieve")) == (["connection"], [])


def test_folders_are_searched_as_one(workspace):
    workspace.write({"a.txt": "word", "sub/b.txt": "word word", "../second/c.c": "int word;"})
    folders = [workspace.root, workspace.root / "sub", workspace.folder / "second"]
    server = workspace.start(workspaceFolders=[{"uri": path.as_uri(), "name": ""} for path in folders])
    assert names(server.search("word")) == ["c.c", "b.txt", "a.txt"]


def index_size(workspace):
    return sum(path.stat().st_size for path in workspace.generation().iterdir() if path.name != "index.db-shm")


def remembered_size(workspace):
    """The bytes that hold the symbols of earlier versions, which have a bound of their own."""
    with closing(sqlite3.connect(f"file:{workspace.generation()}/index.db?mode=ro", uri=True)) as database:
        return database.execute("SELECT total(length(symbols)) FROM analyses").fetchone()[0]


def churn(workspace, seed):
    chance = random.Random(seed)
    workspace.write({f"{number}.c": "".join(f"int name_{chance.getrandbits(40):x};\n" for _ in range(300))
                     for number in range(30)})


@pytest.mark.large
def test_the_index_does_not_grow_under_churn(workspace):
    churn(workspace, 0)
    workspace.run("index", "--optimize")
    fresh = index_size(workspace)
    for seed in range(1, 6):
        churn(workspace, seed)
        workspace.run("index")
    workspace.run("index", "--optimize")
    assert index_size(workspace) < fresh * 1.1
    server = workspace.start()
    for seed in range(6, 12):
        churn(workspace, seed)
        server.sync()

    def is_compact():
        try:
            return index_size(workspace) - remembered_size(workspace) < fresh * 1.2
        except FileNotFoundError:
            return False

    eventually(is_compact)


def test_an_index_that_was_merged_very_often_is_rebuilt_before_fts5_gives_out(workspace):
    workspace.write({"a.txt": "word"})
    workspace.run("index")
    worn = workspace.generation()
    database = sqlite3.connect(worn / "index.db", isolation_level=None)
    database.execute("UPDATE facts SET value = 400 WHERE id = 6")
    database.close()
    assert workspace.run("search", "word").stdout == "a.txt:1:1:word\n"
    assert workspace.generation() != worn


def test_the_command(workspace):
    workspace.write({"a.c": "// é item item\nint item;\n", "item.txt": ""})
    assert workspace.run("search", "item").stdout == "a.c:2:5:int item;\na.c:1:7:// é item item\nitem.txt:1:1:\n"
    (result,) = workspace.run_json("search", "item", "-lang:c")
    assert (result["path"], result["matches"]) == ("item.txt", [])
    assert "idf = " in workspace.run("search", "item", "--explain").stdout
    assert workspace.run("search", "itme", status=1).stderr == "tagseek: did you mean: item\n"
    assert "column 7: expected" in workspace.run("search", "item", "(", status=2).stderr
