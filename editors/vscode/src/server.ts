/** The one tagseek process of a window, which serves all of its folders. */
import * as vscode from "vscode";
import { LanguageClient, type LanguageClientOptions, MessageType, RevealOutputChannelOn, ShowMessageNotification,
  type WorkDoneProgressBegin, type WorkDoneProgressEnd, type WorkDoneProgressReport } from "vscode-languageclient/node";
import { Neighbours } from "./neighbours";
import { checkBundled, findProgram } from "./program";
import type { SavedMatch } from "./protocol";
import { asMessage, messageOf } from "./text";

export type Progress = WorkDoneProgressBegin | WorkDoneProgressReport | WorkDoneProgressEnd;

const EDITOR_ONLY = ["path", "yieldToOtherServers"];
const LOOK_AGAIN_MILLISECONDS = 1000;

/** Only what the user has set: a default that was sent would outrank tagseek's own settings files. */
function chosenSettings(): Record<string, unknown> {
  const all = vscode.workspace.getConfiguration("tagseek");
  const isChosen = (key: string): boolean => {
    const values = all.inspect(key);
    return values?.globalValue !== undefined || values?.workspaceValue !== undefined;
  };
  const keys = Object.keys(all).filter((key) => !EDITOR_ONLY.includes(key) && isChosen(key));
  return Object.fromEntries(keys.map((key) => [key, all.get(key)]));
}

/** The rest follows at once, in a layer from which a setting can later be taken away again. */
function onlyNeededAtStart({ providers, ctagsPath, cacheSize }: Record<string, unknown>): Record<string, unknown> {
  return { providers, ctagsPath, cacheSize };
}

function show(type: MessageType, text: string): void {
  const window = vscode.window;
  void (type === MessageType.Error ? window.showErrorMessage : window.showWarningMessage)(asMessage(text));
}

export class Server implements vscode.Disposable {
  readonly log = vscode.window.createOutputChannel("tagseek", { log: true });
  readonly changed = new vscode.EventEmitter<Progress | undefined>();
  readonly beganMatching = new vscode.EventEmitter<SavedMatch>();
  private readonly neighbours = new Neighbours(this);
  private client: Promise<LanguageClient | undefined> = Promise.resolve(undefined);
  /** While the program is missing: why, and the timer that looks for it. */
  private problem = "The server has not started.";
  private lookout?: NodeJS.Timeout;

  constructor(private readonly extensionFolder: string) {}

  /** Starts it, or starts it again. */
  restart(): Promise<unknown> {
    return this.client = this.stop().then(() => this.start()).finally(() => this.changed.fire(undefined));
  }

  async stop(): Promise<void> {
    const client = await this.client.catch(() => undefined);
    clearInterval(this.lookout);
    await client?.dispose().catch(() => undefined);
  }

  async request<Result>(method: string, params: object = {}, token?: vscode.CancellationToken): Promise<Result> {
    const client = await this.client;
    if (!client) {
      throw new Error(this.problem);
    }
    return token ? client.sendRequest(method, params, token) : client.sendRequest(method, params);
  }

  async notify(method: string, params: object): Promise<void> {
    await (await this.client)?.sendNotification(method, params);
  }

  sendSettings(): Promise<void> {
    return this.notify("workspace/didChangeConfiguration", { settings: { tagseek: chosenSettings() } });
  }

  dispose(): void {
    vscode.Disposable.from(this.neighbours, this.changed, this.beganMatching, this.log).dispose();
  }

  private async start(): Promise<LanguageClient | undefined> {
    const bundled = await checkBundled(this.extensionFolder);
    const { command, problem } = findProgram(bundled);
    if (command === undefined) {
      this.problem = problem;
      this.lookout = setInterval(() => {
        if (findProgram(bundled).command) {
          this.restart().catch((error) => show(MessageType.Error, `tagseek: ${messageOf(error)}`));
        }
      }, LOOK_AGAIN_MILLISECONDS);
      void vscode.window.showErrorMessage(asMessage(problem), "Open Settings").then(
        (choice) => choice && vscode.commands.executeCommand("workbench.action.openSettings", "tagseek.path"));
      return undefined;
    }
    const options: LanguageClientOptions = {
      documentSelector: [{ scheme: "file" }],
      initializationOptions: onlyNeededAtStart(chosenSettings()),
      outputChannel: this.log,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
      middleware: {
        ...this.neighbours.middleware(),
        workspace: { configuration: () => [chosenSettings()] },
        handleWorkDoneProgress: (_token, progress) => this.changed.fire(progress),
      },
    };
    const client = new LanguageClient("tagseek", "tagseek", { command, args: ["--stdio"] }, options);
    client.onNotification("tagseek/savedMatch", (match: SavedMatch) => this.beganMatching.fire(match));
    await client.start();
    client.onNotification(ShowMessageNotification.type, ({ type, message }) => {
      this.log.warn(message);
      show(type, message);
    });
    client.onDidChangeState(() => this.changed.fire(undefined));
    this.log.info(`Started ${command}`);
    return client;
  }
}
