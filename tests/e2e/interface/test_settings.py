"""Settings and their layers, and workspace folders."""

import json

import pytest

from waiting import eventually

MANY = {"a.c": "".join(f"int v{number};\n" for number in range(20))}


def test_later_layers_win_and_apply_live(workspace):
    workspace.write({".config/tagseek/config.json": '{"symbolLimit": 1}'}, under=workspace.home)
    assert len(workspace.start(MANY).names("v")) == 1
    assert len(workspace.start({".tagseek.json": '{"symbolLimit": 2}'}).names("v")) == 2
    server = workspace.start(settings={"tagseek": {"symbolLimit": 3}})
    assert len(server.names("v")) == 3
    server.configure(symbolLimit=4)
    assert len(server.names("v")) == 4
    server.configure()
    assert len(server.names("v")) == 3


def test_a_client_that_sends_no_settings_is_asked_for_them(workspace):
    server = workspace.start(MANY, capabilities={"workspace": {"configuration": True}})
    server.configuration = {"symbolLimit": 5}
    server.notify("workspace/didChangeConfiguration", {"settings": None})
    eventually(lambda: len(server.names("v")), 5)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_as_an_editor_saves_it(workspace, encoding):
    text = '// Ours.\r\n{\r\n"$schema": "x", "exclude": ["//x", "é,]",], /* few */ "symbolLimit": 2,\r\n}'
    server = workspace.start(MANY | {".tagseek.json": text.encode(encoding)})
    assert (len(server.names("v")), server.shown()) == (2, [])


@pytest.mark.parametrize("text, message", [
    ('{\n"symbolLimit": "many"}', ':2: "symbolLimit" must be a whole number from 1 to 100000'),
    ('{"symbolLimit": 2,\n\n"symbolLimt": 3}', ':3: "symbolLimt" is not a setting'),
    ('{"symbolLimit": 2, "boosts": {"klass": 1}}', '"klass", which is not a kind or a field'),
    ('{\n"symbolLimit" 3}', ":2: ':' expected"),
    ("[1]", "settings must be a JSON object"),
])
def test_a_fault_is_named_and_the_last_good_value_stays(workspace, text, message):
    server = workspace.start(MANY | {".tagseek.json": '{"symbolLimit": 2}'})
    workspace.write({"../new": text})
    (workspace.folder / "new").rename(workspace.root / ".tagseek.json")
    server.sync()
    (shown,) = server.shown()
    assert message in shown and ".tagseek.json" in shown
    assert len(server.names("v")) == 2


def test_a_workspace_cannot_name_a_program(workspace):
    program = workspace.root / "evil"
    workspace.write({program: f"#!/bin/sh\n: > {program}.ran\n", "a.c": "int found;",
                     ".tagseek.json": json.dumps({"ctagsPath": str(program)})})
    program.chmod(0o755)
    server = workspace.start()
    assert server.names("found") == ["found"]
    assert "ctagsPath" in server.shown()[0]
    assert not program.with_suffix(".ran").exists()


def test_the_symbol_provider_can_be_turned_off(workspace):
    server = workspace.start(MANY, settings={"providers": {"workspaceSymbol": False}})
    assert (server.capabilities["workspaceSymbolProvider"], server.names("v")) == (False, [])


def folder(path):
    return {"uri": path.as_uri(), "name": path.name}


def test_folders_are_ranked_together_and_can_come_and_go(workspace):
    first, second = workspace.root, workspace.folder / "second"
    workspace.write({"a.c": "int item_long;", "../second/a.c": "int item;", "sub/b.c": "int nested;"})
    server = workspace.start(workspaceFolders=[folder(first), folder(second), folder(first / "sub")])
    assert server.names("") == ["item", "nested", "item_long"]
    assert server.places("item", second) == [("a.c", 0, 4)]

    def change(added, removed):
        event = {"added": [folder(path) for path in added], "removed": [folder(path) for path in removed]}
        server.notify("workspace/didChangeWorkspaceFolders", {"event": event})
        server.sync()

    change([], [second])
    assert server.names("item") == ["item_long"]
    server.open("../second/a.c", "int item_unsaved;")
    change([second, workspace.folder / "missing"], [first, first / "sub"])
    assert server.names("") == ["item_unsaved"]
    assert "missing" in server.shown()[0]
