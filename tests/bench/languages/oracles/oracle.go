// The declarations of Go files, by go/ast.
package main

import (
	"bufio"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"log"
	"os"
)

// A scope visits the nodes within one container.
type scope struct {
	files      *token.FileSet
	out        *bufio.Writer
	containers string
	isLocal    bool
}

func (s scope) add(role, form, classes string, names ...*ast.Ident) {
	if s.isLocal && role != "junk" {
		role = "neutral"
	}
	for _, name := range names {
		if name != nil && name.Name != "_" {
			at := s.files.PositionFor(name.Pos(), false)
			fmt.Fprintf(s.out, "%s\t%d\t%s\t%s\t%s\t%s\t%s\n", at.Filename, at.Line, role, form, name, classes, s.containers)
		}
	}
}

// typeName finds T in a receiver or an embedded field, such as *pkg.T[K].
func typeName(expr ast.Expr) *ast.Ident {
	switch e := expr.(type) {
	case *ast.StarExpr:
		return typeName(e.X)
	case *ast.IndexExpr:
		return typeName(e.X)
	case *ast.IndexListExpr:
		return typeName(e.X)
	case *ast.SelectorExpr:
		return e.Sel
	}
	name, _ := expr.(*ast.Ident)
	return name
}

func (s scope) members(fields *ast.FieldList, form, classes string) {
	for _, field := range fields.List {
		s.add("member", form, classes, field.Names...)
		inner := s
		if len(field.Names) == 0 {
			s.add("neutral", "embedded type", "value", typeName(field.Type))
		} else {
			inner.containers += " " + field.Names[0].Name
		}
		ast.Walk(inner, field.Type)
	}
}

func (s scope) Visit(node ast.Node) ast.Visitor {
	switch n := node.(type) {
	case *ast.File:
		s.add("neutral", "package clause", "module", n.Name)
		s.containers = "- " + n.Name.Name
	case *ast.ImportSpec:
		s.add("junk", "import", "module", n.Name)
	case *ast.FuncDecl:
		if n.Recv == nil {
			s.add("wanted", "function", "callable", n.Name)
		} else {
			s.containers = typeName(n.Recv.List[0].Type).Name
			s.add("member", "method", "callable", n.Name)
		}
		s.isLocal = true
	case *ast.FuncLit, *ast.FuncType:
		s.isLocal = true
	case *ast.TypeSpec:
		s.add("wanted", "type", "type", n.Name)
		s.containers = n.Name.Name
	case *ast.ValueSpec:
		if s.isLocal {
			s.add("junk", "local", "value", n.Names...)
		} else {
			s.add("wanted", "variable or constant", "value", n.Names...)
		}
		// The fields of a variable's anonymous struct are neutral, like those of a local type.
		s.isLocal = true
	case *ast.AssignStmt:
		for i, target := range n.Lhs {
			if name, ok := target.(*ast.Ident); ok && n.Tok == token.DEFINE {
				if _, isFunction := n.Rhs[i%len(n.Rhs)].(*ast.FuncLit); isFunction {
					s.add("neutral", "local function variable", "callable value", name)
				} else {
					s.add("junk", "local", "value", name)
				}
			}
		}
	case *ast.StructType:
		s.members(n.Fields, "field", "value")
		return nil
	case *ast.InterfaceType:
		s.members(n.Methods, "interface method", "callable")
		return nil
	case *ast.Field:
		s.add("junk", "parameter", "value", n.Names...)
	}
	return s
}

func main() {
	top := scope{files: token.NewFileSet(), out: bufio.NewWriter(os.Stdout)}
	defer top.out.Flush()
	for paths := bufio.NewScanner(os.Stdin); paths.Scan(); {
		file, err := parser.ParseFile(top.files, paths.Text(), nil, 0)
		if err != nil {
			log.Fatal(err)
		}
		ast.Walk(top, file)
	}
}
