/**
 * Previews, as read-only copies of files under a URI scheme of their own.
 *
 * Showing the file itself would add it to the recently opened ones, reveal it in the Explorer, and activate the
 * extensions of its language. A copy's name ends in " (preview)", for which package.json declares languages that
 * nobody else knows, and that borrow the real languages' grammars.
 */
import * as vscode from "vscode";
import { goTo } from "./places";

const SCHEME = "tagseek-preview";
/** Where a place is shown, since the picker covers the upper half of a small window. */
const LINES_BELOW_CENTRE = 4;

let previewCount = 0;

async function contentsOf(copy: vscode.Uri): Promise<string> {
  const open = vscode.workspace.textDocuments.find(({ uri }) => uri.toString() === copy.query);
  if (open) {
    return open.getText();
  }
  const bytes = await vscode.workspace.fs.readFile(vscode.Uri.parse(copy.query));
  const marked = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
  try {
    return new TextDecoder(marked ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

export function registerPreviews(): vscode.Disposable {
  return vscode.workspace.registerTextDocumentContentProvider(SCHEME, { provideTextDocumentContent: contentsOf });
}

/** Shows places while a picker is open, and can put the editor back as it was. */
export class Preview {
  /** In the URI of each copy, since VS Code would otherwise reuse an earlier picker's text. */
  private readonly id = String(++previewCount);
  private readonly origin = vscode.window.activeTextEditor;
  private readonly selection = this.origin?.selection;
  private readonly top = this.origin?.visibleRanges[0];
  private readonly mark = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.selectionBackground"),
  });
  private wanted: vscode.Location | undefined;
  private showing: Promise<unknown> = Promise.resolve();

  /** Places that are passed over while another is opening are never opened. */
  show(location: vscode.Location): void {
    this.wanted = location;
    this.showing = this.showing.then(async () => {
      if (this.wanted === location) {
        const path = `/${vscode.workspace.asRelativePath(location.uri).replace(/^\/+/, "")} (preview)`;
        const copy = vscode.Uri.from({ scheme: SCHEME, path, query: location.uri.toString(), fragment: this.id });
        const selection = new vscode.Range(location.range.start, location.range.start);
        const editor = await vscode.window.showTextDocument(copy, { preview: true, preserveFocus: true, selection });
        const centre = selection.start.with(Math.max(selection.start.line - LINES_BELOW_CENTRE, 0));
        editor.revealRange(new vscode.Range(centre, centre), vscode.TextEditorRevealType.InCenter);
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
    try {
      await (chosen ? goTo(chosen) : hasShown && this.goBack());
    } finally {
      const isCopy = ({ input }: vscode.Tab): boolean =>
        input instanceof vscode.TabInputText && input.uri.scheme === SCHEME && input.uri.fragment === this.id;
      await vscode.window.tabGroups.close(vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs.filter(isCopy)), true);
    }
  }

  private async goBack(): Promise<void> {
    if (this.origin && this.top && this.origin.document.uri.scheme !== SCHEME) {
      const { document, viewColumn } = this.origin;
      // Whatever ended the picker may have the focus by now.
      const options = { viewColumn, selection: this.selection, preserveFocus: true };
      const editor = await vscode.window.showTextDocument(document, options);
      editor.revealRange(this.top, vscode.TextEditorRevealType.AtTop);
    }
  }
}
