"""C and C++: the names that macros define or hide."""

import random

import pytest

LOCKS = "#define DEFINE_LOCK(name) lock_t name = LOCK_INITIALIZER(name)\n"
HEADER = LOCKS + r"""
#define __aligned(n) __attribute__((aligned(n)))
#define __hot __attribute__((section("hot")))
#define quiet __attribute__((unused))
#define FLAG(name) static inline int Is##name(int f) { int local; } \
                   static inline void Set##name(int f) {}
#define CALL1(name, ...) CALLx(_##name, __VA_ARGS__)
#define CALLx(name, type, first) long sys##name(type first) __attribute__((alias("x"))); \
                                 static long do##name(type first)
#define PER_CPU(type, name) extern __typeof__(type) name; __typeof__(type) name; static char __scope_##name
#define EXPORT(name) extern typeof(name) name; static void *__export_##name = &name
#define MODULE(name) static int module_start(void) { return 0; }
#define FIELDS void *data; int flags;
#define WRAP(name) wrap_##name
#define JOIN_(a, b) a##b
#define JOIN(a, b) JOIN_(a, b)
#define UNIQUE static int JOIN(unique, __LINE__);
#define OPEN namespace lib {
#define CLOSE }
#define TABLE(name) static struct table name = {
#define TABLE_END };
#define spin(lock) spin_slowly(lock)
#define data
"""


def declared(workspace, path, text):
    """What a file declares, in order: the kind, with a ? for a mere declaration, and the qualified name."""
    workspace.write({"include/macros.h": HEADER, path: text})
    symbols = workspace.run_json("symbols", "", "--limit", "0")
    return ", ".join(f"{each['kind']}{'?' * each['declaration']} {each['container']}{'.' * bool(each['container'])}"
                     f"{each['name']}" for each in sorted(symbols, key=lambda s: (s["line"], s["column"], s["name"]))
                     if each["path"] == path and each["kind"] != "define")


@pytest.mark.parametrize("path, text, expected", [
    ("a.c", "__hot DEFINE_LOCK(big); static DEFINE_LOCK(small);", "variable big, variable small"),
    ("a.c", "FLAG(Dirty)\nFLAG(Locked)\n",
     "function IsDirty, function SetDirty, function IsLocked, function SetLocked"),
    ("a.c", "CALL1(read, int, fd)\n{\n}\n", "function do_read, function sys_read"),
    ("a.c", "PER_CPU(struct queue, runs);", "variable runs"),
    ("a.c", "int f(void) {}\nEXPORT(f);\nMODULE(f)\nUNIQUE\n", "function f"),
    ("a.c", "struct handle { FIELDS int own; };",
     "struct handle, field handle.data, field handle.flags, field handle.own"),
    ("a.c", "#define LIST(X) X(RED) X(BLUE)\n#define ITEM(c) COLOR_##c,\nenum color { LIST(ITEM) LAST };",
     "enum color, enumerator color.COLOR_BLUE, enumerator color.COLOR_RED, enumerator color.LAST"),
    ("a.c", "int x __aligned(8) = 1, y quiet; struct s { int z; } __hot; void WRAP(open)(int fd) {}",
     "variable x, variable y, struct s, field s.z, function wrap_open"),
    ("a.cc", "OPEN\nint inner;\nCLOSE\nint outer;", "namespace lib, variable lib.inner, variable outer"),
    # A name that is a macro elsewhere stays where a declaration needs a name.
    ("a.c", "static void spin(lock_t *lock) {}\nu32 data;", "function spin, variable data"),
    ("a.c", "TABLE(first)\n.a = 1,\nTABLE_END\nint after(void) {}", "variable first, function after"),
    ("a.c", "TABLE(unclosed);\nint after(void) {}", "function after"),
    # Macros that the workspace does not define.
    ("a.hpp", "class GAME_API AHero { GENERATED_BODY() public: UPROPERTY(EditAnywhere) int Health; };",
     "class AHero, field AHero.Health"),
    ("a.c", "int x __section(\"s\") = 1; int y __cold; struct s { int z; } __packed; void OTHER(name)(int a) {}",
     "variable x, variable y, struct s, field s.z, function name"),
    ("a.c", "static DEFINE_MUTEX(guard);\nREGISTER(guard);\nAPI(int) get(void) {}\nint old OF((int a));",
     "variable guard, function get, function? old"),
    ("a.cc", "TEST(Parser, ReadsAll) {}\nclass RE { RE(int a); };", "method Parser.ReadsAll, class RE, method? RE.RE"),
    # What ctags misreads without any macro.
    ("a.c", "typedef struct { int x;\n#ifdef A\nint y;\n#else\nint z;\n#endif\n} point;",
     "field point.x, field point.y, field point.z, type point"),
    ("a.c", "number_t (parenthesized) (int a);\nint x = f(y);\ntypeof(x) z;",
     "function? parenthesized, variable x, variable z"),
    ("a.cc", "template <typename T, typename... A> T* make(A&&... a) {}\n::ns::B* global;",
     "function make, variable global"),
    ("a.c", "struct device { __u8 class; __u8 private : 1; };",
     "struct device, field device.class, field device.private"),
])
def test_declarations(workspace, path, text, expected):
    assert declared(workspace, path, text) == expected


def test_a_name_is_at_the_argument_that_it_was_made_from(workspace):
    text = "/* é */ DEFINE_LOCK(big);\nCALL1(read,\n      int, fd)\n{\n    return fd + big + IsDirty(1);\n}\n"
    server = workspace.start({"macros.h": HEADER, "a.c": text + " FLAG(Dirty)\nint after __hot;\n"})
    assert server.places("sys_read") == [("a.c", 1, 6)]
    assert server.places("after") == [("a.c", 7, 4)]
    assert server.locate("definition", ("a.c", 4, 11)) == [("a.c", 2, 11)]
    assert server.locate("definition", ("a.c", 4, 16)) == [("a.c", 0, 20)]
    assert server.locate("definition", ("a.c", 4, 22)) == [("a.c", 6, 6)]
    assert server.found("function:IsDirty") == ["a.c"]


def test_the_likeliest_definition_is_taken(workspace):
    server = workspace.start({
        "one/include/make.h": "#define MAKE(n) int one_##n\n#define PRIVATE(n) int private_##n\n#undef PRIVATE\n",
        "two/include/other.h": "#define MAKE(n) int two_##n\n#define MAKE(n, m) int pair_##m\n",
        "one/near.c": "MAKE(near); MAKE(a, arity); PRIVATE(x);",
        "one/including.c": '#include "other.h"\nMAKE(included);',
        "two/own.c": "MAKE(before);\n#define MAKE(n) int own_##n\nMAKE(after);"})
    assert set(server.names("kind:variable")) == {"one_near", "pair_arity", "two_included", "two_before", "own_after"}


def test_symbols_follow_changes_to_a_header(workspace):
    server = workspace.start({"a.c": "OUTER(saved);\n", "outer.h": "#define OUTER(n) INNER(n)\n", "b.c": ""})
    server.open("b.c", "OUTER(unsaved);\n")
    assert server.names("kind:variable") == []
    for body, expected in [("int n", {"saved", "unsaved"}), ("int new_##n", {"new_saved", "new_unsaved"})]:
        workspace.write({"inner.h": f"#define INNER(n) {body}\n"})
        server.sync()
        assert set(server.names("kind:variable")) == expected
    (workspace.root / "inner.h").unlink()
    server.sync()
    assert server.names("kind:variable") == []


def test_only_the_users_of_a_changed_macro_are_analyzed_again(workspace):
    workspace.write({"m.h": LOCKS, "user.c": "DEFINE_LOCK(a);", "other.c": "int b;"})
    workspace.run("index")
    for text, count in [(LOCKS + "#define LIMIT 1\n", 1), (LOCKS.replace("lock_t name", "int name##2"), 2)]:
        workspace.write({"m.h": text})
        assert f"stage: symbols: {count} files" in workspace.run("index", "--log-file", "-").stderr
    assert [each["name"] for each in workspace.run_json("symbols", "kind:variable a")] == ["a2"]


def test_the_setting_defines_what_the_workspace_does_not(workspace):
    server = workspace.start({"a.cc": 'DEFINE_flag(verbose, 1, "help");\nint count annotation;\n'})
    assert server.names("verbose") == []
    server.configure(macros=["DEFINE_flag(name, ...)=int FLAGS_##name", "annotation"])
    server.sync()
    assert server.places("FLAGS_verbose") == [("a.cc", 0, 12)]
    assert server.places("count") == [("a.cc", 1, 4)]
    server.configure(macros=["F(a b)=x"])
    server.sync()
    assert '"F(a b)=x", which is not NAME, NAME=BODY or NAME(PARAMETERS)=BODY' in server.shown()[-1]


def test_macros_without_end_cost_no_other_symbol(workspace):
    doubling = "".join(f"#define D{i}(x) D{i + 1}(x x) D{i + 1}(x x)\n" for i in range(30))
    server = workspace.start({
        "doubling.c": doubling + "D0(a);\nint after_doubling;\n",
        "circle.c": "#define A(x) B(x)\n#define B(x) A(x)\nA(a);\nint after_circle;\n",
        "open.c": "int before_open;\n" + "A(" * 20000})
    assert set(server.names("kind:variable")) == {"after_doubling", "after_circle", "before_open"}


CONSTANT_LINES = ["#define N 0x1f", "#define N", "  #  define\tN (1 << 3) /* #define hidden 1 */", "#define N // é",
                  "/* é */ #define N \"/*\"", "#define /* a */ N -1", "#define $N 'a'", "#define N\r", "#undef N", "",
                  "/* a\n#define N 1\n*/", "// #define N", "#if 1\n#define N 1\n#else\n#define N 2\n#endif",
                  "#ifdef A\n#define N 1\n#elif B\n#define N 2\n#endif", "#include <N.h>", "#pragma once"]


@pytest.mark.parametrize("seed", range(3))
def test_a_header_of_constants_has_the_symbols_of_ctags_without_running_it(workspace, seed):
    chance = random.Random(seed)
    text = "".join(chance.choice(CONSTANT_LINES).replace("N", f"REG_{number}") + "\n" for number in range(1000))
    endings = {"plain.h": "", "code.h": "int last;", "call.h": "#define last(a) a", "long.h": "#define last \\\n1",
               "off.h": "#if 0\n#define off 1\n#else\n#define last 1\n#endif"}
    log = workspace.folder / "log"
    workspace.fake_ctags(on_file=f'echo "$file" >> {log}')
    workspace.write({path: text + ending for path, ending in endings.items()})
    symbols = workspace.run_json("symbols", "", "--limit", "0")

    def symbols_of(path):
        return sorted((each["line"], each["column"], each["name"], each["kind"], each["container"])
                      for each in symbols if each["path"] == path)

    assert len(symbols_of("plain.h")) > 500
    for path in ["code.h", "call.h", "long.h", "off.h"]:
        assert [each for each in symbols_of(path) if each[0] <= text.count("\n")] == symbols_of("plain.h")
        assert [each[2] for each in symbols_of(path) if each[0] > text.count("\n")] == ["last"]
    assert len(log.read_text().split()) == 4
