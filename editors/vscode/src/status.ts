/** The status bar item. */
import * as vscode from "vscode";
import type { Status } from "./protocol";
import type { Progress, Server } from "./server";
import { counted, messageOf } from "./text";

export function createStatusItem(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("tagseek.status", vscode.StatusBarAlignment.Left);
  let latest = 0;

  async function describe(progress: Progress | undefined): Promise<[text: string, tooltip: string]> {
    if (progress && progress.kind !== "end") {
      return [`$(sync~spin) tagseek ${progress.percentage ?? 0}%`, `Indexing: ${progress.message ?? "starting"}`];
    }
    const { error, files, symbols, skippedCount } = await server.request<Status>("tagseek/status");
    const counts = `${counted(files, "file")} and ${counted(symbols, "symbol")}; ${skippedCount} skipped`;
    return error ? ["$(warning) tagseek", error] : ["$(search) tagseek", counts];
  }

  item.name = "tagseek";
  item.command = "tagseek.ui.menu";
  return vscode.Disposable.from(item, server.changed.event(async (progress) => {
    const turn = ++latest;
    const [text, tooltip] = await describe(progress).catch((error) => ["$(error) tagseek", messageOf(error)] as const);
    if (turn === latest) {
      Object.assign(item, { text, tooltip }).show();
    }
  }));
}
