/** Saved searches: making, choosing and removing them, and their news. */
import * as vscode from "vscode";
import type { SavedMatch, SavedSearch } from "./protocol";
import type { Results } from "./results";
import type { Server } from "./server";
import { asLabel, asMessage, counted } from "./text";

const REMOVE = { iconPath: new vscode.ThemeIcon("trash"), tooltip: "Remove" };

/** Each folder has its own copy of a search. */
async function list(server: Server): Promise<SavedSearch[]> {
  const byName = new Map<string, SavedSearch>();
  for (const search of await server.request<SavedSearch[]>("tagseek/saved/list")) {
    byName.set(search.name, { ...search, total: (search.total ?? 0) + (byName.get(search.name)?.total ?? 0) });
  }
  return [...byName.values()];
}

export async function saveSearch(server: Server, results: Results): Promise<void> {
  const shown = results.shown;
  const value = shown?.mode === "grep" ? `/${shown.text.replace(/\\?\//g, "\\/")}/` : shown?.text;
  const query = await vscode.window.showInputBox({ title: "Save a Search", prompt: "The query", value });
  const name = query && await vscode.window.showInputBox({ title: "Save a Search", prompt: "Its name" });
  if (query && name) {
    await server.request("tagseek/saved/add", { name, query });
    await results.show({ mode: "search", text: query });
  }
}

export async function chooseSaved(server: Server, results: Results): Promise<void> {
  const items = (await list(server)).map((search) => ({
    search, label: asLabel(search.name), buttons: [REMOVE],
    description: asLabel(`${search.query}  ·  ${counted(search.total ?? 0, "file")}`),
  }));
  const picker = vscode.window.createQuickPick<typeof items[number]>();
  picker.items = items;
  picker.placeholder = items.length ? "A saved search" : "There are none yet: see “tagseek: Save a Search”";
  picker.onDidTriggerItemButton(async ({ item }) => {
    await server.request("tagseek/saved/remove", { name: item.search.name });
    picker.items = picker.items.filter((each) => each !== item);
  });
  picker.onDidAccept(() => {
    picker.selectedItems.forEach(({ search }) => void results.show({ mode: "search", text: search.query }));
    picker.hide();
  });
  picker.onDidHide(() => picker.dispose());
  picker.show();
}

export async function announce(server: Server, results: Results, { name, count }: SavedMatch): Promise<void> {
  const text = asMessage(`${counted(count, "more file")} now ${count === 1 ? "matches" : "match"} “${name}”.`);
  const search = await vscode.window.showInformationMessage(text, "Show") &&
    (await list(server)).find((each) => each.name === name);
  if (search) {
    await results.show({ mode: "search", text: search.query });
  }
}
