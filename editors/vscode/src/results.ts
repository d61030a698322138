/** The tree of results that stays open. */
import * as vscode from "vscode";
import { type Hit, type Mode, runQuery } from "./queries";
import type { Server } from "./server";
import { messageOf } from "./text";

const FILES = 1000;

/** A file's hits, or one of them. */
type Node = Hit[] | Hit;

export class Results implements vscode.TreeDataProvider<Node>, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeTreeData = this.changed.event;
  private readonly view = vscode.window.createTreeView("tagseek.results",
    { treeDataProvider: this, showCollapseAll: true });
  private files: Hit[][] = [];
  shown: { mode: Mode; query: string } | undefined;

  constructor(private readonly server: Server) {}

  async show(mode: Mode, query: string): Promise<void> {
    this.shown = { mode, query };
    await vscode.commands.executeCommand("setContext", "tagseek.hasResults", true);
    await this.refresh();
    await vscode.commands.executeCommand("tagseek.results.focus");
  }

  async refresh(): Promise<void> {
    const shown = this.shown;
    const answer = shown && await runQuery(this.server, shown.mode, shown.query, FILES).catch(messageOf);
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
    this.view.description = shown?.query;
    this.view.message = typeof answer === "string" ? answer : answer.summary;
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
    const { text, highlight, detail, location: { uri, range } } = node;
    return {
      label: { label: text, highlights: highlight && [highlight] },
      description: `${detail} :${range.start.line + 1}`.trim(),
      command: { title: "Open", command: "vscode.open", arguments: [uri, { selection: range }] },
    };
  }

  dispose(): void {
    vscode.Disposable.from(this.view, this.changed).dispose();
  }
}
