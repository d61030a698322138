/** Finds the server: where the setting tagseek.path says, or else in this extension's package, or else on PATH. */
import { execFile } from "node:child_process";
import { accessSync, chmodSync, constants, existsSync, readdirSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { messageOf } from "./text";

/** A program, or a sentence that says why there is none. */
export type Finding = { command: string; problem?: never } | { command?: never; problem: string };

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function findOnPath(name: string): string | undefined {
  // A login shell puts ~/.local/bin on PATH only if that folder existed at the login.
  const folders = [...(process.env.PATH ?? "").split(delimiter), join(homedir(), ".local/bin")];
  // A relative folder on PATH would be looked for in the workspace.
  return (isAbsolute(name) ? [name] : folders.map((each) => join(each, name))).filter(isAbsolute).find(isProgram);
}

/** Tries the server in a platform's package. It does not run where glibc is too old, or is not the C library. */
export async function checkBundled(extensionFolder: string): Promise<Finding> {
  const command = join(extensionFolder, "server/bin/tagseek");
  const helpers = join(extensionFolder, "server/libexec/tagseek");
  if (!existsSync(command)) {
    return { problem: "This package of the extension has no server inside, and tagseek is not on PATH." };
  }
  try {
    // Whatever unpacked the .vsix may have dropped the execute bits.
    for (const program of [command, ...readdirSync(helpers).map((name) => join(helpers, name))]) {
      if (!isProgram(program)) {
        chmodSync(program, 0o755);
      }
    }
    await promisify(execFile)(command, ["--version"]);
    return { command };
  } catch (error) {
    const cause = (error as { stderr?: string }).stderr?.split("\n")[0] || messageOf(error);
    return { problem: `The extension's own server does not run here (${cause}), and tagseek is not on PATH.` };
  }
}

/** `bundled` is what checkBundled() gave. */
export function findProgram(bundled: Finding): Finding {
  const chosen = vscode.workspace.getConfiguration("tagseek").get<string>("path");
  const command = chosen ? findOnPath(chosen.replace(/^~(?=\/)/, homedir())) : bundled.command ?? findOnPath("tagseek");
  return command ? { command } : {
    problem: chosen ? `The program ${chosen}, which tagseek.path names, was not found. Install it, or change the setting.`
      : `${bundled.problem} Install tagseek, or set tagseek.path; it then starts by itself.`,
  };
}
