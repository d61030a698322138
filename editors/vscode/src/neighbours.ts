/**
 * Keeps tagseek's answers from doubling those of a precise server. VS Code does not tell which providers there
 * are, so this asks them all, and sees whether anything comes back besides our own.
 */
import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient/node";
import { toLocation } from "./places";
import type { FoundSymbol } from "./protocol";
import type { Server } from "./server";

type Document = vscode.TextDocument;

function isYielding(): boolean {
  return vscode.workspace.getConfiguration("tagseek").get("yieldToOtherServers", true);
}

function lineOf({ uri, range }: vscode.Location): string {
  return `${uri.toString()}:${range.start.line}`;
}

export class Neighbours implements vscode.Disposable {
  /** The questions that are being put to the others, and that we therefore leave unanswered. */
  private readonly asking = new Set<string>();
  private readonly ownOutlines = new WeakMap<Document, number>();
  private readonly served = new WeakSet<Document>();
  private nudge: vscode.Disposable | undefined;

  constructor(private readonly server: Server) {}

  dispose(): void {
    this.nudge?.dispose();
  }

  middleware(): Middleware {
    const unlessServed = async <T>(document: Document, ours: () => vscode.ProviderResult<T>) =>
      await this.isServed(document) ? null : ours();
    return {
      provideDefinition: (document, position, token, next) =>
        this.failingOthers("Definition", document, position, () => next(document, position, token)),
      provideDeclaration: (document, position, token, next) =>
        this.failingOthers("Declaration", document, position, () => next(document, position, token)),
      provideReferences: (document, position, context, token, next) =>
        this.failingOthers("Reference", document, position, () => next(document, position, context, token)),
      provideHover: (document, position, token, next) => unlessServed(document, () => next(document, position, token)),
      provideDocumentHighlights: (document, position, token, next) =>
        unlessServed(document, () => next(document, position, token)),
      provideCompletionItem: (document, position, context, token, next) =>
        isYielding() && this.served.has(document) ? null : next(document, position, context, token),
      provideDocumentSymbols: async (document, token, next) => {
        const symbols = isYielding() && this.served.has(document) ? null : await next(document, token);
        this.ownOutlines.set(document, symbols?.length ?? 0);
        // Not awaited: VS Code would answer it only once this outline is in.
        void this.isServed(document);
        return symbols;
      },
      provideWorkspaceSymbols: (query, token) => this.workspaceSymbols(query, token),
    };
  }

  /** Whether another extension outlines the document, which a language server would. */
  private async isServed(document: Document): Promise<boolean> {
    if (!isYielding()) {
      return false;
    }
    const version = document.version;
    const all = await this.ask<unknown>("DocumentSymbol", "", document.uri);
    const isServed = all.length > (this.ownOutlines.get(document) ?? 0);
    if (version === document.version && isServed !== this.served.has(document)) {
      this.served[isServed ? "add" : "delete"](document);
      // A change among the providers has the outline made again.
      this.nudge?.dispose();
      this.nudge = vscode.languages.registerDocumentSymbolProvider("*", { provideDocumentSymbols: () => null });
    }
    return isServed;
  }

  private async ask<T>(provider: string, key: string, ...question: unknown[]): Promise<T[]> {
    this.asking.add(key);
    try {
      return await vscode.commands.executeCommand<T[]>(`vscode.execute${provider}Provider`, ...question) ?? [];
    } catch {
      return [];
    } finally {
      this.asking.delete(key);
    }
  }

  /** Steps in even beside a server, where that finds nothing, as in a file that does not build. */
  private async failingOthers<T>(provider: string, document: Document, position: vscode.Position,
    ours: () => vscode.ProviderResult<T>): Promise<T | null | undefined> {
    const key = `${provider} ${document.uri.toString()} ${position.line} ${position.character}`;
    if (this.asking.has(key)) {
      return null;
    }
    return isYielding() && (await this.ask(provider, key, document.uri, position)).length ? null : ours();
  }

  private async workspaceSymbols(query: string, token: vscode.CancellationToken): Promise<vscode.SymbolInformation[]> {
    const key = `WorkspaceSymbol ${query}`;
    if (this.asking.has(key)) {
      return [];
    }
    const [ours, theirs] = await Promise.all([
      this.server.request<FoundSymbol[]>("workspace/symbol", { query }, token),
      this.ask<vscode.SymbolInformation>("WorkspaceSymbol", key, query),
    ]);
    const taken = new Set(theirs.filter(({ location }) => location.range).map(({ location }) => lineOf(location)));
    // VS Code drops a name that does not match the query by its own rules, so the name has to hold the qualifier.
    const separator = /::|\./.exec(query)?.[0];
    return ours.map(({ name, kind, containerName, location }) => {
      const container = containerName.replace(/ \(.*/, "");
      const qualified = separator && container && !container.includes("/") && !name.includes(separator);
      const label = qualified ? `${container.replace(/::|\./g, separator)}${separator}${name}` : name;
      return new vscode.SymbolInformation(label, kind - 1, qualified ? "" : containerName, toLocation(location));
    }).filter(({ location }) => !taken.has(lineOf(location)));
  }
}
