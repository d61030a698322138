/** The icon of each kind of symbol. */
import * as vscode from "vscode";

/** The kinds that LSP's numbers cannot tell from others. */
const ICONS: Record<string, string> = {
  local: "symbol-variable", parameter: "mention", variable: "globe", define: "symbol-snippet",
  procedure: "symbol-function", subroutine: "symbol-function", enumerator: "symbol-enum-member",
  union: "symbol-struct", type: "symbol-type-parameter", exception: "symbol-class", implementation: "symbol-class",
  program: "symbol-module", import: "symbol-reference", heading: "bookmark", label: "tag", target: "target",
  table: "table", view: "table", trigger: "symbol-event",
};

/** `kindName` is tagseek's kind; `kind` is LSP's, which lines of text do not have. */
export function iconOf(kindName: string, kind?: number): string {
  const names = Object.keys(vscode.SymbolKind);
  const name = kind ? vscode.SymbolKind[kind - 1] : names.find((each) => each.toLowerCase() === kindName);
  const own = Object.hasOwn(ICONS, kindName) ? ICONS[kindName] : undefined;
  return own ?? `symbol${(name ?? "Misc").replace(/[A-Z]/g, "-$&").toLowerCase()}`;
}
