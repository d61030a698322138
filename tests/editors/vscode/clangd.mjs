// The least extension that attaches clangd. The tests bundle it.
import { window } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

export async function activate() {
  await new LanguageClient("clangd", { command: "clangd" }, { documentSelector: ["c"] }).start();
  Object.assign(window.createStatusBarItem("clangd.state"), { text: "clangd runs" }).show();
}
