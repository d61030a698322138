/**
 * Marks the letters that the server matched in a picker's labels.
 *
 * The workbench draws any highlights that an item brings, but the extension API has no field for them, and VS Code's
 * own matcher marks nothing for a typo, for words in another order, or for a pasted line. So they are added to the
 * update that the extension host is about to send. Where no such update is found, VS Code's own marks stay.
 */
import type * as vscode from "vscode";
import type { Highlight } from "./protocol";

export interface MarkedItem extends vscode.QuickPickItem {
  /** Columns of the label, in order. */
  marks?: Highlight[];
}

interface PendingUpdate {
  items: object[];
  matchOnLabel?: boolean;
}

function isPendingUpdate(value: unknown): value is PendingUpdate {
  return typeof value === "object" && value !== null && "id" in value && "items" in value && Array.isArray(value.items);
}

export function setMarkedItems<Item extends MarkedItem>(picker: vscode.QuickPick<Item>, items: Item[]): void {
  picker.items = items;
  const update = Object.values(picker).find(isPendingUpdate);
  if (update?.items.length === items.length) {
    const sent = update.items;
    // The workbench applies the fields in order, and would replace the highlights while it still matches on labels.
    Reflect.deleteProperty(update, "items");
    update.matchOnLabel = false;
    update.items = sent.map((item, index) =>
      ({ ...item, highlights: { label: items[index]?.marks?.map(([start, end]) => ({ start, end })) } }));
  }
}
