"""The declarations of Python files, by the ast module."""

import ast
import sys
import tokenize

Scope = ast.Module | ast.ClassDef | ast.FunctionDef | ast.AsyncFunctionDef
TYPE_MAKERS = ("namedtuple", "NamedTuple", "NewType", "TypeVar", "TypedDict")


def classes_of(value: ast.expr | None) -> str:
    """An assignment may make an alias of a type or of a function."""
    if isinstance(value, ast.Lambda):
        return "value callable"
    makes_type = isinstance(value, ast.Call) and ast.unparse(value.func).endswith(TYPE_MAKERS)
    return "value type" if makes_type or isinstance(value, ast.Subscript) else "value"


class Lister:
    def __init__(self, path: str) -> None:
        self.path = path
        self.assigned: set[tuple[Scope, str]] = set()

    def add(self, line: int, role: str, form: str, name: str, classes: str, scope: Scope) -> None:
        print(self.path, line, role, form, name, classes, getattr(scope, "name", "-"), sep="\t")

    def assign(self, target: ast.Name, statement: ast.stmt, scope: Scope, is_local: bool) -> None:
        classes = classes_of(getattr(statement, "value", None))
        if not isinstance(scope, (ast.Module, ast.ClassDef)):
            role, form = ("junk", "local") if classes == "value" else ("neutral", "local function or type")
        elif not isinstance(statement, (ast.Assign, ast.AnnAssign)):
            role, form = "neutral", "binding"
        elif (scope, target.id) in self.assigned:
            role, form = "neutral", "reassignment"
        else:
            self.assigned.add((scope, target.id))
            role, form = ("wanted", "variable") if isinstance(scope, ast.Module) else ("member", "class variable")
        self.add(target.lineno, "neutral" if is_local and role == "member" else role, form, target.id, classes, scope)

    def visit(self, node: ast.AST, statement: ast.stmt, scope: Scope, is_local: bool) -> None:
        is_member = isinstance(scope, ast.ClassDef)
        role = "member" if is_member else "wanted"
        if isinstance(node, ast.ClassDef):
            self.add(node.lineno, "neutral" if is_local else "wanted", "class", node.name, "type", scope)
            scope = node
        elif isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef)):
            decorators = " ".join(map(ast.unparse, node.decorator_list))
            is_accessor = any(word in decorators for word in ("property", ".setter", ".deleter"))
            self.add(node.lineno, "neutral" if "overload" in decorators or is_member and is_local else role,
                     "method" if is_member else "nested function" if is_local else "function", node.name,
                     "callable value" if is_accessor else "callable", scope)
            scope, is_local = node, True
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            self.assign(node, statement, scope, is_local)
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            if ast.unparse(node.value) in ("self", "cls") or not is_local:
                self.add(node.lineno, "neutral", "attribute", node.attr, "value", scope)
        elif isinstance(node, ast.arg):
            self.add(node.lineno, "junk", "parameter", node.arg, "value", scope)
        elif isinstance(node, ast.alias):
            self.add(node.lineno, "junk", "import", (node.asname or node.name).replace("*", "all"), "value", scope)
        elif isinstance(node, ast.comprehension):
            return
        for child in ast.iter_child_nodes(node):
            self.visit(child, child if isinstance(child, ast.stmt) else statement, scope, is_local)


for path in sys.stdin.read().splitlines():
    with tokenize.open(path) as file:
        module = ast.parse(file.read(), path)
    lister = Lister(path)
    for statement in module.body:
        lister.visit(statement, statement, module, False)
