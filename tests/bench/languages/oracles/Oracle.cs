// The declarations of C# files, by Roslyn. No preprocessor symbol is defined.
using System;
using System.IO;
using System.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

using var output = new StreamWriter(Console.OpenStandardOutput());
while (Console.ReadLine() is string path)
{
    SyntaxNode root = CSharpSyntaxTree.ParseText(File.ReadAllText(path)).GetRoot();
    foreach (var inactive in root.DescendantTrivia().Where(each => each.IsKind(SyntaxKind.DisabledTextTrivia)))
    {
        var lines = inactive.GetLocation().GetLineSpan();
        for (int line = lines.StartLinePosition.Line; line < lines.EndLinePosition.Line; line++)
            output.WriteLine($"{path}\t{line + 1}\tneutral\tinactive\t*\tvalue\t-");
    }
    foreach (SyntaxNode node in root.DescendantNodes())
    {
        if (Describe(node) is not var (token, role, form, classes) || token.ValueText == "")
            continue;
        string name = node switch
        {
            BaseNamespaceDeclarationSyntax space => $"{space.Name} {token.ValueText}",
            OperatorDeclarationSyntax => $"operator{token.ValueText}",
            ConversionOperatorDeclarationSyntax conversion => $"operator{conversion.Type.ToString().Replace(" ", "")} operator",
            DestructorDeclarationSyntax => $"~{token.ValueText} {token.ValueText}",
            IndexerDeclarationSyntax => "this this[]",
            _ => token.ValueText,
        };
        int line = token.GetLocation().GetLineSpan().StartLinePosition.Line + 1;
        output.WriteLine(string.Join('\t', path, line, role, form, name, classes, ContainersOf(node)));
    }
}

static string ContainersOf(SyntaxNode node) =>
    node.Ancestors().Select(outer => outer switch
    {
        BaseTypeDeclarationSyntax type => type.Identifier.ValueText,
        MethodDeclarationSyntax method => method.Identifier.ValueText,
        FileScopedNamespaceDeclarationSyntax space => $"- {space.Name.GetLastToken().ValueText}",
        NamespaceDeclarationSyntax space => space.Name.GetLastToken().ValueText,
        _ => null,
    }).FirstOrDefault(name => name != null) ?? "-";

static (SyntaxToken, string, string, string)? Describe(SyntaxNode node) => node switch
{
    BaseNamespaceDeclarationSyntax n => (n.Name.GetLastToken(), "neutral", "namespace clause", "module"),
    BaseTypeDeclarationSyntax n => (n.Identifier, "wanted", "type", "type"),
    DelegateDeclarationSyntax n => (n.Identifier, "wanted", "delegate", "type callable"),
    LocalFunctionStatementSyntax n => (n.Identifier, "wanted", "nested function", "callable"),
    MethodDeclarationSyntax n => (n.Identifier, "member", "method", "callable"),
    ConstructorDeclarationSyntax n => (n.Identifier, "member", "constructor", "callable"),
    DestructorDeclarationSyntax n => (n.Identifier, "member", "destructor", "callable"),
    OperatorDeclarationSyntax n => (n.OperatorToken, "member", "operator", "callable"),
    ConversionOperatorDeclarationSyntax n => (n.OperatorKeyword, "member", "conversion", "callable"),
    IndexerDeclarationSyntax n => (n.ThisKeyword, "member", "indexer", "callable value"),
    PropertyDeclarationSyntax n => (n.Identifier, "member", "property", "callable value"),
    EventDeclarationSyntax n => (n.Identifier, "member", "event", "value"),
    EnumMemberDeclarationSyntax n => (n.Identifier, "member", "enum member", "value"),
    VariableDeclaratorSyntax { Parent.Parent: BaseFieldDeclarationSyntax } n => (n.Identifier, "member", "field", "value"),
    VariableDeclaratorSyntax n => (n.Identifier, "junk", "local", "value"),
    ParameterSyntax { Parent.Parent: RecordDeclarationSyntax } n => (n.Identifier, "member", "record component", "value"),
    ParameterSyntax n => (n.Identifier, "junk", "parameter", "value"),
    _ => null,
};
