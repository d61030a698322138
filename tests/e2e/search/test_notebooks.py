"""Jupyter notebooks: the symbols and text of their cells, at their places in the JSON."""

import json
import random

import pytest

IMAGE = "iVBORw0KGgoAAAANSUhEUg+payload/AAAB" * 2000
CODE = '''%matplotlib inline
!pip install def_not_code
def load_frame(p):
    """Reads a "frame"; see load_frame."""
\tside = "north"
    return read_rows(p, 'é') # load_frame

class Plot:
    def draw(self): return load_frame("a\\\\b")'''


def notebook(*cells, language="python", as_lines=True, **layout):
    def cell(kind, source):
        outputs = [{"output_type": "display_data", "data": {"image/png": IMAGE, "text/plain": ["load_frame printed"]}}]
        return {"cell_type": kind, "metadata": {}, "outputs": outputs if kind == "code" else [],
                "source": source.splitlines(keepends=True) if as_lines else source}
    return json.dumps({"cells": [cell(*each) for each in cells], "nbformat": 4,
                       "metadata": {"kernelspec": {"language": language}}}, **layout)


def sample(**layout):
    return notebook(("markdown", f"# Wind study\nThe café calls load_frame. ![](data:image/png;base64,{IMAGE}) Done"),
                    ("code", CODE), ("code", "%%bash\ndef foreign(): pass"), ("code", "x = 1\nload_frame(x)"), **layout)


LAYOUTS = {"as Jupyter saves it": {"indent": 1, "ensure_ascii": False}, "on one line": {},
           "with each source in one string": {"indent": 1, "as_lines": False}}


def place_of(text, before, name, path="a.ipynb"):
    head = text[:text.index(before + name) + len(before)]
    return path, head.count("\n"), len(head.rpartition("\n")[2])


def start_of(each):
    return "a.ipynb", *each["range"]["start"].values()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_symbols_and_navigation(workspace, layout):
    text = sample(**LAYOUTS[layout])
    server = workspace.start({"a.ipynb": text, "lib.py": "def read_rows(p, q): pass\n"})
    definition, uses = place_of(text, "def ", "load_frame"), [place_of(text, "return ", "load_frame"),
                                                              place_of(text, "", "load_frame(x)")]
    assert set(server.names("lang:jupyter")) == {"load_frame", "Plot", "draw", "x"}
    assert (server.places("load_frame"), server.places("draw")) == ([definition], [place_of(text, "def ", "draw")])
    assert server.locate("definition", uses[1]) == [definition]
    assert server.references(uses[1]) == [definition, *uses]
    assert "def load_frame(p)" in str(server.at("hover", uses[1])["contents"])
    assert server.locate("definition", place_of(text, "", "read_rows")) == [("lib.py", 0, 4)]
    assert server.references(("lib.py", 0, 4), declarations=False) == [place_of(text, "", "read_rows")]
    document = {"uri": (server.root / "a.ipynb").as_uri()}
    outline = server.request("textDocument/documentSymbol", {"textDocument": document})
    assert [each["name"] for each in outline] == ["load_frame", "Plot", "draw", "x"]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_text_is_what_the_user_sees(workspace, layout):
    text = sample(**LAYOUTS[layout])
    server = workspace.start({"a.ipynb": text})
    for query, shown, first in [('"side north"', 'side = "north"', "side"), ("kind:class Plot", "class Plot:", "Plot"),
                                ("café", "The café calls load_frame.", "caf")]:
        match = server.search(query)["results"][0]["matches"][0]
        assert (match["text"], start_of(match)) == (shown, place_of(text, "", first))
    item = server.request("tagseek/find", {"query": 'side = "north"'})["items"][0]
    assert (item["label"], start_of(item)) == ('side = "north"', place_of(text, "", "side"))
    assert server.found("section:wind done") == server.found("meta.title:study") == ["a.ipynb"]
    for hidden in ("payload", "printed", "cell_type", "kernelspec"):
        assert server.found(hidden) == server.request("tagseek/find", {"query": hidden})["items"] == [], hidden


def test_other_kernels_and_the_older_format(workspace):
    old = {"worksheets": [{"cells": [{"cell_type": "code", "language": "python", "input": ["def older(): pass"]}]}]}
    server = workspace.start({"r.ipynb": notebook(("code", "fit.all <- function(x) x"), language="R"),
                              "sh.ipynb": notebook(("code", "set-up() { :; }"), language="bash"),
                              "other.ipynb": notebook(("code", "def unknown(): pass"), language="nothing"),
                              "old.ipynb": json.dumps(old)})
    assert set(server.names("")) == {"fit.all", "set-up", "older"}
    assert server.found("unknown") == ["other.ipynb"]


def test_an_unsaved_notebook(workspace):
    server = workspace.start({"a.ipynb": notebook(("code", "saved = 1"))})
    server.open("a.ipynb", notebook(("code", 'typed = "just now"')))
    assert server.names("") == ["typed"]
    assert server.request("tagseek/find", {"query": "just now"})["items"][0]["label"] == 'typed = "just now"'


def test_a_damaged_notebook_is_plain_text(workspace):
    whole = sample(indent=1).replace(IMAGE, "AAAA")
    files = {"cut.ipynb": whole[:whole.index("north") + 5], "empty.ipynb": "", "deep.ipynb": '{"a":' + "[" * 100000,
             "odd.ipynb": '{"cells": [1, {}, {"source": [2, null]}, {"cell_type": "code", "source": ["", "\\ud800"]}]}'}
    dice = random.Random(1)
    for number in range(100):
        at = dice.randrange(len(whole))
        damage = dice.choice(['"', "\\", "\\u0000", "\\n", "}", ""])
        files[f"mutant{number}.ipynb"] = whole[:at] + damage + whole[at + 1:]
    server = workspace.start(files)
    assert server.skipped() == {}
    assert server.found("north file:cut") == ["cut.ipynb"] and server.names("path:cut") == []
    assert len(workspace.run_json("refs", "read_rows")) > 20
