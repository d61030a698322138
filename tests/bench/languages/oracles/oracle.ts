// The declarations of TypeScript, TSX and JavaScript files, by the TypeScript compiler's parser.
import * as fs from "node:fs";
import * as ts from "typescript";

type Role = "wanted" | "member" | "neutral" | "junk";

const NONE = "-";
const EITHER = "callable value";

function isWrapper(node: ts.Node): node is ts.ParenthesizedExpression | ts.AssertionExpression | ts.SatisfiesExpression {
  return ts.isParenthesizedExpression(node) || ts.isAssertionExpression(node) || ts.isSatisfiesExpression(node);
}

function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
}

/** The value of an expression, without parentheses, casts and chained assignments. */
function unwrap(node: ts.Node): ts.Node {
  return isWrapper(node) ? unwrap(node.expression) : isAssignment(node) ? unwrap(node.right) : node;
}

function isFunction(node: ts.Node | undefined): boolean {
  return node !== undefined && (ts.isArrowFunction(unwrap(node)) || ts.isFunctionExpression(unwrap(node)));
}

function isImport(node: ts.Node): boolean {
  if (ts.isPropertyAccessExpression(node) || ts.isAwaitExpression(node) || isWrapper(node)) {
    return isImport(node.expression);
  }
  return ts.isCallExpression(node) && ["require", "import"].includes(node.expression.getText());
}

function isLocal(node: ts.Node): boolean {
  return !!ts.findAncestor(node.parent, (each) => ts.isFunctionLike(each) || ts.isClassStaticBlockDeclaration(each));
}

function textOf(name: ts.Node): string {
  return ts.isMemberName(name) || ts.isLiteralExpression(name) ? name.text.replace(/\s/g, "") : "*";
}

/** The names that an assignment's target goes by as a container: `a.X.prototype` is X. */
function targetNames(node: ts.Node): string[] {
  if (/^(module\.)?exports$/.test(node.getText())) return [NONE, "exports", "module"];
  if (!ts.isPropertyAccessExpression(node)) return [ts.isIdentifier(node) ? node.text : NONE];
  return node.name.text === "prototype" ? targetNames(node.expression) : [node.name.text];
}

/** The names of the variables, keys or assignment targets that directly hold an expression. */
function holdersOf(node: ts.Node): string[] {
  const parent = node.parent;
  if (isWrapper(parent)) return holdersOf(parent);
  if (isAssignment(parent) && parent.right === node) return [...targetNames(parent.left), ...holdersOf(parent)];
  if (ts.isVariableDeclaration(parent) || ts.isPropertyAssignment(parent) || ts.isPropertyDeclaration(parent)) {
    return ts.isIdentifier(parent.name) || ts.isPrivateIdentifier(parent.name) || ts.isStringLiteral(parent.name)
      ? [textOf(parent.name)]
      : [];
  }
  return [];
}

/** The names that may stand for the container of a node's children. An anonymous one passes on those around it. */
function containersWithin(node: ts.Node, outer: string[]): string[] {
  const isExpression = isFunction(node) || ts.isClassExpression(node) || ts.isObjectLiteralExpression(node);
  const isScope = ts.isFunctionLike(node) || ts.isClassLike(node) || ts.isInterfaceDeclaration(node) ||
    ts.isEnumDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isModuleDeclaration(node);
  if (ts.isConstructorDeclaration(node)) return ["constructor", ...outer];
  if (isWrapper(node) || isAssignment(node)) return outer;
  if (!isExpression && !isScope) return ts.isExpression(node) ? [...holdersOf(node), ...outer] : outer;
  const name = ts.getNameOfDeclaration(node as ts.Declaration);
  const names = [...(name && textOf(name) !== "*" ? [textOf(name)] : []), ...(isExpression ? holdersOf(node) : [])];
  if (names.length > 0) return names.flatMap((each) => [each, each.replace(/.*[./]/, "")]);
  const call = node.parent;
  if (ts.isCallExpression(call) && ts.isObjectLiteralExpression(node)) {
    // The methods of `X = Base.extend({...})` and of `Object.assign(X.prototype, {...})` are X's.
    const extended = call.arguments.filter((each) => /^[\w$.]+\.prototype$/.test(each.getText()));
    const owners = [...extended.flatMap(targetNames), ...holdersOf(call)];
    if (owners.length > 0) return isLocal(node) ? [...owners, ...outer, NONE] : owners;
    if (/^[\w$.]+$/.test(call.arguments[0].getText())) return [...targetNames(call.arguments[0]), ...outer, NONE];
  }
  return [...outer, NONE, ...(outer.includes(NONE) ? ["default"] : [])];
}

/** Whether a signature has no body because a namesake beside it has one. */
function isOverload(node: ts.FunctionLikeDeclaration): boolean {
  const isBody = (each: ts.Node) => each.kind === node.kind && !!(each as ts.FunctionLikeDeclaration).body &&
    (each as ts.FunctionLikeDeclaration).name?.getText() === node.name?.getText();
  return !node.body && !!ts.forEachChild(node.parent, isBody);
}

/** Whether a type literal is what an alias stands for, alone or as a part of a union, an intersection or a generic. */
function isAliased(node: ts.Node): boolean {
  const parent = node.parent;
  if (ts.isTypeAliasDeclaration(parent)) return true;
  return (ts.isUnionTypeNode(parent) || ts.isIntersectionTypeNode(parent) || ts.isParenthesizedTypeNode(parent) ||
    ts.isTypeReferenceNode(parent)) && isAliased(parent);
}

function classesOf(value: ts.Node | undefined): string {
  if (value && ts.isClassExpression(unwrap(value))) return "type value";
  if (value && ts.isFunctionExpression(unwrap(value))) return `${EITHER} type`;
  const wrapsFunction = value && ts.isCallExpression(value) && value.arguments.some(isFunction);
  return isFunction(value) || wrapsFunction ? EITHER : "value";
}

class Lister {
  readonly rows: string[] = [];

  constructor(private readonly file: ts.SourceFile) {}

  private add(name: ts.Node, role: Role, form: string, classes: string, containers: string[], text = textOf(name)) {
    const line = this.file.getLineAndCharacterOfPosition(name.getStart()).line + 1;
    const isComputed = text === "*" || text === "";
    if (isComputed && role === "junk") return;
    const row = [this.file.fileName, line, isComputed ? "neutral" : role, form, text, classes];
    this.rows.push([...row, [...new Set(containers)].join(" ")].join("\t") + "\n");
  }

  private variable(node: ts.VariableDeclaration | ts.BindingElement, containers: string[]) {
    const root = ts.isBindingElement(node) ? ts.walkUpBindingElementsAndPatterns(node) : node;
    const add = (role: Role, form: string) => this.add(node.name, role, form, classesOf(node.initializer), containers);
    const statement = root.parent.parent;
    if (ts.isParameter(root)) add("junk", "parameter");
    else if (root.initializer && isImport(root.initializer)) add("junk", "import");
    else if (ts.isVariableStatement(statement) && (ts.isSourceFile(statement.parent) || ts.isModuleBlock(statement.parent))) {
      add("wanted", root !== node ? "destructured variable" : isFunction(node.initializer) ? "function variable" : "variable");
    } else if (root === node && classesOf(node.initializer) !== "value") add("neutral", "local function variable");
    else if (!isLocal(node) && !(ts.getCombinedNodeFlags(root) & ts.NodeFlags.BlockScoped)) add("neutral", "hoisted var");
    else add("junk", "local");
  }

  private assignment(target: ts.PropertyAccessExpression, value: ts.Node) {
    const owner = target.expression.getText();
    const add = (role: Role, form: string) =>
      this.add(target.name, role, form, `${classesOf(value)} callable`, targetNames(target.expression));
    if (target.getText() === "module.exports" || target.name.text === "prototype") add("junk", "use");
    else if (owner.endsWith(".prototype")) add(owner === "this.prototype" ? "neutral" : "member", "prototype member");
    else if (/^(module\.)?exports$/.test(owner)) add("member", "exports member");
    else if (owner === "this" && (/\.jsx?$/.test(this.file.fileName) || ts.findAncestor(target, ts.isConstructorDeclaration))) {
      add("neutral", "this member");
    } else if (isFunction(value)) add(isLocal(target) ? "neutral" : "member", "assigned function");
    else add(isLocal(target) ? "junk" : "neutral", "assignment");
  }

  /** The compiler's binder takes `Object.defineProperty(X.prototype, "name", ...)` for a declaration. */
  private definedProperty(call: ts.CallExpression) {
    const [owner, name] = call.arguments;
    if (call.expression.getText() === "Object.defineProperty" && name && ts.isStringLiteral(name) &&
      owner.getText().endsWith(".prototype")) {
      this.add(name, "member", "defined property", EITHER, targetNames(owner));
    }
  }

  private objectMember(node: ts.ObjectLiteralElementLike, name: ts.Node, containers: string[]) {
    const value = ts.isPropertyAssignment(node) ? node.initializer : undefined;
    const holder = node.parent.parent;
    const target = isAssignment(holder) ? holder.left.getText() : "";
    const add = (role: Role, form: string) => this.add(name, role, form, EITHER, containers);
    if (ts.isShorthandPropertyAssignment(node)) add("junk", "shorthand key");
    else if (value && ts.isArrowFunction(unwrap(value))) add(isLocal(node) ? "neutral" : "member", "object arrow function");
    else if (!value || isFunction(value)) add("member", "object method");
    else if (target.endsWith(".prototype")) add("member", "prototype member");
    else if (target === "module.exports" || ts.isExportAssignment(holder)) add("neutral", "exported key");
    else add("junk", "key");
  }

  private member(node: ts.ClassElement | ts.TypeElement, containers: string[]) {
    const owner = node.parent;
    const isSought = !isLocal(owner) && (!ts.isTypeLiteralNode(owner) || isAliased(owner));
    const role = isSought && !(ts.isFunctionLike(node) && isOverload(node as ts.FunctionLikeDeclaration)) ? "member" : "neutral";
    const where = ts.isClassLike(owner) ? "class" : ts.isTypeLiteralNode(owner) ? "type literal" : "interface";
    if (ts.isConstructorDeclaration(node)) {
      const keyword = node.getChildren().find((each) => each.kind === ts.SyntaxKind.ConstructorKeyword) ?? node;
      this.add(keyword, role, "constructor", "callable", containers, "constructor");
      for (const parameter of node.parameters) {
        if (ts.isParameterPropertyDeclaration(parameter, node)) {
          this.add(parameter.name, role, "parameter property", "value", containers);
        }
      }
    } else if (ts.isPropertyDeclaration(node) || ts.isPropertySignature(node)) {
      const value = ts.isPropertyDeclaration(node) ? node.initializer : undefined;
      const classes = node.type && ts.isFunctionTypeNode(node.type) ? EITHER : classesOf(value);
      this.add(node.name, role, `${where} property`, classes, containers);
    } else if (node.name) {
      const isAccessor = ts.isAccessor(node);
      this.add(node.name, role, `${where} ${isAccessor ? "accessor" : "method"}`, isAccessor ? EITHER : "callable", containers);
    }
  }

  private declare(node: ts.Node, containers: string[]) {
    const name = (node as ts.NamedDeclaration).name;
    const add = (role: Role, form: string, classes = "value") => name && this.add(name, role, form, classes, containers);
    const unlessLocal = (role: Role) => (isLocal(node) ? "neutral" : role);
    if (ts.isVariableDeclaration(node) || ts.isBindingElement(node)) this.variable(node, containers);
    else if (isAssignment(node) && ts.isPropertyAccessExpression(node.left)) this.assignment(node.left, node.right);
    else if (ts.isCallExpression(node)) this.definedProperty(node);
    else if (name && ts.isObjectLiteralExpression(node.parent)) {
      this.objectMember(node as ts.ObjectLiteralElementLike, name, containers);
    } else if (ts.isClassElement(node) || ts.isTypeElement(node)) this.member(node, containers);
    else if (ts.isFunctionDeclaration(node)) {
      // Before classes, a function with a capital was the way to write one.
      const classes = /^[A-Z]/.test(node.name?.text ?? "") && /\.js$/.test(this.file.fileName) ? "callable type" : "callable";
      add(isOverload(node) ? "neutral" : "wanted", isLocal(node) ? "nested function" : "function", classes);
    } else if (ts.isFunctionExpression(node) || ts.isClassExpression(node)) {
      const isNamedAlready = holdersOf(node).some((each) => ![NONE, "exports", "module"].includes(each)) ||
        containers.includes(node.name?.text ?? "");
      const role = isNamedAlready ? "neutral" : ts.isClassExpression(node) ? unlessLocal("wanted") : "wanted";
      if (ts.isClassExpression(node)) add(role, "named class expression", "type");
      else if (name) this.add(name, role, "named function expression", "callable", [...containers, NONE]);
    } else if (ts.isClassDeclaration(node)) add(unlessLocal("wanted"), "class", "type");
    else if (ts.isInterfaceDeclaration(node)) add(unlessLocal("wanted"), "interface", "type");
    else if (ts.isTypeAliasDeclaration(node)) add(unlessLocal("wanted"), "type alias", "type");
    else if (ts.isEnumDeclaration(node)) add(unlessLocal("wanted"), "enum", "type");
    else if (ts.isEnumMember(node)) add(unlessLocal("member"), "enum member");
    else if (ts.isModuleDeclaration(node)) {
      add(ts.isIdentifier(node.name) && node.name.text !== "global" ? "wanted" : "neutral", "namespace", "module");
    } else if (ts.isParameter(node) || ts.isTypeParameterDeclaration(node)) add("junk", "parameter");
    else if (ts.isNamespaceExport(node) || (ts.isExportSpecifier(node) && node.propertyName)) add("neutral", "renamed export");
    else if (ts.findAncestor(node, (each) => ts.isImportDeclaration(each) || ts.isExportDeclaration(each))) add("junk", "import");
  }

  visit(node: ts.Node, containers: string[]) {
    this.declare(node, containers);
    const inner = containersWithin(node, containers);
    const isGlobal = ts.isModuleDeclaration(node) && (ts.isStringLiteral(node.name) || node.name.text === "global");
    ts.forEachChild(node, (child) => this.visit(child, isGlobal ? [...inner, NONE] : inner));
  }
}

for (const path of fs.readFileSync(0, "utf8").split("\n").filter(Boolean)) {
  const file = ts.createSourceFile(path, fs.readFileSync(path, "utf8"), ts.ScriptTarget.Latest, true);
  const lister = new Lister(file);
  file.statements.forEach((statement) => lister.visit(statement, [NONE]));
  process.stdout.write(lister.rows.join(""));
}
