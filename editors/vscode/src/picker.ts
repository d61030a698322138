/** The live picker. VS Code's own would filter and sort the results again. */
import * as vscode from "vscode";
import { type Item, itemsOf, warningItem } from "./items";
import { setMarkedItems } from "./marks";
import { Preview } from "./preview";
import { type Answer, type Hit, type Mode, type Query, runQuery } from "./queries";
import type { Results } from "./results";
import type { Server } from "./server";
import { messageOf } from "./text";

const MAX_ITEMS = 500;
const KEEP = { iconPath: new vscode.ThemeIcon("list-tree"), tooltip: "Keep the Results in a Tree" };
const SWITCH = { iconPath: new vscode.ThemeIcon("regex"), tooltip: "Switch between Ranked and Regex Search" };
const MODES: Record<Mode, { title: string; placeholder: string }> = {
  find: { title: "tagseek", placeholder: "A file, a symbol, some words, or a pasted line of a log or a trace" },
  symbols: { title: "Symbols", placeholder: "A name, an abbreviation, or its words in any order" },
  search: { title: "Search", placeholder: 'Words, "a phrase", function:name, lang:c, -path:test/' },
  grep: { title: "Regex Search", placeholder: "A regular expression; capitals make it mind case" },
};

/** The last query that was not empty. */
let last: Query = { mode: "find", text: "" };

function capped(answer: Answer): Answer {
  return answer.hits.length <= MAX_ITEMS ? answer
    : { ...answer, hits: answer.hits.slice(0, MAX_ITEMS), summary: `${MAX_ITEMS} of ${answer.summary}` };
}

export function showPicker(server: Server, results: Results, mode: Mode, text = ""): void {
  const picker = vscode.window.createQuickPick<Item>();
  const preview = new Preview();
  const origin = vscode.window.activeTextEditor?.document.uri;
  const query = (): Query => ({ mode, text: picker.value, uri: origin?.scheme === "file" ? origin.toString() : undefined });
  let running: vscode.CancellationTokenSource | undefined;
  let answered: Promise<void> = Promise.resolve();
  let chosen: Hit | undefined;

  async function update(): Promise<void> {
    running?.cancel();
    const { token } = running = new vscode.CancellationTokenSource();
    last = picker.value ? query() : last;
    picker.placeholder = MODES[mode].placeholder;
    picker.busy = true;
    const answer = await runQuery(server, query(), "picker", token).then(capped, messageOf);
    if (!token.isCancellationRequested) {
      const failed = typeof answer === "string";
      setMarkedItems(picker, failed ? [warningItem(answer)] : itemsOf(answer));
      picker.title = [MODES[mode].title, failed ? "" : answer.summary].filter(Boolean).join(": ");
      picker.busy = false;
    }
  }

  // Not in the stable API, though the extension host has long had it.
  Object.assign(picker, { sortByLabel: false });
  picker.buttons = mode === "search" || mode === "grep" ? [SWITCH, KEEP] : [KEEP];
  picker.value = text;
  picker.onDidChangeValue(() => answered = update());
  picker.onDidChangeActive(([item]) => picker.value && item?.hit && preview.show(item.hit.location));
  picker.onDidAccept(async () => {
    // Enter can come before the answer to what was typed.
    const isStale = picker.busy;
    await answered;
    const item = isStale ? picker.items[0] : picker.selectedItems[0];
    if (item?.suggestion) {
      picker.value = item.suggestion;
      answered = update();
    } else if ((chosen = item?.hit)) {
      void server.notify("tagseek/picked", chosen.picked);
      picker.hide();
    }
  });
  picker.onDidTriggerButton((button) => {
    if (button === KEEP) {
      void results.show(query());
      picker.hide();
    } else {
      mode = mode === "grep" ? "search" : "grep";
      answered = update();
    }
  });
  picker.onDidHide(() => {
    running?.cancel();
    picker.dispose();
    void preview.end(chosen?.location);
  });
  picker.show();
  answered = update();
}

export function resumePicker(server: Server, results: Results): void {
  showPicker(server, results, last.mode, last.text);
}
