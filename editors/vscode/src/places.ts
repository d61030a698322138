/** Places in files, and going to them. */
import * as vscode from "vscode";
import type { Location } from "vscode-languageclient/node";

export function toLocation({ uri, range: { start, end } }: Location): vscode.Location {
  const range = new vscode.Range(start.line, start.character, end.line, end.character);
  return new vscode.Location(vscode.Uri.parse(uri), range);
}

export function describePlace({ uri, range }: vscode.Location): string {
  return `${vscode.workspace.asRelativePath(uri)}:${range.start.line + 1}`;
}

export async function goTo({ uri, range }: vscode.Location): Promise<void> {
  const selection = new vscode.Range(range.start, range.start);
  const editor = await vscode.window.showTextDocument(uri, { selection, preview: false });
  editor.revealRange(range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}

/** Shows places while a picker is open, and can put the editor back as it was. */
export class Preview {
  private readonly origin = vscode.window.activeTextEditor;
  private readonly selection = this.origin?.selection;
  private readonly top = this.origin?.visibleRanges[0];
  private readonly tabs = new Set(vscode.window.tabGroups.all.flatMap((group) => group.tabs));
  private readonly mark = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.findMatchBackground"),
  });
  private wanted: vscode.Location | undefined;
  private showing: Promise<unknown> = Promise.resolve();

  /** Places that are passed over while another is opening are never opened. */
  show(location: vscode.Location): void {
    this.wanted = location;
    this.showing = this.showing.then(async () => {
      if (this.wanted === location) {
        const editor = await vscode.window.showTextDocument(location.uri, { preview: true, preserveFocus: true });
        editor.revealRange(location.range, vscode.TextEditorRevealType.InCenter);
        editor.setDecorations(this.mark, [location.range]);
      }
    }).catch(() => undefined);
  }

  /** Goes to `chosen`, or else back. */
  async end(chosen: vscode.Location | undefined): Promise<void> {
    const hasShown = this.wanted;
    this.wanted = undefined;
    await this.showing;
    this.mark.dispose();
    if (chosen) {
      await goTo(chosen);
    } else if (hasShown && this.origin && this.top) {
      const { document, viewColumn } = this.origin;
      const editor = await vscode.window.showTextDocument(document, { viewColumn, selection: this.selection });
      editor.revealRange(this.top, vscode.TextEditorRevealType.AtTop);
    }
    // With preview editors turned off, each place has left a tab.
    const group = vscode.window.tabGroups.activeTabGroup;
    const isLeftOver = (tab: vscode.Tab) => !this.tabs.has(tab) && !tab.isDirty && !(tab.isActive && (chosen ?? this.origin));
    await vscode.window.tabGroups.close(hasShown ? group.tabs.filter(isLeftOver) : [], true);
  }
}
