"""Languages that ctags lacks, and the user's own."""

import textwrap

import pytest

SAMPLES = {
    "a.tsx": ("export function Button(): Element { return <b/>; }\ninterface Props { a: 1 }", "Button:function"),
    "a.cjs": ("function load() {}", "load:function"),
    "a.mts": ("export class Store {}", "Store:class"),
    "a.pyi": ("class Stub:\n    def call(self) -> int: ...", "Stub:class Stub.call:method"),
    "a.swift": ("""
        // func commented() {}
        public protocol Shape { }
        @MainActor final class Circle: Shape {
            private(set) var radius = 1.0
            init(radius: Double) { }
            class func make() -> Circle {
                let scratch = 2
            }
        }
        enum Side {
            case left
        }
        func area(of shape: Shape) -> Double { 0 }
        """, "Shape:interface Circle:class Circle.radius:field Circle.make:method Side.left:enumerator area:function"),
    "a.scala": ("""
        sealed trait Animal
        case class Dog(name: String) extends Animal {
          override def speak(): String = "def quoted"
        }
        object Zoo {
          val size = 3
        }
        """, "Animal:interface Dog:class Dog.speak:method Zoo.size:field"),
    "a.dart": ("""
        abstract class Counter extends Base {
          int count = 0;
          Future<void> increment(int by) async {
            return helper(by);
          }
        }
        void main() {}
        """, "Counter:class Counter.count:field Counter.increment:method main:function"),
    "a.zig": ("""
        pub const Point = struct {
            x: f32,
            pub fn norm(self: Point) f32 { return 0; }
        };
        const limit = 10;
        pub fn main() !void {}
        """, "Point:struct Point.x:field Point.norm:method limit:constant main:function"),
    "a.vue": ("""
        <template><p>{{ total }}</p></template>
        <script>
        function addItem() {}
        const onClick = () => {}
        export default {
          methods: {
            save(item) {
              if (item) {
              }
            }
          }
        }
        </script>
        """, "addItem:function onClick:function methods.save:method"),
    "a.toml": ('[package]\nname = "x"\n# hidden = 1\n[[bin]]', "package:table package.name:key bin:table"),
}


def described(server):
    symbols = server.request("tagseek/symbols", {"query": "", "limit": 0})
    return {".".join(filter(None, [each.get("containerName"), each["name"]])) + f":{each['kindName']}": each
            for each in symbols}


@pytest.mark.parametrize("name", SAMPLES)
def test_a_language_that_ctags_lacks(workspace, name):
    text, expected = textwrap.dedent(SAMPLES[name][0]) + "\n", SAMPLES[name][1].split()
    symbols = described(workspace.start({name: text}))
    assert [each for each in expected if each not in symbols] == [], list(symbols)
    names = {each["name"] for each in symbols.values()}
    assert not names & {"commented", "quoted", "hidden", "scratch", "if", "helper"}
    for symbol in symbols.values():
        start = symbol["location"]["range"]["start"]
        assert text.split("\n")[start["line"]][start["character"]:].startswith(symbol["name"])


def test_a_parser_that_ctags_has_is_used_in_place_of_ours(workspace):
    workspace.fake_ctags(on_start='shift; set -- --options=NONE --langdef=Zig --map-Zig=+.zig '
                                  '--kinddef-Zig=f,function,functions '
                                  """'--regex-Zig=/^own ([a-z]+)/\\1/f/' "$@" """)
    assert workspace.start({"a.zig": "own theirs\npub fn ours() void {}\n"}).names("") == ["theirs"]


def test_a_parser_that_ctags_has_disabled_is_not(workspace):
    workspace.fake_ctags(on_start='shift; set -- --options=NONE --langdef=Zig --map-Zig=+.zig --languages=-Zig "$@"')
    assert workspace.start({"a.zig": "pub fn ours() void {}\n"}).names("") == ["ours"]


def test_the_user_adds_a_language_and_an_extension(workspace):
    files = {"a.recipe": "dish soup/stew\n", "b.inc": "def included(): pass\n"}
    server = workspace.start(files)
    server.configure(languages={"Recipe": {"extensions": [".recipe"],
                                           "tags": [{"regex": "^dish ([a-z]+)/", "kind": "class"}]},
                                "Python": {"extensions": [".inc"]}})
    server.sync()
    assert (set(described(server)), server.found("lang:recipe")) == ({"soup:class", "included:function"}, ["a.recipe"])
    server.configure(languages={"Recipe": {"extensions": [".recipe"], "tags": [{"regex": "(", "kind": "class"}]}})
    server.sync()
    assert "POSIX regex" in server.shown()[0] and "soup" in server.names("")


def test_a_workspace_cannot_teach_ctags(workspace):
    server = workspace.start({".tagseek.json": '{"languages": {"Python": {"extensions": [".x"]}}}',
                              "a.x": "def f(): 1"})
    assert "may not" in server.shown()[0] and server.files("f") == []
