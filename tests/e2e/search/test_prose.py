"""Documents: their text, sentences, sections, fields and snippets."""

import random
import re

import pytest

XTF = 'xmlns:xtf="http://cdlib.org/xtf"'
DOCUMENTS = {
    "a.md": "---\ntitle: Field Guide\nauthor: Ann Example\n---\n# Birds\n\n"
            "The **quick** é&amp;é [brown](http://zz.test)\n"
            "   fox. <!-- unseen -->\n\n## Habitat\n\nWet marsh.\n\n# Fish\n\nSalt water.\n",
    "a.rst": "===========\nField Guide\n===========\n\n:author: Ann Example\n\nBirds\n=====\n\n"
             "The **quick** é&é `brown <http://zz.test>`_\nfox.\n\n.. _unseen:\n\nHabitat\n-------\n\nWet marsh.\n\n"
             "Fish\n====\n\nSalt water.\n",
    "a.html": '<html><head><title>Field Guide</title><meta name="author" content="Ann Example">'
              "<script>unseen()</script></head><body><h1>Birds</h1><p>The <b>quick</b> &eacute;&amp;é "
              '<a href="http://zz.test">brown</a>\n   fox.</p><h2>Habitat</h2><p>Wet marsh.<h1>Fish</h1>Salt water.',
    "a.xml": f'<?xml version="1.0"?><book {XTF}><title>Field Guide</title><author xtf:meta="yes">Ann Example</author>'
             '<part xtf:sectiontype="birds"><p role="zz">The <b>quick</b> &#233;&amp;é brown\n      fox.</p>'
             '<!-- unseen --><p xtf:sectiontype="birds habitat">Wet marsh.</p></part>'
             '<p xtf:sectiontype="fish">Salt water.</p></book>',
    "a.1": '.TH "Field Guide" 1\n.\\" unseen\n.SH Birds\nThe \\fBquick\\fR é&é\n.I brown\nfox.\n.SS Habitat\n'
           "Wet marsh.\n.SH Fish\nSalt water.\n",
}


def matches(server, query):
    (result,) = server.search(query)["results"]
    return result["matches"]


def source_of(text, match):
    start, end = match["range"]["start"], match["range"]["end"]
    return text.split("\n")[start["line"]][start["character"]:end["character"]]


@pytest.mark.parametrize("name", DOCUMENTS)
@pytest.mark.parametrize("is_saved", [True, False])
def test_each_format(workspace, name, is_saved):
    text = DOCUMENTS[name]
    server = workspace.start({name: text if is_saved else ""})
    server.open(name, text)
    expected = {'"the quick é é brown fox"': True, "in:code unseen": False, "zz": False, "/unseen/": True,
                "section:habitat marsh": True, "section:birds marsh": True, "section:fish marsh": False,
                "-section:fish salt": False, "section:fish": True, "section:mammals": False, '"marsh salt"~99': False,
                'meta.title:"field guide"': True, "meta.title:ann": False, "meta.author:exam*": name != "a.1"}
    assert {query: bool(server.found(query)) for query in expected} == expected
    for word in ["quick", "fox", "marsh"]:
        (match,) = matches(server, word)
        assert source_of(text, match) == match["text"][slice(*match["highlight"])] == word
    assert matches(server, "fox")[0]["text"] == "The quick é&é brown fox."
    assert server.grep("unseen")["results"][0]["matches"][0]["text"] in text.split("\n")


@pytest.mark.parametrize("between, gap", [
    (" ", 0), (". ", 5), ("?\n", 5), ('!" ', 5), ("... ", 0), (" . . . ", 0), ("… ", 0), (", ", 0),
    (" 61.7 ", 2), (" I.B.M. ", 3), (" e.g. ", 2), (" 61.7. ", 7),
])
def test_a_sentences_end_adds_five_positions(workspace, between, gap):
    server = workspace.start({"a.txt": f"Some alpha{between}omega here."})
    assert min(distance for distance in range(9) if server.found(f'"alpha omega"~{distance}')) == gap
    assert bool(server.found('"alpha omega"')) == (gap == 0)


def test_plurals_fold_in_prose_alone_and_can_be_set(workspace):
    server = workspace.start({"a.txt": "boxes, a city, mice, the news, many cacti", "b.c": "int boxes;"})
    expected = {"box": ["a.txt"], "cities": ["a.txt"], "mouse": ["a.txt"], "new": [], "cactus": [],
                '"box a cities"': ["a.txt"]}
    assert {query: server.found(query) for query in expected} == expected
    server.configure(plurals={"Cacti": "cactus"})
    assert (server.found("cactus"), server.found("box")) == (["a.txt"], ["a.txt"])
    server.configure(plurals=False)
    assert server.found("box") == []


def test_stop_words_sway_no_ranking_and_work_in_phrases(workspace):
    def scores(query):
        return {each["uri"][-5:]: each["score"] for each in server.search(query)["results"]}

    server = workspace.start({"a.txt": "man of the moon", "b.txt": "the man in the the the moon it is"})
    assert server.found('"man of the moon"') == ["a.txt"]
    assert len(set(scores("the moon").values())) == 1 and len(scores("the")) == 2
    server.configure(stopWords=["man"])
    server.sync()
    assert len(set(scores("the moon").values())) == 2


@pytest.mark.parametrize("size, overlap", [(10, 4), (10, 0), (25, 20)])
def test_a_match_across_a_chunks_edge_is_found_once(workspace, size, overlap):
    chance = random.Random(size)
    text = "".join(f"w{number}" + chance.choice([" ", " ", "\n", " é "]) for number in range(400))
    server = workspace.start({"a.txt": text}, settings={"chunkSize": size, "chunkOverlap": overlap})
    for number in range(60, 130):
        found = matches(server, f'"w{number + 3} w{number}"~5')
        assert [source_of(text, each) for each in found] == [f"w{number}", f"w{number + 3}"]
        assert all(each["text"] in re.sub(r"\s+", " ", text) for each in found)


def test_the_chunk_settings_are_kept_with_the_index(workspace):
    server = workspace.start({"a.txt": "some words"}, settings={"chunkSize": 20})
    before = workspace.generation()
    server.configure(chunkSize=30)
    server.sync()
    assert workspace.generation() != before and server.found("words") == ["a.txt"]


EFFECTS = """<doc {}><a {}>secret <b>inherited</b> <c {}>shown</c></a><p>one</p><p {}>two</p>
<q {}>Near. Far</q><r {}><s>typed</s></r><t {}><u>Ann</u></t></doc>"""


@pytest.mark.parametrize("by_settings", [False, True])
def test_the_effects_of_xml_elements(workspace, by_settings):
    effects = {"a": {"noindex": True}, "c": {"noindex": False}, "p": {"proximitybreak": True},
               "q": {"sentencebump": 20}, "r": {"sectiontype": "poem"}, "t": {"meta": True}}
    spelled = ['x:noindex="yes"', 'x:noindex="no"', 'x:proximitybreak="true"', 'x:sentencebump="20"',
               'x:sectiontype="poem"', 'x:meta="true"']
    text = EFFECTS.format(XTF.replace(":xtf", ":x"), *([""] * 6 if by_settings else spelled))
    server = workspace.start({"a.xml": text}, settings={"xmlElements": effects if by_settings else {}})
    expected = {"secret": False, "inherited": False, "shown": True, '"one two"~50': False, '"near far"~19': False,
                '"near far"~20': True, "section:poem typed": True, "section:poem one": False, "meta.u:ann": True}
    assert {query: bool(server.found(query)) for query in expected} == expected


def test_a_boost_is_inherited_and_counts_only_in_our_namespace(workspace):
    files = {f"{name}.xml": f'<d {XTF} xmlns:o="urn:other"><p {attribute}><b>word</b></p></d>' for name, attribute in
             [("a", 'xtf:boost="0.5"'), ("b", 'o:boost="9" boost="9" noindex="true"'), ("c", 'xtf:boost="3"')]}
    assert workspace.start(files).found("word") == ["c.xml", "b.xml", "a.xml"]


def test_malformed_xml_is_plain_text_and_no_entity_leads_outside(workspace):
    workspace.write({"../secret": "classified"})
    laughs = "".join(f'<!ENTITY e{level} "{f"&e{level - 1};" * 10}">' for level in range(1, 12))
    server = workspace.start({
        "broken.xml": "<open>unclosed <tag attribute></open>",
        "external.xml": f'<!DOCTYPE d [<!ENTITY x SYSTEM "file://{workspace.folder}/secret">]><d>before &x; after</d>',
        "laughs.xml": f'<!DOCTYPE d [<!ENTITY e0 "ha ">{laughs}]><d>laughing &e11;</d>'})
    assert [server.found(query) for query in ["unclosed attribute", "classified", '"before after"', "laughing"]] == \
           [["broken.xml"], [], ["external.xml"], ["laughs.xml"]]


def test_prose_can_be_turned_off(workspace):
    server = workspace.start({"a.html": "<blink>cats</blink>"}, settings={"prose": False})
    assert (server.found("blink"), server.found("cat")) == (["a.html"], [])


@pytest.mark.parametrize("name", DOCUMENTS)
def test_in_any_jumble_of_markup_a_match_points_at_its_word(workspace, name):
    chance = random.Random(name)
    scraps = [*re.findall(r"\W{1,3}|\w+", DOCUMENTS[name]), *[" needle "] * 8, "\n"]
    files = {f"{number}{name}": "".join(chance.choices(scraps, k=80)) for number in range(150)}
    results = workspace.start(files).search("needle", limit=0)["results"]
    assert len(results) > 50
    assert {source_of(files[result["uri"].rpartition("/")[2]], match)
            for result in results for match in result["matches"]} == {"needle"}
