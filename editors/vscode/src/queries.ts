/** The three sorts of query, with their answers in one shape. */
import * as vscode from "vscode";
import { toLocation } from "./places";
import type { FoundSymbol, Match, Page } from "./protocol";
import type { Server } from "./server";
import { counted } from "./text";

export type Mode = "symbols" | "search" | "grep";

export interface Hit {
  location: vscode.Location;
  text: string;
  /** The match, within the text. */
  highlight?: [number, number];
  /** Its kind and container. */
  detail: string;
  icon: string;
}

export interface Answer {
  hits: Hit[];
  summary: string;
  suggestions: string[];
}

const NOWHERE = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } };

function symbolHit({ name, kind, kindName, containerName, location }: FoundSymbol): Hit {
  const icon = `symbol${vscode.SymbolKind[kind - 1]?.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
  const detail = containerName ? `${kindName} in ${containerName}` : kindName;
  return { location: toLocation(location), text: name, detail, icon };
}

function lineHit(uri: string, { range, text, textStart = 0, kind, highlight: inBlurb }: Match): Hit {
  const shown = text.trimStart();
  const start = range.start.character - textStart - (text.length - shown.length);
  const highlight = inBlurb ?? [Math.max(start, 0), start + range.end.character - range.start.character];
  const icon = kind ? "symbol-method" : "symbol-text";
  return { location: toLocation({ uri, range }), text: shown, highlight, detail: kind ?? "", icon };
}

/** One hit for each line, and one for a file that matched as a whole. */
function fileHits({ uri, matches }: Page["results"][number]): Hit[] {
  const location = toLocation({ uri, range: NOWHERE });
  const lines = matches.filter(({ range, text, highlight }, index) =>
    highlight ? text !== matches[index - 1]?.text : range.start.line !== matches[index - 1]?.range.start.line);
  return lines.length ? lines.map((match) => lineHit(uri, match))
    : [{ location, text: location.uri.path.replace(/.*\//, ""), detail: "", icon: "file" }];
}

export async function runQuery(server: Server, mode: Mode, query: string, files: number,
  token?: vscode.CancellationToken): Promise<Answer> {
  if (mode === "symbols") {
    const symbols = await server.request<FoundSymbol[]>("tagseek/symbols", { query }, token);
    return { hits: symbols.map(symbolHit), summary: counted(symbols.length, "symbol"), suggestions: [] };
  }
  if (!query.trim()) {
    return { hits: [], summary: "", suggestions: [] };
  }
  const params = mode === "grep" ? { pattern: query, smartCase: true } : { query };
  const page = await server.request<Page>(`tagseek/${mode}`, { ...params, limit: files }, token);
  const share = page.results.length < page.total ? `${page.results.length} of ` : "";
  const summary = `${share}${counted(page.total, "file")}${page.complete ? "" : " so far"}`;
  return { hits: page.results.flatMap(fileHits), summary, suggestions: page.suggestions };
}
