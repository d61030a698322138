"""Locals, imports and keys of data: when a symbol query lists them."""

FILES = {
    "a.py": "from lib import options as settings\nimport numpy as np\n",
    "b.c": "int options_parse(void) { int options = 0, scratch = 1; return options + scratch; }\n"
           "int settings_load, subscripts, dev_dependencie;\n",
    "package.json": '{"options": 1, "scripts": {"prepublish": "x"}, "scriptsDir": 1, "devDependencies": {}}',
}


def listed(server, query):
    return [f"{each['name']}:{each['kindName']}" for each in server.request("tagseek/symbols", {"query": query})]


def test_they_give_way_to_a_declaration_that_matches_well(workspace):
    server = workspace.start(FILES)
    assert listed(server, "options") == ["options_parse:function"]
    assert server.names("settings") == ["settings_load"]
    assert set(server.names("")) == {"options_parse", "settings_load", "subscripts", "dev_dependencie"}
    items = server.request("tagseek/find", {"query": "options", "types": ["symbol"]})["items"]
    assert [item["label"] for item in items] == ["options_parse"]


def test_a_kind_asks_for_them(workspace):
    server = workspace.start(FILES)
    assert listed(server, "kind:local options") == listed(server, "kind:variable options") == ["options:local"]
    assert listed(server, "kind:import settings") == ["settings:import"]
    assert listed(server, "key:options") == ["options:key", "options_parse:function"]


def test_they_are_listed_when_nothing_else_matches(workspace):
    server = workspace.start(FILES)
    assert listed(server, "scratch") == listed(server, "scrtach") == ["scratch:local"]
    assert listed(server, "prepub") == ["prepublish:key"]
    assert listed(server, "options lang:json") == ["options:key"]


def test_a_whole_name_comes_before_a_weak_match(workspace):
    server = workspace.start(FILES)
    assert listed(server, "scripts") == ["scripts:key", "subscripts:variable"]
    assert listed(server, "script") == ["subscripts:variable"]
    assert listed(server, "devDependencies") == ["devDependencies:key", "dev_dependencie:variable"]


def test_a_local_is_no_definition_for_another_file(workspace):
    server = workspace.start({**FILES, "c.c": "int f(void) { return scratch; }\n"})
    place = ("c.c", 0, 24)
    assert not server.at("definition", place)
    assert "scratch" not in [item["label"] for item in server.at("completion", place)["items"]]
