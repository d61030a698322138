"""How tagseek/find ranks lines of text."""

import random

import pytest

MOUNTS = r'''#define pr_fmt(fmt) "VFS: " fmt
int unable, mount, root, fs;
/* The root of an fs is where to mount it, unless we are unable. */
void mount_root(const char *name, int error) {
    pr_info("unable to find the fs of root to mount\n");
    panic("Unable to mount root fs on %s\n", name);
    pr_err("probe of %s failed with error %d\n", name, error);
    pr_warn("the journal of this device was written "
            "by a newer kernel, version %u\n", error);
    pr_err("\tdevice is not ready or busy and locked\n");
}
'''
FILES = {
    "init/mounts.c": MOUNTS,
    "net/skb.c": "void f(void) {\n    put(skb, len);\n    skb_len = 0;\n    total += skb->len;\n}\n",
    "drivers/quirk.c": "int zephyr_quartz_bridge;\n/* zephyr_quartz_bridge: the probe */\n",
    "app/load.py": 'def load(path):\n    log.error(f"cannot read {path} because it is locked")\n',
    "docs/guide.md": "# Guide\n\nFirst *replay the* intent\nlog before anything else.\n",
}


def find(server, query, **params):
    return server.request("tagseek/find", {"query": query, "types": ["text"], **params})


def lines(server, query, **params):
    """(file name, line) of each item."""
    return [(item["uri"].rpartition("/")[2], item["range"]["start"]["line"])
            for item in find(server, query, **params)["items"]]


@pytest.mark.parametrize("in_buffers", [False, True])
def test_the_right_line_comes_first(workspace, in_buffers):
    server = workspace.start({} if in_buffers else FILES)
    for path, text in FILES.items() if in_buffers else []:
        server.open(path, text)
    for query, wanted in {
        "unable to mount root fs": ("mounts.c", 5),
        "fs mount unable root to": ("mounts.c", 5),
        "unable to mou": ("mounts.c", 5),
        "[   12.345678] VFS: Unable to mount root fs on sda1": ("mounts.c", 5),
        "Dec 21 09:05:58 box kernel: probe of zephyr_quartz_bridge failed with error -22": ("mounts.c", 6),
        "the journal of this device was written by a newer kernel, version 7": ("mounts.c", 7),
        "a newer kernel version": ("mounts.c", 8),
        "not ready or busy and": ("mounts.c", 9),
        "device is not": ("mounts.c", 9),
        "skb->len": ("skb.c", 3),
        "skb, len": ("skb.c", 1),
        "skb_len": ("skb.c", 2),
        "+=": ("skb.c", 3),
        "2024-03-01 10:00:00,123 ERROR app: cannot read /etc/motd because it is locked": ("load.py", 1),
        "replay the intent log": ("guide.md", 2),
    }.items():
        assert lines(server, query)[0] == wanted, query


def test_an_item_has_its_line_range_and_highlights(workspace):
    server = workspace.start({"a.c": 'void warn(void) {\n\tputs("😀 café: disk is full");\n}\n'})
    item = find(server, "cafe disk is full")["items"][0]
    assert item["label"] == 'puts("😀 café: disk is full");'
    assert item["range"] == {"start": {"line": 1, "character": 10}, "end": {"line": 1, "character": 28}}
    assert item["highlights"] == [[9, 13], [15, 27]]
    assert "warn" in item["detail"]


def test_quotes_regexes_and_paths_narrow_the_lines(workspace):
    server = workspace.start(FILES)
    assert lines(server, '"mount root fs" unable') == [("mounts.c", 5), ("mounts.c", 1)]
    assert lines(server, '"fs mount"') == []
    assert lines(server, "/pr_info/ unable mount") == [("mounts.c", 4)]
    assert lines(server, r"/skb\W+len/") == [("skb.c", 1), ("skb.c", 3)]
    assert lines(server, "path:drivers probe") == [("quirk.c", 1)]


def test_a_buffer_stands_in_for_its_file(workspace):
    server = workspace.start(FILES)
    server.open("init/mounts.c", '\n\nchar *text = "unable to mount anything";\n')
    assert [line for name, line in lines(server, "unable to mount root fs") if name == "mounts.c"] == [2]


def test_one_file_does_not_fill_the_list_and_tests_rank_lower(workspace):
    line = 'puts("disk is full");\n'
    server = workspace.start({"a.c": line * 200, "a_test.c": line, "b.c": line, "vendor/c.c": line})
    found = [name for name, _ in lines(server, "disk is full", limit=10)]
    assert found[:2] == ["a.c", "b.c"]
    assert {"a_test.c", "c.c"} < set(found)


def test_lines_are_found_on_any_page_of_large_files(workspace):
    chance = random.Random(1)
    words = "alpha beta gamma delta kappa sigma omega theta".split()
    filler = "".join(f"{' '.join(chance.choices(words, k=6))}\n\n" for _ in range(5000))
    server = workspace.start({"big.c": f"{filler}/* alpha needle beta */\n{filler}",
                              "big.md": f"{filler}gamma *thread* delta\n\n{filler}",
                              "long.js": "x=1;" * 30000 + "sigma(pin,omega);" + "y=2;" * 30000})
    assert lines(server, "alpha needle beta")[0] == ("big.c", 10000)
    assert lines(server, "gamma thread delta")[0] == ("big.md", 10000)
    item = find(server, "sigma pin omega")["items"][0]
    assert item["range"]["start"] == {"line": 0, "character": 120000}
    assert "sigma(pin,omega)" in item["label"] and len(item["label"]) < 300


@pytest.mark.parametrize("query", ["", " ", '"', "%", "\\", "%s %d", "12:00:00", "_", "a_" * 500, "root " * 20000,
                                   "(" * 100000, "\u0301", "mount\nroot"], ids=range(13))
def test_no_text_is_an_error(workspace, query):
    assert isinstance(find(workspace.start(FILES), query)["items"], list)
