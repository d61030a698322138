"""tagseek/find and `tagseek find`: files, places, and the merging of the lists. Lines are in test_find_text.py."""

import random

import pytest

from client import RpcError
from conftest import path_of

LINES = "".join(f"// line {number}: é\n" for number in range(1, 41))
TREE = {
    "net/ipv4/tcp_input.c": LINES + "int tcp_receive(void) { return 0; }\n",
    "net/ipv6/tcp_input.c": LINES, "net/ipv4/udp.c": LINES, "fs/ext4/inode.c": LINES, "fs/inode.c": LINES,
    "fs/inode.h": 'struct inode { int size; };\n', "Makefile": "# one\nall:\n\ttrue\n", "doc/cpu": "words",
    "src/main/java/org/demo/Main.java": LINES, "src/main/java/org/a/Main.java": LINES,
    "web/My Page/UserProfileView.tsx": LINES, "web/café.js": LINES, "pkg/app/models.py": "#\n" * 40,
    "pkg/models.py": "#\n" * 40, "img/logo.png": b"\x89PNG\r\n\x1a\n\0",
    "init/mount.c": 'void mount_root(void) {\n    panic("unable to mount %s on cpu:%d", name, 1);\n}\n',
}


def found(server, query, **params):
    """(type, path, line, column) of each item, counted from 1."""
    return [(each["type"], str(path_of(each["uri"]).relative_to(server.root)),
             *(number + 1 for number in each["range"]["start"].values()))
            for each in server.request("tagseek/find", {"query": query} | params)["items"]]


def test_each_way_of_typing_a_file(workspace):
    server = workspace.start(TREE)
    forms = {
        "net/ipv4/udp.c": ["udp.c", "udp", "UDP.C", "ipv4/udp.c", "./net/ipv4/udp.c", "n/i/udp", "udp ipv4", "netudp",
                           "net\\ipv4\\udp.c", str(workspace.root / "net/ipv4/udp.c"), "net/udp", "udp.c:"],
        "net/ipv6/tcp_input.c": ["ipv6/tcp_input.c", "input ipv6 tcp", "tcp_input ipv6", "ipv6/tcpin", "ipv6/",
                                 "ipv6tcpinput", "tcp_input path:ipv6", "/build/x/net/ipv6/tcp_input.c"],
        "fs/ext4/inode.c": ["ext4 inode", "inode.c ext4", "ext4/inode"], "fs/inode.c": ["inode.c", "fs/inode.c"],
        "web/My Page/UserProfileView.tsx": ["upv", "usprovi", "view user profile", "profileview", "UserProfleView.tsx",
                                            "C:\\work\\web\\My Page\\UserProfileView.tsx", "usrprfl"],
        "web/café.js": ["cafe.js", "café"], "Makefile": ["makefile"], "img/logo.png": ["logo.png"],
    }
    assert {query: found(server, query)[:1] for queries in forms.values() for query in queries} == \
           {query: [("file", path, 1, 1)] for path, queries in forms.items() for query in queries}


def test_each_way_of_naming_a_place(workspace):
    server = workspace.start(TREE)
    udp, models, page = "net/ipv4/udp.c", "pkg/app/models.py", "web/My Page/UserProfileView.tsx"
    places = {
        "udp.c:17": (udp, 17, 1), "ipv4/udp.c:17:3": (udp, 17, 3), "udp.c(17,3)": (udp, 17, 3), "udp:17": (udp, 17, 1),
        "udp.c(17)": (udp, 17, 1), "net/ipv4/udp.c#L17": (udp, 17, 1), "udp.c:999:999": (udp, 40, 14),
        "https://example.org/x/blob/main/net/ipv4/udp.c#L17-L20": (udp, 17, 1),
        "../net/ipv4/udp.c:17:3: error: \"x\" undeclared": (udp, 17, 3),
        "In file included from /usr/include/stdio.h:1, from udp.c:17:": (udp, 17, 1),
        "C:\\ci\\net\\ipv4\\UDP.C(17,3): error C2065": (udp, 17, 3),
        "#3  0x00005555 in send (n=1) at net/ipv4/udp.c:17": (udp, 17, 1),
        '  File "/srv/venv/pkg/app/models.py", line 17, in save': (models, 17, 1),
        'File "C:\\\\srv\\\\pkg\\\\models.py", line 17': ("pkg/models.py", 17, 1),
        "    at render (/app/web/My Page/UserProfileView.tsx:17:3)": (page, 17, 3),
        "    at file:///app/web/My%20Page/UserProfileView.tsx:17:3": (page, 17, 3),
        "\tat org.demo.Main$Inner.run(Main.java:17)": ("src/main/java/org/demo/Main.java", 17, 1),
        "\t/home/ci/go/src/fs/ext4/inode.c:17 +0x1d": ("fs/ext4/inode.c", 17, 1),
        "  --> fs/inode.c:17:3": ("fs/inode.c", 17, 3), "make: *** [Makefile:2: all] Error 1": ("Makefile", 2, 1),
        "thread 'main' panicked at ./fs/ext4/inode.c:17:3:": ("fs/ext4/inode.c", 17, 3),
    }
    assert {query: found(server, query)[0] for query in places} == \
           {query: ("file", *at) for query, at in places.items()}
    for frame in ["tcp_receive+0x1a/0x80", "[ 1.23]  ? tcp_receive.isra.0+0x1a/0x80 [net]"]:
        assert found(server, frame)[0] == ("symbol", "net/ipv4/tcp_input.c", 41, 5)
    assert found(server, "12:30:45 unable to mount sda on cpu:3")[0][:3] == ("text", "init/mount.c", 2)


def test_items_have_the_members_of_the_contract(workspace):
    server = workspace.start(TREE)

    def first(query):
        answer = server.request("tagseek/find", {"query": query})
        assert answer["complete"] and answer["items"] == sorted(answer["items"], key=lambda item: -item["score"])
        return [answer["items"][0].get(key) for key in ["type", "label", "detail", "highlights", "kind", "kindName"]]

    assert first("size") == ["symbol", "size", "inode · fs/inode.h", [[0, 4]], 8, "field"]
    assert first("ipv4/tcp_in") == ["file", "tcp_input.c", "net/ipv4", [[0, 6]], None, None]
    assert first("unable to")[:3] == ["text", 'panic("unable to mount %s on cpu:%d", name, 1);',
                                      "init/mount.c · mount_root"]
    command = {"command": "tagseek.find", "arguments": [{"query": "size"}]}
    assert server.request("workspace/executeCommand", command)["items"][0]["label"] == "size"


def test_types_filters_quotes_and_regexes_narrow_the_list(workspace):
    server = workspace.start(TREE)
    assert [each[0] for each in found(server, "inode")[:2]] == ["symbol", "file"]
    assert len(found(server, "inode", limit=2)) == 2 and len(set(found(server, "inode"))) == len(found(server, "inode"))
    for kind in ["symbol", "file", "text"]:
        assert {each[0] for each in found(server, "inode", types=[kind])} == {kind}
    assert {each[0] for each in found(server, "inode kind:struct")} == {"symbol"}
    assert {each[1] for each in found(server, "inode path:ext4")} == {"fs/ext4/inode.c"}
    assert {each[1] for each in found(server, "lang:python")} == {"pkg/models.py", "pkg/app/models.py"}
    assert [each[:3] for each in found(server, '"to mount"')] == [("text", "init/mount.c", 2)]
    assert [each[:3] for each in found(server, "/una.le to/")] == [("text", "init/mount.c", 2)]
    assert found(server, '"mount to"') == found(server, "unable to mount path:net/") == []
    for broken in ['"unable to mou', "/unable to (mount/", 'unable to mount "sda" on cpu']:
        assert found(server, broken)[0][:3] == ("text", "init/mount.c", 2)
    with pytest.raises(RpcError, match="types must be"):
        found(server, "inode", types=["files"])


def test_files_rank_by_imports_nearness_and_picks(workspace):
    server = workspace.start({"a/util.h": "", "b/c/util.h": "", "d/e/util.h": "", "d/e/x.c": "", "tests/util.h": "",
                              **{f"u{number}.c": '#include "b/c/util.h"' for number in range(3)}})
    assert [each[1] for each in found(server, "util.h", types=["file"])] == \
           ["b/c/util.h", "a/util.h", "d/e/util.h", "tests/util.h"]
    assert found(server, "util.h", uri=(workspace.root / "d/e/x.c").as_uri())[0][1] == "d/e/util.h"
    server.notify("tagseek/picked", {"uri": (workspace.root / "a/util.h").as_uri()})
    assert found(server, "util.h")[0][1] == found(server, "")[0][1] == "a/util.h"
    server.open("new/unsaved.c", "\nint x;")
    assert found(server, "unsaved.c:2:5")[0] == ("file", "new/unsaved.c", 2, 5)


def test_no_text_is_an_error(workspace):
    server, chance = workspace.start(TREE), random.Random(1)
    pieces = [*'"/\\:()[]#.*-+ \n\0é🚀', "\ud800", "path:", "kind:", "lang:", "udp.c", "line ", "17", "L", "+0x",
              "inode", "9" * 30, "not", "struct ", "file:"]
    for query in ["", "x" * 100000, "a/" * 3000, "udp.c:1 " * 900,
                  *("".join(chance.choices(pieces, k=chance.randint(1, 9))) for _ in range(1500))]:
        for item in server.request("tagseek/find", {"query": query})["items"]:
            assert all(0 <= start < end <= len(item["label"]) for start, end in item["highlights"]), query


def test_the_command(workspace):
    workspace.write(TREE)
    firsts = {"tcp_rec": "net/ipv4/tcp_input.c:41:5:tcp_receive (function)",
              "udp.c:3": "net/ipv4/udp.c:3:1:udp.c (file)",
              "unable to mount": 'init/mount.c:2:12:panic("unable to mount %s on cpu:%d", name, 1);'}
    assert {query: workspace.run("find", *query.split()).stdout.splitlines()[0] for query in firsts} == firsts
    (item,) = workspace.run_json("find", "tcp_rec", "--limit", "1")
    assert [item[key] for key in ["type", "path", "line", "column", "kind"]] == \
           ["symbol", "net/ipv4/tcp_input.c", 41, 5, "function"]
    assert workspace.run("find", "zzzzzz", status=1).stdout == ""


def test_a_search_can_give_every_line_and_says_when_it_does_not(workspace):
    server = workspace.start({"a.c": "int needle;\n" * 7, "big.c": ("// hay\n" * 9000 + "int needle;\n") * 4,
                              "one.c": "int needle;"})

    def lines(**params):
        return {path_of(each["uri"]).name: (len(each["matches"]), each.get("moreLines", False))
                for each in server.search("needle", **params)["results"]}

    assert lines(linesPerFile=0) == {"a.c": (7, False), "big.c": (4, False), "one.c": (1, False)}
    assert lines() == {"a.c": (5, True), "big.c": (1, True), "one.c": (1, False)}
