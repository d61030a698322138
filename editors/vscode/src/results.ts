/** The tree of results that stays open. */
import * as vscode from "vscode";
import { type Hit, type Query, runQuery } from "./queries";
import type { Server } from "./server";
import { messageOf } from "./text";

/** A file's hits, or one of them. */
type Node = Hit[] | Hit;

export class Results implements vscode.TreeDataProvider<Node>, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeTreeData = this.changed.event;
  private readonly view = vscode.window.createTreeView("tagseek.results",
    { treeDataProvider: this, showCollapseAll: true });
  private readonly opener = vscode.commands.registerCommand("tagseek.ui.open", (hit: Hit) => this.open(hit));
  private files: Hit[][] = [];
  shown: Query | undefined;

  constructor(private readonly server: Server) {}

  async show(query: Query): Promise<void> {
    this.shown = query;
    await vscode.commands.executeCommand("setContext", "tagseek.hasResults", true);
    await this.refresh();
    await vscode.commands.executeCommand("tagseek.results.focus");
  }

  async refresh(): Promise<void> {
    const shown = this.shown;
    const answer = shown && await runQuery(this.server, shown, "tree").catch(messageOf);
    if (answer === undefined || shown !== this.shown) {
      return;
    }
    const files = new Map<string, Hit[]>();
    for (const hit of typeof answer === "string" ? [] : answer.hits) {
      const key = hit.location.uri.toString();
      if (!files.get(key)?.push(hit)) {
        files.set(key, [hit]);
      }
    }
    this.files = [...files.values()];
    // A view's description is not shown while the view is alone in its side bar.
    this.view.message = `“${shown?.text}”: ${typeof answer === "string" ? answer : answer.summary}`;
    this.changed.fire();
  }

  getChildren(node?: Node): Node[] {
    return node ? Array.isArray(node) ? node : [] : this.files;
  }

  getTreeItem(node: Node): vscode.TreeItem {
    if (Array.isArray(node)) {
      return { resourceUri: node[0]?.location.uri, description: true, iconPath: vscode.ThemeIcon.File,
        collapsibleState: vscode.TreeItemCollapsibleState.Expanded };
    }
    const { text, highlights, detail, icon, location: { range } } = node;
    return {
      label: { label: text, highlights },
      description: `${detail} :${range.start.line + 1}`.trim(),
      iconPath: icon === "symbol-text" ? undefined : new vscode.ThemeIcon(icon),
      command: { title: "Open", command: "tagseek.ui.open", arguments: [node] },
    };
  }

  dispose(): void {
    vscode.Disposable.from(this.view, this.changed, this.opener).dispose();
  }

  private async open({ location: { uri, range }, picked }: Hit): Promise<void> {
    void this.server.notify("tagseek/picked", picked);
    await vscode.commands.executeCommand("vscode.open", uri, { selection: range });
  }
}
