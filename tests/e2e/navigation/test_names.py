"""A name is a word by the rule of its own language. In each case, the marks with one letter are all the places of
one name."""

import pytest

from marked import Marked

CASES = {
    "Ruby": """
        === door.rb
        class Door
          def «a»lock; end
          def «b»lock!; end
          def «c»open?; end
          def «d»open; end
        end
        === use.rb
        d.‹b›lock!
        d.‹a›lock if d.‹c›open? && d.‹d›open!=1
        n = d.‹d›open ?d.‹a›lock : {d.‹c›open?=>1}
    """,
    "Elixir": """
        === door.ex
        defmodule Door do
          def «a»fetch(d), do: d
          def «b»fetch!(d), do: ‹a›fetch(d)
        end
        === use.ex
        Door.‹b›fetch!(Door.‹a›fetch(1))
    """,
    "Julia": """
        === a.jl
        function «a»grow(v) end
        function «b»grow!(v) end
        === b.jl
        ‹b›grow!(1); ‹a›grow!=2
    """,
    "shell": """
        === a.sh
        «a»build-all() { ‹b›build; }
        «b»build() { :; }
        «c»log::info() { :; }
        === b.sh
        ‹a›build-all && ‹b›build && ./build.sh && ‹c›log::info
        echo $‹b›build-all ${‹b›build-all} $((‹b›build-all)) `‹a›build-all`
    """,
    "make": """
        === Makefile
        «a»build-all: ‹b›build build.o
        «b»build:
        «c»obj-y = 1
        === b.mk
        all: ‹a›build-all ‹b›build $(‹c›obj-y) ${‹c›obj-y}
    """,
    "PowerShell": """
        === a.ps1
        function «a»Get-Thing { }
        function «b»Get { }
        === b.ps1
        ‹a›get-thing | ‹b›GET
    """,
    "Lisp": """
        === a.lisp
        (defun «a»build-all () (‹b›build))
        (defun «b»build () 1)
        === b.lisp
        (‹a›BUILD-ALL (‹b›build))
    """,
    "Clojure": """
        === a.clj
        (defn «a»valid? [x] x)
        (defn «b»valid [x] x)
        === b.clj
        (a/‹a›valid? (a/‹b›valid 1))
    """,
    "CSS": """
        === a.css
        «a».btn-big { color: red }
        «b».btn { color: red }
        === b.css
        @supports selector(p .‹a›btn-big .‹b›btn);
    """,
    "Haskell": """
        === A.hs
        «a»step x = ‹b›step' x
        «b»step' x = ‹c›step'' 'a' ‹a›step
        «c»step'' x y = x
        === B.hs
        run = ‹b›step' ‹c›step'' '"' ‹a›step
    """,
    "OCaml": """
        === a.ml
        let «a»step x = x
        let «b»step' x = ‹a›step x
        === b.ml
        let run = A.‹b›step' (A.‹a›step 1)
    """,
    "JavaScript": """
        === a.js
        class A {
          «a»#size = 1;
          «b»size() { return this.‹a›#size; }
          has(o) { return ‹a›#size in o && this.‹b›size(); }
        }
    """,
    "C++": """
        === a.hpp
        struct A {
            bool «a»operator==(A o) { return true; }
            bool «b»operator = (A o) { return ‹a›operator ==(o); }
            int «c»operator()(int) { return 0; }
            void *«d»operator new [](unsigned long) { return 0; }
            «e»operator bool() { return true; }
        };
        === b.cpp
        #include "a.hpp"
        int f(A a) { return a.‹a›operator==(a) + a.‹b›operator=(a) + a.‹c›operator() (1) + a.‹e›operator bool(); }
        auto p = &A::‹a›operator==;
        void *q = A::‹d›operator new[](1);
    """,
    "C has no operators": """
        === a.c
        int «a»operator;
        int f(void) { return ‹a›operator == 1 || ‹a›operator==(2); }
    """,
    "Fortran": """
        === a.f90
        subroutine «a»SolveIt()
        end subroutine
        === b.f90
        program main
          call ‹a›solveit()
          call ‹a›SOLVEIT()
        end program
        === c.c
        void solveit(void) {}
    """,
    "SQL": """
        === a.sql
        CREATE TABLE «a»Orders (id int);
        === b.sql
        select * from ‹a›ORDERS, ‹a›orders;
    """,
    "Pascal": """
        === a.pas
        procedure «a»DrawIt;
        begin ‹a›drawit; end;
    """,
    "Ada": """
        === a.adb
        procedure «a»Draw_It is begin ‹a›DRAW_IT; end;
    """,
    "Basic": """
        === a.bas
        SUB «a»DrawIt
        END SUB
        CALL ‹a›drawit
    """,
    "VHDL": """
        === a.vhd
        entity «a»Adder is end;
        === b.vhd
        architecture rtl of ‹a›ADDER is begin end;
    """,
    "COBOL": """
        === a.cob
               PROCEDURE DIVISION.
               «a»DRAW-IT.
                   PERFORM ‹b›draw.
               «b»DRAW.
                   PERFORM ‹a›draw-it.
    """,
    "R": """
        === a.r
        «a»read.all <- function() ‹b›read()
        «b»read <- function() ‹a›read.all()
    """,
}


@pytest.mark.parametrize("name", CASES)
def test_definition_references_highlights_and_hover(workspace, name):
    marked = Marked(CASES[name])
    server = workspace.start(marked.files)
    for letter, targets in marked.targets.items():
        uses = marked.uses[letter]
        for path, line, column in uses:
            place = (path, line, column + 2)
            assert server.locate("definition", place) == targets, place
            assert sorted(server.references(place, declarations=False)) == sorted(uses), place
            highlights = [each["range"] for each in server.at("documentHighlight", place)]
            assert len(highlights) == sum(each[0] == path for each in uses + targets), place
            hovered = server.at("hover", place)["range"]
            assert hovered in highlights and hovered["start"] == {"line": line, "character": column}


def test_the_whole_name_is_under_the_cursor_up_to_its_end(workspace):
    server = workspace.start({"a.rb": "def lock; end\ndef lock!; end\nlock!\n",
                              "a.cpp": "bool operator==(A, A) {}\nbool b = operator ==(x, y);\n"})
    assert {server.locate("definition", ("a.rb", 2, column))[0] for column in range(6)} == {("a.rb", 1, 4)}
    assert {server.locate("definition", ("a.cpp", 1, column))[0] for column in range(9, 21)} == {("a.cpp", 0, 5)}


def joined(*names):
    return Marked("".join(CASES[name] for name in names))


def test_a_search_puts_the_name_first(workspace):
    server = workspace.start(joined("Ruby", "shell", "Haskell", "JavaScript", "C++", "Clojure").files)
    for name in "lock lock! open open? build build-all step step' step'' size #size valid valid? log::info".split():
        assert server.names(name)[0] == name
    for sign in ("==", "=", "()"):
        for query in (f"operator{sign}", f"operator {sign}", f"A::operator{sign}"):
            assert server.names(query)[0] == f"operator {sign}", query


def test_a_request_by_name(workspace):
    marked = joined("Ruby", "shell", "C++", "SQL", "CSS")
    workspace.write(marked.files | {"door.rbs": "def lock!: () -> void\n"})
    counts = {name: len(workspace.run_json("refs", name)) for name in ("lock!", "lock", "build-all", "operator==",
                                                                       "A::operator==", "orders")}
    assert counts == {"lock!": 3, "lock": 3, "build-all": 3, "operator==": 4, "A::operator==": 4, "orders": 3}
    assert workspace.run("def", "ORDERS").stdout.startswith("a.sql:1:14")
    assert workspace.run("def", "btn-big").stdout.startswith("a.css:1:1")


@pytest.mark.parametrize("path, text, label, start", [
    ("a.sh", "build-all() { :; }\nbuild-", "build-all", 0),
    ("a.sh", "build-all() { :; }\n: ; build-a", "build-all", 4),
    ("a.rb", "def lock!; end\nd.loc", "lock!", 2),
    ("a.hs", "step' x = x\ny = ste", "step'", 4),
    ("a.js", "class A { #size = 1; m() {\nthis.#", "#size", 5),
    ("a.css", ".btn-big { }\np .btn-", "btn-big", 3),
])
def test_completion(workspace, path, text, label, start):
    server = workspace.start({path: text + "\n}}\n" * (path == "a.js")})
    item = server.at("completion", (path, 1, len(text.split("\n")[1])))["items"][0]
    assert (item["label"], item["textEdit"]["range"]["start"]["character"]) == (label, start)
