// Prints LSP 3.17's meta model. The npm package vscode-languageserver-protocol has only the schema of
// metaModel.json, so the model is derived here from what that file is generated from: the package's
// type declarations.
import { createRequire } from "node:module";
import ts from "typescript";

interface Property {
  name: string;
  type: Type;
  optional: boolean;
}

type Type =
  | { kind: "base" | "reference"; name: string }
  | { kind: "array"; element: Type }
  | { kind: "map"; key: Type; value: Type }
  | { kind: "or" | "and" | "tuple"; items: Type[] }
  | { kind: "literal"; value: { properties: Property[] } }
  | { kind: "stringLiteral" | "integerLiteral" | "booleanLiteral"; value: unknown };

interface Message {
  method: string;
  params?: Type;
  result?: Type;
}

const BASE_NAMES = new Set(["integer", "uinteger", "decimal", "DocumentUri", "URI"]);
const KEYWORDS = new Map([
  [ts.SyntaxKind.StringKeyword, "string"],
  [ts.SyntaxKind.NumberKeyword, "decimal"],
  [ts.SyntaxKind.BooleanKeyword, "boolean"],
  [ts.SyntaxKind.VoidKeyword, "null"],
  [ts.SyntaxKind.UndefinedKeyword, "null"],
]);
const ANY: Type = { kind: "reference", name: "LSPAny" };

function convertLiteral(literal: ts.LiteralTypeNode["literal"]): Type {
  if (literal.kind === ts.SyntaxKind.NullKeyword) return { kind: "base", name: "null" };
  if (ts.isStringLiteral(literal)) return { kind: "stringLiteral", value: literal.text };
  const value: unknown = JSON.parse(literal.getText());
  return { kind: typeof value === "boolean" ? "booleanLiteral" : "integerLiteral", value };
}

function convertMembers(members: readonly ts.TypeElement[]): Property[] {
  return members.filter(ts.isPropertySignature).map((member) => ({
    name: member.name.getText(),
    type: convert(member.type),
    optional: member.questionToken !== undefined,
  }));
}

function convert(node: ts.TypeNode | undefined): Type {
  if (node === undefined) return ANY;
  const keyword = KEYWORDS.get(node.kind);
  if (keyword !== undefined) return { kind: "base", name: keyword };
  if (ts.isParenthesizedTypeNode(node)) return convert(node.type);
  if (ts.isLiteralTypeNode(node)) return convertLiteral(node.literal);
  if (ts.isArrayTypeNode(node)) return { kind: "array", element: convert(node.elementType) };
  if (ts.isUnionTypeNode(node)) return { kind: "or", items: node.types.map(convert) };
  if (ts.isIntersectionTypeNode(node)) return { kind: "and", items: node.types.map(convert) };
  if (ts.isTupleTypeNode(node)) return { kind: "tuple", items: node.elements.map(convert) };
  if (ts.isTypeLiteralNode(node)) {
    const index = node.members.find(ts.isIndexSignatureDeclaration);
    if (index) return { kind: "map", key: convert(index.parameters[0].type), value: convert(index.type) };
    return { kind: "literal", value: { properties: convertMembers(node.members) } };
  }
  if (ts.isTypeReferenceNode(node) || ts.isExpressionWithTypeArguments(node)) {
    const name = (ts.isTypeReferenceNode(node) ? node.typeName : node.expression).getText();
    return { kind: BASE_NAMES.has(name) ? "base" : "reference", name };
  }
  return ANY;
}

/** A message is a namespace with the constants `method` and `type`. */
function convertMessage(namespace: ts.ModuleDeclaration): Message | undefined {
  if (namespace.body === undefined || !ts.isModuleBlock(namespace.body)) return undefined;
  const constants = namespace.body.statements
    .filter(ts.isVariableStatement)
    .flatMap((statement) => [...statement.declarationList.declarations]);
  const [method, type] = ["method", "type"].map((name) => constants.find((c) => c.name.getText() === name)?.type);
  if (method === undefined || type === undefined || !ts.isTypeReferenceNode(type)) return undefined;
  const types = (type.typeArguments ?? []).map(convert);
  const name = type.typeName.getText();
  const params = name.endsWith("0") ? undefined : types.shift();
  return { method: method.getText().slice(1, -1), params, result: name.includes("Request") ? types[0] : undefined };
}

const entry = createRequire(import.meta.url).resolve("vscode-languageserver-protocol/lib/common/api.d.ts");
const program = ts.createProgram([entry], { moduleResolution: ts.ModuleResolutionKind.Node10, types: [] });
program.getTypeChecker(); // Links nodes to their parents, which getText() needs.
const statements = program
  .getSourceFiles()
  .filter((file) => file.fileName.includes("/vscode-"))
  .flatMap((file) => [...file.statements]);
const messages = statements.filter(ts.isModuleDeclaration).flatMap((namespace) => convertMessage(namespace) ?? []);

console.log(
  JSON.stringify({
    requests: messages.filter((message) => message.result !== undefined),
    notifications: messages.filter((message) => message.result === undefined),
    structures: statements.filter(ts.isInterfaceDeclaration).map((structure) => ({
      name: structure.name.text,
      extends: (structure.heritageClauses ?? []).flatMap((clause) => clause.types.map(convert)),
      properties: convertMembers(structure.members),
    })),
    typeAliases: statements
      .filter(ts.isTypeAliasDeclaration)
      .map((alias) => ({ name: alias.name.text, type: convert(alias.type) })),
  }),
);
