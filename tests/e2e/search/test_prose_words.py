"""Every word that a reader sees in a document is found, at its place in the file.

Documents are put together from templates. In a template, W stands for a word that is seen and H for one that is not,
and TEXT for a line of the format's inline templates. Every word is unique."""

import itertools
import random
import re

import pytest

CODE = ["#include <W.W>", "W[W](W)", "W[W][W]", "W<W>(W)", "W *W = **W;", "W*W*W", "[W]: W", "<!-- W -->", "&W;",
        "# W", "W <W W='W'> W", "W | W", "~~W~~", "W\\W", "![W](W)", ":W: W"]
CODE_WITH_BACKTICKS = [*CODE, "W`W`W", "`W <W>`_", ":W:`W`", ".. _W: W", ".. W:: W"]
PUNCTUATED = ["W", "é W", "😀 W", "(W)", "W, W.", "[W]", "W[W]", "W < W > W", "W & W", "W/W", '"W"']
HTML_INLINE = ["<b>W</b>", '<a href="H" title="H > H">W</a>', "W<br>W", "W<!-- H -->", "&lt;W&gt;", "W&nbsp;W", "&W;",
               "W&rarr;W", "<img src=H>W", '<span\nclass="H">W</span>']
FORMATS = {
    "txt": (PUNCTUATED + CODE_WITH_BACKTICKS, ["TEXT", "    CODE", "> TEXT\n> TEXT"]),
    "md": (
        PUNCTUATED + HTML_INLINE[:-1] +
        ["*W*", "**W W**", "~~W~~", "`CODE`", "`` W`W ``", "`W`W", "[W](H)", '[W `W`](H "H")', "![W](H)![W](H)",
         "[W][known]", "[W][W]", "<https://W.test/W>", "<W@W.test>", "\\[W\\](W)", "\\<W>", "<W>", "W<W>", "<W.W>",
         "W[^W]", "[![W](H)](H)"],
        ["TEXT\nTEXT", "# TEXT", "### TEXT ##", "TEXT\n===", "W\n\n    CODE\n\n    CODE", "W\n\n\tCODE",
         "```H\nCODE\n\nCODE\n```", "~~~\nCODE\n```\nCODE\n~~~", "- TEXT\n  - TEXT\n\n        CODE",
         "1. TEXT\n\n   ```\n   CODE\n   ```", "- [x] TEXT\n- [ ] TEXT", "> TEXT\nTEXT\n>\n>     CODE",
         "> ```\n> CODE\n\nTEXT", "| W | W |\n|---|:-:|\n| TEXT | `W[W](W)` |\nW|W|W|W", "[known]: H", "[^W]: W",
         "<details>\n<summary>W</summary>\n\nTEXT\n\n</details>", "<div\n  id='H'>W\nW</div>", "<!-- H\n\nH -->",
         "W <!-- W\n\nW", 'W <a\nhref="H">W</a>', "W `W\nW[W](W)`", "***"]),
    "html": (
        PUNCTUATED + HTML_INLINE + ["W&nbspW", "W&#32W", "W <3 W", "<!-->W", "<!-- H --!>W", '<a href=H?H="H>W"</a>',
                                    '<a href=\n"H>H">W</a>'],
        ["<p>TEXT", "<h2>TEXT</h2>", "<ul><li>TEXT<li>TEXT</ul>", "<table><tr><td>TEXT<td>TEXT</table>",
         "<blockquote>TEXT</blockquote>", "<pre>W[W](W)\n#include &lt;W.W&gt;</pre>", "<textarea>CODE</textarea>",
         "<xmp>CODE</xmp>", "<script>H<H; '</scripts>H'</script>W", "<STYLE>H</STYLE >W",
         "<svg><text><![CDATA[W > W]]></text></svg>", "<select><option>W<option>W</select>"]),
    "rst": (
        PUNCTUATED + ["*W*", "**W**", "``CODE``", "``W``\\ W", "`W <H>`_", ":ref:`W <H>`", "`W <W>`", "W`W", "<W.W>",
                      ":code:`W <W>`", "W[W](W)", "[W]_", "`<https://W.test>`_"],
        ["TEXT\nTEXT", "W W\n" + "=" * 20, "TEXT::\n\n    CODE\n\n    CODE", ".. code-block:: c\n\n   CODE\n   CODE",
         "- TEXT\n- W::\n\n    CODE\n\n  TEXT", ".. note:: TEXT\n   TEXT", ".. [W] W::W", ":W: TEXT", ".. _H: H",
         "W\n\n    TEXT", "+----------+\n| W   |\n+----------+", ">>> W[W](W)"]),
    "1": (
        PUNCTUATED + ["\\fBW\\fR", "\\f(CWW\\fP", "\\f[B]W\\f[]", "\\s-1W\\s0", "\\s10W\\s0", "W\\(emW", "W\\*(--W",
                      "\\-\\-W", "<W.W>", "W[W](W)", "W\\h'2n'W", "W\\eW", "\\m[H]W\\m[]", "W\\ W"],
        ["TEXT\nTEXT", ".SH W W", '.SS "W W"', ".TP\n.B W\nTEXT", '.IP "W" 4\nTEXT', '.BR W (W) " W"', '.\\" H',
         ".nf\n#include <W.W>\n.fi", ".if n TEXT", ".ie '\\*(.T'H H' .B W\n.el \\{ W\n.\\}", ".ds H W W",
         ".TS\nl l.\nW\tW\n.TE", ".It Fl W Ar W", ".%T W", ".de H\nH\n.."]),
}
STEMS = {"W": "seen", "H": "hid"}
PREAMBLES = {"md": "[known]: hid\n\n", "1": ".TH PAGE 1\n"}


def generate(chance, extension, numbers):
    """Returns a document whose visible words are "seen" and a number."""
    inline, blocks = FORMATS[extension]
    text = "\n\n".join(chance.choices(blocks, k=12)) + "\n"
    text = re.sub("TEXT", lambda _: " ".join(["W", *chance.choices(inline, k=3)]), text)
    text = re.sub("(?<=`)CODE", lambda _: chance.choice(CODE), text)
    text = re.sub("CODE", lambda _: chance.choice(CODE_WITH_BACKTICKS), text)
    text = re.sub(r"(?<!\\f\(C)W|(?<![.S])H", lambda mark: STEMS[mark[0]] + str(next(numbers)), text)
    return PREAMBLES.get(extension, "") + text


def matches(server, query):
    return [(result["uri"].rpartition("/")[2], match)
            for result in server.search(query)["results"] for match in result["matches"]]


def range_of(text, word):
    before = text[:word.start()]
    line, column = before.count("\n"), len(before.rpartition("\n")[2].encode("utf-16-le")) // 2
    return {"start": {"line": line, "character": column}, "end": {"line": line, "character": column + len(word[0])}}


@pytest.mark.parametrize("extension", FORMATS)
def test_every_visible_word_is_found_at_its_place(workspace, extension):
    chance, numbers = random.Random(extension), itertools.count(10000)
    files = {f"d{number}.{extension}": generate(chance, extension, numbers) for number in range(15)}
    server = workspace.start(files)
    lost = []
    for name, text in files.items():
        for word in re.finditer(r"seen\d{5}", text):
            place = range_of(text, word)
            found = matches(server, word[0])
            # A match with a kind may span all of a name that ctags gave to a heading or a link's target.
            if [(file, match["range"]) for file, match in found
                    if "kind" not in match or match["range"] == place] != [(name, place)]:
                lost.append((word[0], text.split("\n")[place["start"]["line"]], found))
    assert lost == []
    assert [match for _, match in matches(server, "hid*") if "kind" not in match] == []


@pytest.mark.parametrize("name, text, query", [
    ("a.md", "&Alpha;&beta;&gamma; &Zcaron;ena", '"αβγ žena"'),
    ("a.html", "r&eacutesum&eacute &Zcaron;ena co&shy;op", '"résumé žena coop"'),
    ("a.1", ".TH A 1\n\\(:Uber caf\\[u00E9] \\[u0065_0301]lan", '"über café élan"'),
    ("a.md", "--- \ntitle: Guide \n--- \n", "meta.title:guide -meta.title:title"),
    ("a.md", "un**believ**able", "unbelievable"),
    ("a.md", '+++\nabout = """\nlong story\n"""\n+++\n', '"long story"'),
    ("a.md", '<h1 align="center">Field Guide</h1>\n\nWet marsh.', "meta.title:guide section:field marsh"),
    ("a.md", "> ## The `read` call\n\n    # comment\n\nWet marsh.", 'section:"the read call" marsh -section:comment'),
])
def test_markup_within_words_and_headings(workspace, name, text, query):
    assert workspace.start({name: text}).found(query) == [name]
