"""In each case every use must lead to exactly its definition, and so must the definition itself."""

import pytest

from marked import Marked

CASES = {
    "c scopes": """
        === a.c
        int «global»x;
        struct «tag»x { int «field»x; };
        #define TWICE(«macro»x) (‹macro›x + ‹macro›x)
        int declared(int x);
        int f(int «param»x, void (*«callback»run)(int)) {
            int y = ‹param›x;
            { int «inner»x = 1; y += ‹inner›x; }
            for (int «loop»x = 0; ‹loop›x < 2; ‹loop›x++)
                ‹callback›run(‹loop›x);
            struct ‹tag›x s = {.‹field›x = ‹param›x};
            if (y) goto ‹label›done;
        «label»done:
            return s.‹field›x + ‹param›x;
        }
        /*é🚀*/int g(void) { return ‹global›x; }
        int old(a)
            int «old»a;
        { return ‹old›a; }
    """,
    "c files": """
        === src/main.c
        #include ‹header›"../lib/list.h"
        #include <‹deep›net/sock.h>
        static int «own»init(void) { return 0; }
        int main(void) { ‹own›init(); ‹push›push(‹size›SIZE); ‹shared›shared(); return ‹near›DEPTH + ‹far›ONLY_FAR; }
        === src/other.c
        static int init(void) { return 1; }
        static int shared(void) { return 1; }
        int push(long other) { return 0; }
        === src/unused.h
        #define SIZE 1
        #define ONLY_FAR 2
        === lib/list.h
        «header»#include "base.h"
        #define «size»SIZE 2
        #define «near»DEPTH 1
        int push(int);
        === lib/base.h
        #include "list.h"
        #define DEPTH 2
        #define «far»ONLY_FAR 1
        === lib/list.c
        #include "list.h"
        int «push»push(int a) { return a; }
        === far/away/shared.c
        int «shared»shared(void) { return 2; }
        === include/net/sock.h
        «deep»int sock;
        === README.md
        # shared
    """,
    "c members": """
        === a.h
        struct file { int «file»size; struct inode *«inode»node; };
        struct inode { int «isize»size; };
        typedef struct { int «anon»size; } page_t;
        typedef struct block { int «block»size; } «typedef»block;
        struct inode *lookup(void);
        === a.c
        #include "a.h"
        int f(struct file *f, page_t *p, void *v) {
            ‹typedef›block b[2];
            return f->‹file›size + f->‹inode›node->‹isize›size + p->‹anon›size + b[0].‹block›size
                + lookup()->‹isize›size + ((struct file *)v)->‹file›size;
        }
    """,
    "c++": """
        === a.hpp
        namespace n {
        class «class»Shape { public: Shape(); int area(); int «sides»sides; };
        class Circle : public Shape { public: int area(); };
        class Other { public: int area(); int sides; };
        }
        === a.cpp
        #include "a.hpp"
        namespace n {
        Shape::Shape() {}
        int Shape::«shape»area() { return ‹sides›sides; }
        int Circle::«circle»area() { return Shape::‹shape›area(); }
        int Other::area() { return 0; }
        }
        int f(n::Circle &c) { n::‹class›Shape s; return c.‹circle›area() + s.‹shape›area() + c.‹sides›sides; }
    """,
    "python": """
        === app/main.py
        import ‹util›pkg.util
        import pkg.util as u
        from pkg import ‹helper›helper, ‹util›util
        from .local import ‹run›run as go
        from stars import *
        from os import «outside»path
        «top»total = 0
        class «class»Runner:
            def «method»start(self, «param»total):
                «local»count, other = ‹param›total, 1
                ‹local›count = ‹local›count + 1
                self.‹stop›stop(total=‹local›count)
                return [‹each›n for «each»n in other], lambda «arg»n: ‹arg›n
            def «stop»stop(self):
                global total
                total = 1
                with open("f") as «file»f:
                    return ‹file›f, f"{‹top›total}"
        class Other:
            def start(self): pass
            def stop(self): pass
        def main():
            runner = ‹class›Runner()
            runner.‹method›start(‹helper›helper(), ‹run›go(), ‹star›star(), ‹outside›path)
            return pkg.util.‹parse›parse(), u.‹parse›parse(), util.‹parse›parse()
        === app/local.py
        def «run»run(): pass
        === pkg/__init__.py
        from .inner import helper
        === pkg/inner.py
        def «helper»helper(): pass
        === pkg/util.py
        «util»import sys
        def «parse»parse(): pass
        === stars.py
        def «star»star(): pass
        === app/decoy.py
        def helper(): pass
        def parse(): pass
        def go(): pass
        def star(): pass
        def path(): pass
    """,
    "typescript": """
        === src/main.ts
        import ‹default›Thing, { ‹a›a, ‹b›b as c } from "‹index›./lib";
        import * as all from "./lib/b.js";
        import { ‹aliased›aliased } from "@app/deep";
        function f(«p»a: number, { «key»key, other: «renamed»r }: Options): void {
          const «local»c = ‹p›a + ‹key›key + ‹renamed›r;
          [1].map(«arrow»a => ‹arrow›a + ‹local›c, ‹p›a);
          [1].map((«two»a, i) => { return `${‹two›a}`; });
          for (const «loop»a of []) { use(‹loop›a); }
          if (key) { var «hoisted»v = 1; }
          use(‹hoisted›v);
        }
        new ‹default›Thing(‹a›a(), ‹b›c(), all.‹b›b(), ‹aliased›aliased, ‹visible›hidden());
        === src/lib/index.ts
        «index»export * from "./a";
        export { b } from "./b";
        export default class «default»Real {}
        === src/lib/a.ts
        export function «a»a() {}
        === src/lib/b.ts
        export function «b»b() {}
        === src/decoy.ts
        export function a() {}
        export function c() {}
        export const aliased = 1;
        function hidden() {}
        === far/away/deep.ts
        export const «aliased»aliased = 2;
        export function «visible»hidden() {}
        === tsconfig.json
        { "compilerOptions": { "paths": { "@app/*": ["far/away/*"] } } }
    """,
    "commonjs": """
        === a.js
        const make = require("./make");
        const { ‹one›one } = require("./many");
        const many = require("./many");
        ‹make›make(‹one›one(), many.‹two›two());
        === make.js
        function «make»create() {}
        module.exports = create;
        === many.js
        function «one»one() {}
        function «two»two() {}
        module.exports = { one, two };
        === decoy.js
        function one() {}
        function two() {}
    """,
    "go": """
        === go.mod
        module example.invalid/app
        === cmd/main.go
        package main
        import (
            "errors"
            ‹package›"example.invalid/app/store"
        )
        type «server»server struct { «name»name string }
        type client struct { name string }
        func New() {}
        func («receiver»s *‹server›server) run(«a»a, b int) («result»err error) {
            «local»db, ok := store.‹open›Open(‹a›a)
            if «shadow»a := ‹sibling›sibling(); ‹shadow›a > 0 {
                return ‹result›err
            }
            for _, «item»v := range []int{1} { use(‹item›v, ‹a›a) }
            ‹local›db.‹close›Close(‹receiver›s.‹name›name, errors.‹none›New(), server{‹name›name: "x"})
            return nil
        }
        func pair() (‹server›server, error) { return server{}, nil }
        === cmd/other.go
        package main
        func «sibling»sibling() int { return 0 }
        === store/store.go
        «package»package store
        type DB struct{}
        func «open»Open(n int) (*DB, bool) { return nil, true }
        func (d *DB) «close»Close() {}
        func sibling() {}
        === other/other.go
        package other
        type File struct{}
        func Open() {}
        func (f *File) Close() {}
    """,
    "java": """
        === src/app/Main.java
        package app;
        import lib.‹list›List;
        import static lib.Util.‹max›max;
        public class Main {
            private int «field»count;
            int run(int «param»n, String[] names) {
                ‹list›List «local»list = new ‹list›List();
                for (String «each»name : names) { ‹local›list.‹add›add(‹each›name); }
                apply(«lambda»n2 -> ‹lambda›n2 + ‹param›n);
                return ‹max›max(‹field›count, ‹sibling›Sibling.‹size›size());
            }
        }
        === test/app/Sibling.java
        package app;
        class «sibling»Sibling { static int «size»size() { return 0; } }
        === src/lib/List.java
        package lib;
        public class «list»List { public List() {} public void «add»add(String s) {} public int size() {} }
        === src/lib/Util.java
        package lib;
        public class Util { public static int «max»max(int a, int b) { return a; } }
        === src/other/List.java
        package other;
        public class List { public int count; public void add(String s) {} public static int max() {} }
        === src/other/Sibling.java
        package other;
        public class Sibling {}
    """,
    "rust": """
        === src/main.rs
        mod ‹net›net;
        mod other;
        use crate::net::{‹conn›Conn, tcp::‹listen›listen as serve};
        fn main(«param»x: u32) {
            let «first»x = ‹param›x + 1;
            let mut «second»x = ‹first›x + 1;
            let conn = ‹conn›Conn::‹new›new();
            if let Some(«some»x) = ‹listen›serve() { drop(‹some›x); }
            match conn.‹read›read() { Ok(«arm»x) => ‹arm›x, None => ‹second›x }
            run(|«closure»x| ‹closure›x, ‹second›x, net::tcp::‹listen›listen());
        }
        === src/net/mod.rs
        «net»pub mod tcp;
        pub struct «conn»Conn;
        impl Conn {
            pub fn «new»new() -> Conn { Conn }
            pub fn «read»read(&self) {}
        }
        === src/net/tcp.rs
        pub fn «listen»listen() {}
        === src/other.rs
        pub struct File;
        impl File {
            pub fn new() -> File { File }
            pub fn read(&self) {}
        }
        pub fn listen() {}
    """,
    "without imports": """
        === bin/tool.rb
        def run(«param»count)
          «local»total = ‹param›count
          [1].each { |«block»n| puts ‹block›n + ‹local›total }
          ‹near›helper
        end
        === bin/near.rb
        def «near»helper
        end
        === a.lua
        local function f(«lua»a)
          local «b»b = ‹lua›a
          return ‹b›b
        end
        === a.f90
        subroutine «fortran»Solve()
        end subroutine
        program p
          call ‹fortran›SOLVE()
        end program
        === a.el
        (defun «lisp»my-first-thing () 1)
        (‹lisp›my-first-thing)
    """,
}


@pytest.mark.parametrize("case", CASES)
def test_each_use_leads_to_its_definition(workspace, case):
    marked = Marked(CASES[case])
    server = workspace.start(marked.files)
    places = [(mark, place) for mark, uses in marked.uses.items() for place in uses]
    places += [(mark, place) for mark, (place, *_) in marked.targets.items()
               if place[1:] != (0, 0) and mark != "outside"]
    found = [(mark, place, server.locate("definition", place)) for mark, place in places]
    assert [each for each in found if each[2] != marked.targets.get(each[0], [])] == []


def test_declaration_prefers_the_prototype_and_falls_back(workspace):
    server = workspace.start({"a.h": "int f(void);\n", "a.c": '#include "a.h"\nint f(void) { return g(); }\n',
                              "b.c": '#include "a.h"\nint g(void) { return f(); }\n'})
    assert server.locate("declaration", ("b.c", 1, 21)) == server.locate("declaration", ("a.c", 1, 4)) == [
        ("a.h", 0, 4)]
    assert server.locate("definition", ("a.h", 0, 4)) == [("a.c", 1, 4)]
    assert server.locate("declaration", ("a.c", 1, 21)) == [("b.c", 1, 4)]


def test_the_rest_come_by_nearness_and_private_names_only_without_any_other(workspace):
    server = workspace.start({"x/y/use.c": "int u = f() + g();\n", "x/y/z.c": "static int f() {}\nstatic int g() {}\n",
                              "a.c": "int f() {}\n", "x/w.c": "int f() {}\n"})
    assert server.locate("definition", ("x/y/use.c", 0, 8)) == [("x/w.c", 0, 4), ("a.c", 0, 4)]
    assert server.locate("definition", ("x/y/use.c", 0, 14)) == [("x/y/z.c", 1, 11)]


def test_the_end_of_a_name_and_a_comment_count_but_a_string_does_not(workspace):
    server = workspace.start({"a.c": 'int name;\nint b = name; /* name */\nchar *s = "name";\n'})
    assert [server.locate("definition", ("a.c", *place)) for place in [(1, 12), (1, 18), (2, 12), (9, 9), (1, 7)]] == [
        [("a.c", 0, 4)], [("a.c", 0, 4)], [], [], []]


def test_unsaved_buffers_count_on_both_sides(workspace):
    server = workspace.start({"a.py": "x = 1\n", "b.py": "def f(): pass\n", "c.py": "def f(): pass\n"})
    server.open("a.py", "from new import f\nf()\n")
    server.open("new.py", "\n\ndef f(): pass\n")
    assert server.locate("definition", ("a.py", 1, 0)) == [("new.py", 2, 4)]
    server.change("new.py", {"text": "from c import f\n"})
    assert server.locate("definition", ("a.py", 1, 0)) == [("c.py", 0, 4)]


def test_files_outside_the_index_can_be_read_from(workspace):
    server = workspace.start({".ignore": "out/\n", "out/a.c": "int own;\nint b = own + f();\n", "f.c": "int f() {}\n"})
    assert [server.locate("definition", ("out/a.c", 1, column)) for column in (8, 14)] == [
        [("out/a.c", 0, 4)], [("f.c", 0, 4)]]
    outside = workspace.folder / "elsewhere.c"
    server.open(outside, "int own;\nint b = own + f();\n")
    assert [server.locate("definition", (outside, 1, column)) for column in (8, 14)] == [
        [(outside.as_uri(), 0, 4)], [("f.c", 0, 4)]]
    assert server.locate("definition", ("missing.c", 0, 0)) == []


def test_the_command_takes_a_name_or_a_place(workspace):
    workspace.write({"a.h": "int f(void);\n", "a.c": "static int f(void) { return 0; }\nint g = f();\n",
                     "b.c": "int f(void) { return 1; }\n",
                     "c.py": "class A:\n  def m(s): pass\nclass B:\n  def m(s): pass\n"})
    assert workspace.run("def", "f").stdout == (
        "b.c:1:5:int f(void) { return 1; }\na.c:1:12:static int f(void) { return 0; }\n")
    assert workspace.run("def", "f", "--declaration").stdout == "a.h:1:5:int f(void);\n"
    assert workspace.run("def", "B.m").stdout == "c.py:4:7:  def m(s): pass\n"
    assert [(each["path"], each["line"], each["role"]) for each in workspace.run_json("def", "a.c:2:9")] == [
        ("a.c", 1, "definition")]
    workspace.run("def", "nothing", status=1)
    assert "gone.c" in workspace.run("def", "gone.c:1:1", status=2).stderr
