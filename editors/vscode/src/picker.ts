/** The live picker. VS Code's own would filter and sort the results again. */
import * as vscode from "vscode";
import { describePlace, Preview } from "./places";
import { type Answer, type Hit, type Mode, runQuery } from "./queries";
import type { Results } from "./results";
import type { Server } from "./server";
import { asLabel, messageOf } from "./text";

interface Item extends vscode.QuickPickItem {
  location?: vscode.Location;
  suggestion?: string;
}

const FILES = 50;
const MOST_ITEMS = 500;
const LINE_WIDTH = 52;
const KEEP = { iconPath: new vscode.ThemeIcon("list-tree"), tooltip: "Keep the Results in a Tree" };
const SWITCH = { iconPath: new vscode.ThemeIcon("regex"), tooltip: "Switch between Ranked and Regex Search" };
const MODES: Record<Mode, { title: string; placeholder: string }> = {
  symbols: { title: "Symbols", placeholder: "A name, an abbreviation, or its words in any order" },
  search: { title: "Search", placeholder: 'Words, "a phrase", function:name, lang:c, -path:test/' },
  grep: { title: "Regex Search", placeholder: "A regular expression; capitals make it mind case" },
};

/** The part of a line around its match, which leaves room for the path. */
function clip(text: string, [first, last]: [number, number]): string {
  const start = last <= LINE_WIDTH ? 0 : Math.max(Math.min(first - LINE_WIDTH / 4, text.length - LINE_WIDTH), 0);
  const end = start + LINE_WIDTH;
  return `${start ? "…" : ""}${text.slice(start, end).replace(/\s+/g, " ")}${end < text.length ? "…" : ""}`;
}

function hitItem({ text, highlight, detail, icon, location }: Hit): Item {
  const description = asLabel([detail, describePlace(location)].filter(Boolean).join("  ·  "));
  const label = `$(${icon}) ${asLabel(highlight ? clip(text, highlight) : text)}`;
  return { label, description, location, alwaysShow: true };
}

function itemsOf({ hits, suggestions }: Answer): Item[] {
  const offer = (suggestion: string): Item =>
    ({ label: `$(lightbulb) ${asLabel(suggestion)}`, description: "did you mean", suggestion, alwaysShow: true });
  return [...hits.slice(0, MOST_ITEMS).map(hitItem), ...suggestions.map(offer)];
}

export function showPicker(server: Server, results: Results, mode: Mode, query = ""): void {
  const picker = vscode.window.createQuickPick<Item>();
  const preview = new Preview();
  let running: vscode.CancellationTokenSource | undefined;
  let answered: Promise<void> = Promise.resolve();
  let chosen: vscode.Location | undefined;

  async function update(): Promise<void> {
    running?.cancel();
    const { token } = running = new vscode.CancellationTokenSource();
    picker.placeholder = MODES[mode].placeholder;
    picker.busy = true;
    const answer = await runQuery(server, mode, picker.value, FILES, token).catch(messageOf);
    if (!token.isCancellationRequested) {
      const failed = typeof answer === "string";
      picker.items = failed ? [{ label: `$(warning) ${asLabel(answer)}`, alwaysShow: true }] : itemsOf(answer);
      picker.title = [MODES[mode].title, failed ? "" : answer.summary].filter(Boolean).join(": ");
      picker.busy = false;
    }
  }

  // Not in the stable API, though the extension host has long had it.
  Object.assign(picker, { sortByLabel: false });
  picker.buttons = mode === "symbols" ? [KEEP] : [SWITCH, KEEP];
  picker.value = query;
  picker.onDidChangeValue(() => answered = update());
  picker.onDidChangeActive(([item]) => picker.value && item?.location && preview.show(item.location));
  picker.onDidAccept(async () => {
    // Enter can come before the answer to what was typed.
    const isStale = picker.busy;
    await answered;
    const item = isStale ? picker.items[0] : picker.selectedItems[0];
    if (item?.suggestion) {
      picker.value = item.suggestion;
      answered = update();
    } else if ((chosen = item?.location)) {
      picker.hide();
    }
  });
  picker.onDidTriggerButton((button) => {
    if (button === KEEP) {
      void results.show(mode, picker.value);
      picker.hide();
    } else {
      mode = mode === "grep" ? "search" : "grep";
      answered = update();
    }
  });
  picker.onDidHide(() => {
    running?.cancel();
    picker.dispose();
    void preview.end(chosen);
  });
  picker.show();
  answered = update();
}
