"""Which language a file is in."""

OBJECTIVE_CPP = """\
#import <Foundation/Foundation.h>
@class Early, Other;
@protocol Forward;
namespace ui { class Widget { public: int size; void draw() { id p = @protocol(Forward); } }; }
/* é */ @interface View : NSObject { int count; }
@property (nonatomic) int age;
@end
@implementation View
- (void)paint:(int)a with:(int)b { int x = [self other:1]; if (x) { called(); } }
+ (id)make { return nil; }
static int within(void) { return 0; }
@end
struct After { void go(); };
template <class T> T twice(T x) { return x; }
"""


def described(server):
    return {f"{each['name']}:{each['kindName']}" for each in server.request("tagseek/symbols", {"query": ""})}


def test_an_extension_wins_over_a_pattern_for_the_start_of_a_name(workspace):
    server = workspace.start({
        "macros.h": "#define IN_C 1\n", "macros.rs": "fn in_rust() {}\n", "macros.py": "def in_python(): pass\n",
        "macros.tsx": "function inTsx() {}\n", "Kconfig.py": "class InPython: pass\n",
        "Kconfig.debug": "config DEBUG\n", "Kconfig.timer": "config TIMER\n", "CMakeLists.txt": "project(tool)\n"})
    assert described(server) >= {"IN_C:define", "in_rust:function", "in_python:function", "inTsx:function",
                                 "InPython:class"}
    assert sorted(server.found("lang:kconfig")) == ["Kconfig.debug", "Kconfig.timer"]
    assert (server.found("lang:rust"), server.found("lang:cmake")) == (["macros.rs"], ["CMakeLists.txt"])


def test_the_case_of_an_extension_does_not_matter(workspace):
    server = workspace.start({"A.MD": "# Setup\nsee [this](hidden) caf&eacute;\n", "C.PY": "def shout(): pass\n",
                              "B.HTML": "<p class=hidden>caf&eacute;</p>\n", "d.C": "class Upper {};\n"})
    assert (sorted(server.found("café")), server.found("hidden")) == (["A.MD", "B.HTML"], [])
    assert described(server) == {"Setup:heading", "shout:function", "Upper:class"}


def test_objective_cpp_has_the_symbols_of_both_languages(workspace):
    server = workspace.start({"a.mm": OBJECTIVE_CPP})
    assert {each.partition(":")[0] for each in described(server)} == {
        "make", "ui", "Widget", "size", "draw", "View", "count", "age", "paint", "within", "After", "go", "twice"}
    assert described(server) >= {"Widget:class", "draw:method", "paint:with::method", "make:method", "After:struct"}
    assert sorted(server.places("View")) == [("a.mm", 4, 19), ("a.mm", 7, 16)]
    assert server.found("lang:objc") == ["a.mm"]


def test_components_are_known(workspace):
    server = workspace.start({"a.vue": "<script>\nfunction inVue() {}\n</script>\n",
                              "b.svelte": "<script lang='ts'>\nfunction inSvelte(): void {}\n</script>\n<p>it's</p>\n",
                              "c.astro": "---\nfunction inAstro() {}\n---\n<p>{inAstro()}</p>\n"})
    assert described(server) == {"inVue:function", "inSvelte:function", "inAstro:function"}
    assert server.locate("definition", ("c.astro", 3, 5)) == [("c.astro", 1, 9)]


def test_languages_are_the_same_with_every_version_of_ctags(workspace):
    server = workspace.start({"a.f": "      subroutine solve\n      end\n", "b.f": "c nothing\n",
                              "a.v": "module top(a);\ninput a;\nendmodule\n", "a.zsh": "greet() { :; }\n",
                              "Rakefile": "def helper; end\n", "a.gemspec": "# nothing\n"})
    found = {name: sorted(server.found(f"lang:{name}")) for name in ("fortran", "verilog", "sh", "ruby")}
    assert found == {"fortran": ["a.f", "b.f"], "verilog": ["a.v"], "sh": ["a.zsh"], "ruby": ["Rakefile", "a.gemspec"]}
    assert {"solve", "top", "greet", "helper"} <= set(server.names(""))
