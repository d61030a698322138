"""ELF objects and libraries."""

import random

import pytest

from conftest import path_of

SOURCE = 'int frob_count = 1;\nconst char *frobnicate(void) { return "cannot frob the wídget"; }\n'


def compile_to(workspace, name, *flags):
    workspace.write({"../frob.c": SOURCE})
    workspace.tool("cc", *flags, "-o", name, "../frob.c")
    return workspace.root / name


@pytest.mark.parametrize("name, flags", [("frob.o", ["-c"]), ("libfrob.so", ["-shared", "-fPIC", "-s"])])
def test_symbols_and_strings_open_in_a_listing(workspace, name, flags):
    compile_to(workspace, name, *flags)
    server = workspace.start()
    symbols = {each["name"]: each for each in server.symbols("frob")}
    assert (symbols["frobnicate"]["kind"], symbols["frob_count"]["kind"]) == (12, 13)
    location = symbols["frobnicate"]["location"]
    lines = path_of(location["uri"]).read_text().split("\n")
    assert lines[location["range"]["start"]["line"]].startswith("frobnicate\t")
    (result,) = server.search('"frob the widget"')["results"]
    assert lines[result["matches"][0]["range"]["start"]["line"]] == "cannot frob the wídget"


def test_they_rank_below_source_and_can_be_turned_off(workspace):
    workspace.tool("ar", "rc", "liba.a", compile_to(workspace, "../frob.o", "-c"))
    server = workspace.start({"z.h": "const char *frobnicate(void);", "z.c": SOURCE})
    assert [path_of(each["location"]["uri"]).name for each in server.symbols("frobnicate")] == \
           server.found("frobnicate") == ["z.c", "z.h", "frob.o.elf-listing"]
    server.configure(binaries=False)
    server.sync()
    assert server.found("frobnicate") == ["z.c", "z.h"]


def test_a_mangled_name_is_found_by_its_plain_one(workspace):
    workspace.write({"../a.c": "void _ZN5shape6Circle4areaEv(void) {}"})
    workspace.tool("cc", "-c", "../a.c")
    (symbol,) = workspace.start().symbols("Circle::area")
    assert (symbol["name"], symbol["containerName"]) == ("area", "shape::Circle")


def test_damaged_objects_do_no_harm(workspace):
    whole, chance = compile_to(workspace, "../frob.o", "-c").read_bytes(), random.Random(1)
    for number in range(200):
        damaged = bytearray(whole[:chance.choice([len(whole), chance.randrange(len(whole))])])
        for _ in range(20 if len(damaged) > 4 else 0):
            damaged[chance.randrange(4, len(damaged))] = chance.choice([0, 255, chance.randrange(256)])
        workspace.write({f"{number}.o": bytes(damaged)})
    assert workspace.start({"a.c": "int intact;"}).files("intact") == ["a.c"]
