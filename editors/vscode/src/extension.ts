/** Starts the server and registers the commands. */
import * as vscode from "vscode";
import { resumePicker, showPicker } from "./picker";
import { registerPreviews } from "./preview";
import { Results } from "./results";
import { announce, chooseSaved, saveSearch } from "./saved";
import { Server } from "./server";
import { createStatusItem } from "./status";
import { asMessage, messageOf } from "./text";

let running: Server | undefined;

/** The first line of the selection. */
function selectedText(): string {
  const editor = vscode.window.activeTextEditor;
  return editor?.document.getText(editor.selection).trim().split(/\r?\n/)[0] ?? "";
}

/** The selection or the word at the cursor, as a query that means just that text. */
function wordQuery(): string {
  const editor = vscode.window.activeTextEditor;
  const word = editor?.document.getWordRangeAtPosition(editor.selection.active);
  const text = selectedText() || (word && editor?.document.getText(word)) || "";
  return /^(?!(and|or|not)$)\w*$/i.test(text) ? text : `"${text.replace(/["\\]/g, "\\$&")}"`;
}

async function showMenu(context: vscode.ExtensionContext): Promise<void> {
  const commands: { command: string; title: string }[] = context.extension.packageJSON.contributes.commands;
  const items = commands.filter(({ command }) => !/menu|refresh/.test(command))
    .map(({ command, title }) => ({ command, label: title }));
  const choice = await vscode.window.showQuickPick(items, { title: "tagseek" });
  await (choice && vscode.commands.executeCommand(choice.command));
}

function reportingErrors(action: (query?: string) => unknown): (query?: unknown) => Promise<void> {
  return async (query) => {
    try {
      await action(typeof query === "string" ? query : undefined);
    } catch (error) {
      void vscode.window.showErrorMessage(asMessage(`tagseek: ${messageOf(error)}`));
    }
  };
}

export function activate(context: vscode.ExtensionContext): void {
  const server = running = new Server(context.extensionPath);
  const results = new Results(server);
  const restart = reportingErrors(() => server.restart());
  const commands: Record<string, (query?: string) => unknown> = {
    find: (query) => showPicker(server, results, "find", query ?? selectedText()),
    resume: () => resumePicker(server, results),
    symbols: (query) => showPicker(server, results, "symbols", query),
    search: (query) => showPicker(server, results, "search", query),
    grep: (query) => showPicker(server, results, "grep", query),
    word: () => showPicker(server, results, "search", wordQuery()),
    saved: () => chooseSaved(server, results),
    save: () => saveSearch(server, results),
    refresh: () => results.refresh(),
    rebuild: () => server.request("tagseek/rebuild"),
    restart,
    log: () => server.log.show(),
    menu: () => showMenu(context),
  };
  context.subscriptions.push(
    server, results, createStatusItem(server), registerPreviews(),
    // The names without "ui" are the server's own.
    ...Object.entries(commands).map(([name, action]) =>
      vscode.commands.registerCommand(`tagseek.ui.${name}`, reportingErrors(action))),
    server.beganMatching.event((match) => announce(server, results, match)),
    vscode.workspace.onDidChangeConfiguration((change) => {
      const needsRestart = ["path", "providers", "ctagsPath", "cacheSize"]
        .some((key) => change.affectsConfiguration(`tagseek.${key}`));
      return needsRestart ? restart() : change.affectsConfiguration("tagseek") && server.sendSettings();
    }),
  );
  void restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
