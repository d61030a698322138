"""The symbols of the languages that tree-sitter tags, and of the scripts in components."""

import textwrap

import pytest

# Each symbol is "container|name kind", in the order of the file. Locals and parameters are left out.
SAMPLES = {
    "a.ts": ("""
        import { helper as aid } from "./helper";
        export namespace Shapes {
          export abstract class Box<in out T> {
            #secret = 1;
            onClick = () => { const inner = 1; };
            constructor(private readonly width: number, plain: string) {}
            get area(): number { return 0; }
            abstract draw(): void;
          }
        }
        export interface Factory {
          <T>(value: T): T
          <T>(name: string, value: T): T
          bound: boolean
        }
        export type Props = { title: string } & { close(): void };
        export enum Color { Red, Green = 2 }
        export const limit = 3, double = (x: number) => x * 2;
        """, """aid import, Shapes namespace, Shapes|Box class, Shapes.Box|#secret property, Shapes.Box|onClick method,
        Shapes.Box|constructor method, Shapes.Box|width property, Shapes.Box|area property, Shapes.Box|draw method,
        Factory interface, Factory|bound property, Props type, Props|title property, Props|close method, Color enum,
        Color|Red enumerator, Color|Green enumerator, limit constant, double function"""),
    "a.tsx": ("""
        export class List extends Component<Props> {
          render() { return <ul>{this.props.items.map(item => <li key={item}>it's {item}</li>)}</ul>; }
          refresh() {}
        }
        """, "List class, List|render method, List|refresh method"),
    "a.jsx": ("""
        function Items({ xs }) { return <ul>{xs.map(x => <li key={x}>{x}</li>)}</ul>; }
        function Footer() { return <p/>; }
        """, "Items function, Footer function"),
    "a.js": ("""
        const path = require("path"), log = require("debug")("app");
        function Shape() { this.sides = 0; }
        Shape.prototype.area = function () {};
        Object.defineProperty(Shape.prototype, "name", {});
        const Circle = Shape.extend({ radius: 1, grow() {} });
        exports.parse = text => { const parts = []; };
        """, """path import, log constant, Shape function, Shape|sides field, Shape|area method, Shape|name property,
        Circle constant, Circle|radius key, Circle|grow method, parse function"""),
    "a.py": ('''
        import numpy as np
        first = (second, *rest) = 1, 2
        NOTE = """
        # this line ends the string """
        @dataclass
        class Point:
            x: int
            # y: int
            key = lambda self: 0
            async def move(self, step=1):
                moved = self.x = step
                def clamp(): pass
        type Pair[T] = tuple[T, T]
        ''', """np import, first variable, second variable, rest variable, NOTE variable, Point class, Point|x variable,
        Point|key method, Point|move method, Point.move|clamp function, Pair type"""),
    "a.pyx": ("cdef class Buffer:\n    cpdef int size(self): pass\n", "Buffer class, Buffer|size method"),
    "A.java": ("""
        package app.model;
        public class A<T> {
            private int width, height;
            A() { int local = 1; }
            void accept(List<? super @Nullable T> items) {}
            record Point(int x, int... rest) {}
            enum Mode { FAST }
            @interface Tag { String value(); }
        }
        """, """app.model package, A class, A|width field, A|height field, A|A method, A|accept method, A|Point class,
        A.Point|x field, A.Point|rest field, A|Mode enum, A.Mode|FAST enumerator, A|Tag interface,
        A.Tag|value method"""),
    "a.cs": ("""
        namespace App.Model;
        public class Box<T> : IBox where T : class {
            int width;
            public event Action Changed;
            public T this[int i] => default;
            int IBox.Size { get; }
            public static Box<T> operator+(Box<T> a, Box<T> b) { int Twice(int n) => n; return a; }
            ~Box() {}
        }
        public record struct Point(int X);
        """, """App.Model namespace, App.Model|Box class, App.Model.Box|width field, App.Model.Box|Changed event,
        App.Model.Box|this property, App.Model.Box|Size property, App.Model.Box|operator + method,
        App.Model.Box.operator +|Twice function, App.Model.Box|~Box method, App.Model|Point struct,
        App.Model.Point|X property"""),
    "branches.cs": ("""
        class Port {
        #if UNIX
            void OpenUnix() {
        #elif MAC
            void OpenMac() {
        #else
            void OpenOther() {
        #endif
            }
            void Close() {}
        }
        """, "Port class, Port|OpenUnix method, Port|OpenMac method, Port|OpenOther method, Port|Close method"),
    "a.php": (r"""
        <p>html</p><?php
        namespace App\Model;
        use Lib\Clock;
        class Box {
            const SIDES = 4;
            private $width;
            function __construct(public int $height) { return function () { $inner = 1; }; }
        }
        enum Mode { case Fast; }
        namespace Other;
        function setup() { define('READY', true); }
        """, r"""App\Model namespace, App\Model|Clock import, App\Model|Box class, App\Model\Box|SIDES constant,
        App\Model\Box|width variable, App\Model\Box|__construct method, App\Model\Box|height variable,
        App\Model|Mode enum, App\Model\Mode|Fast enumerator, Other namespace, Other|setup function,
        Other|READY constant"""),
    "a.rb": ("""
        module Shop
          class Cart::Item < Base; include Priced; end
          class Till
            class << self; attr_accessor :rate; end
            def self.open; x = if a then 1 end; end
            def empty? = true
            alias blank? empty?
            define_method(:close) {}
          end
          Line = Struct.new(:text) do
            def width=(n); end
          end
        end
        """, """Shop module, Shop.Cart|Item class, Shop|Till class, Shop.Till|rate property, Shop.Till|rate= property,
        Shop.Till|open method, Shop.Till|empty? method, Shop.Till|blank? method, Shop.Till|close method,
        Shop|Line constant, Shop.Line|width= method"""),
    "a.rs": ("""
        mod shapes {
            pub enum Shape { Circle { radius: f64 } }
            pub trait Area { const SIDES: u8; fn area(&self) -> f64; }
            impl<'a, T> Area for &'a crate::List<T> { fn r#type() { let local = 1; } }
        }
        on_unix! { on_linux! { pub struct Socket { fd: i32 } } }
        macro_rules! square { ($x:expr) => { fn hidden() {} } }
        static COUNT: u8 = 0;
        """, """shapes module, shapes|Shape enum, shapes::Shape|Circle enumerator, shapes::Shape::Circle|radius field,
        shapes|Area interface, shapes::Area|SIDES constant, shapes::Area|area method, shapes|List implementation,
        shapes::List|type method, Socket struct, Socket|fd field, square define, COUNT variable"""),
}


def outline(workspace):
    found = workspace.run_json("symbols", "", "--limit", "0")
    found.sort(key=lambda each: (each["line"], each["column"], each["name"]))
    return [f"{each['container']}|{each['name']} {each['kind']}".removeprefix("|") for each in found
            if each["kind"] not in ("local", "parameter")]


@pytest.mark.parametrize("name", SAMPLES)
def test_kinds_and_containers(workspace, name):
    text, expected = SAMPLES[name]
    workspace.write({name: textwrap.dedent(text)})
    assert outline(workspace) == [each.strip() for each in expected.split(",")]


def test_a_local_is_no_global(workspace):
    workspace.write({"a.ts": "function f() { const total = 1; }", "a.php": "<?php $f = function () { $total = 1; };",
                     "a.py": "def f():\n    total = 1\n", "A.java": "class A { static { int total = 1; } }",
                     "a.cs": "class A { Action a = () => { int total = 1; }; }"})
    assert [each["kind"] for each in workspace.run_json("symbols", "total")] == ["local"] * 5


def test_a_constructor_is_a_method(workspace):
    server = workspace.start({"a.ts": "class Box { constructor() {} }"})
    assert server.names("kind:method constructor") == ["constructor"]


def test_a_name_is_at_its_definition_and_not_at_an_earlier_call(workspace):
    server = workspace.start({"a.js": "function a(x){return render(x)}function render(x){return x}",
                              "b.ts": 'const s = "é😀"; function after() {}'})
    assert (server.places("render"), server.places("after")) == ([("a.js", 0, 40)], [("b.ts", 0, 26)])


def test_the_extent_of_an_item_in_a_macro_call(workspace):
    text = "\nouter! {\n  inner! {\n    fn first() {\n    }\n  }\n}\nfn second() {}\n"
    server = workspace.start({"a.rs": text})
    found = server.request("textDocument/documentSymbol", {"textDocument": {"uri": (server.root / "a.rs").as_uri()}})
    ranges = [each.get("location", each)["range"] for each in found]
    assert [(each["start"]["line"], each["end"]["line"]) for each in ranges] == [(3, 4), (7, 7)]


@pytest.mark.parametrize("name, text, places", [
    ("a.vue", '<template>function no() {}</template>\n<!-- <script>function no() {}</script> -->\n'
              '<script>function one() {}</script><script setup lang="ts" generic="T extends A<B>">\n'
              "  interface two {}\n</script>", [(2, 17), (3, 12)]),
    ("a.svelte", '<script context="module">\n  export function one() {}\n</script>\n<p>é</p><script>let two</script>'
                 '<script type="application/json">{"no": 1}</script>', [(1, 18), (3, 20)]),
    ("a.astro", "---\ninterface one {}\n---\n<p>const no = 1</p>\n<script>const two = 2</script>", [(1, 10), (4, 14)]),
])
def test_the_scripts_of_a_component(workspace, name, text, places):
    server = workspace.start({name: text})
    assert server.places("one") + server.places("two") == [(name, *place) for place in places]
    assert (server.places("no"), server.found("two")) == ([], [name])


def test_a_bundle_on_one_line(workspace):
    text = "".join(f"function f{number}(a){{return a+{number}}}" for number in range(20000))
    server = workspace.start({"bundle.js": text})
    assert (server.places("f19999"), server.skipped()) == ([("bundle.js", 0, text.index("f19999"))], {})


@pytest.mark.parametrize("name, text", [
    ("a.js", "x=" + "[" * 50000 + "]" * 50000 + ";function last() {}"),
    ("a.rs", "m!{" * 2000 + "}" * 2000 + "fn last() {}"),
    ("a.py", "def f():\n  x = 1\n" + "  # comment\n" * 50000 + "  y = 1\nlast = 1\n"),
    ("A.java", "class A { int " + "a," * 100000 + "last; }"),
], ids=["brackets", "macro calls", "comments", "declarators"])
def test_deep_and_long_code_needs_no_fallback(workspace, name, text):
    workspace.write({name: text})
    done = workspace.run("symbols", "last", "--log-file", "-")
    assert done.stdout.startswith(f"{name}:") and "ctags stands in" not in done.stderr


@pytest.mark.parametrize("name, text", [
    ("a.ts", "function before() {}\nfunction broken( { if (x ]\n}\nfunction after() {}\n"),
    ("a.py", "def before(): pass\ndef broken():\n    x = [1 2 ? ]\ndef after(): pass\n"),
    ("A.java", "class A {\n  void before() {}\n  void broken() { int x = ; foo. }\n  void after() {}\n}\n"),
    ("a.cs", "class A {\n  void before() {}\n  void broken() { int x = ; foo. }\n  void after() {}\n}\n"),
    ("a.php", "<?php\nfunction before() {}\nfunction broken() { $x = ; foo-> }\nfunction after() {}\n"),
    ("a.rb", "def before; end\ndef broken\n  foo(1,\nend\ndef after; end\n"),
    ("a.rs", "fn before() {}\nfn broken() { let x = ; foo. }\nfn after() {}\n"),
])
def test_a_syntax_error_costs_no_other_function(workspace, name, text):
    server = workspace.start({name: text})
    assert [server.files(each) for each in ("before", "after")] == [[name], [name]]
