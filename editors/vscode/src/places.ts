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

function fileOf({ input }: vscode.Tab): string | undefined {
  return input instanceof vscode.TabInputText ? input.uri.toString() : undefined;
}

/** Shows places while a picker is open, and can put the editor back as it was. */
export class Preview {
  private readonly origin = vscode.window.activeTextEditor;
  private readonly selection = this.origin?.selection;
  private readonly top = this.origin?.visibleRanges[0];
  private readonly wereOpen = new Set(vscode.window.tabGroups.activeTabGroup.tabs.map(fileOf));
  private readonly opened = new Set<string | undefined>();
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
        this.opened.add(location.uri.toString());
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
      // Whatever ended the picker may have the focus by now.
      const options = { viewColumn, selection: this.selection, preserveFocus: true };
      const editor = await vscode.window.showTextDocument(document, options);
      editor.revealRange(this.top, vscode.TextEditorRevealType.AtTop);
    }
    this.opened.delete(chosen?.uri.toString());
    const isLeftOver = (tab: vscode.Tab): boolean =>
      this.opened.has(fileOf(tab)) && !this.wereOpen.has(fileOf(tab)) && !tab.isDirty;
    await vscode.window.tabGroups.close(vscode.window.tabGroups.activeTabGroup.tabs.filter(isLeftOver), true);
  }
}
