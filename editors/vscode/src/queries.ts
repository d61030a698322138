/** The four types of query, with their answers in one shape. */
import * as vscode from "vscode";
import { iconOf } from "./icons";
import { toLocation } from "./places";
import type { Found, FoundItem, FoundSymbol, Highlight, Match, Page, Picked } from "./protocol";
import type { Server } from "./server";
import { counted } from "./text";

export type Mode = "find" | "symbols" | "search" | "grep";

export interface Query {
  mode: Mode;
  text: string;
  /** The document that the user is in. */
  uri?: string;
}

export interface Hit {
  location: vscode.Location;
  /** A symbol's name, a file's name, or a line. */
  text: string;
  /** The matched letters of the text, in order. */
  highlights: Highlight[];
  /** Its kind and container. */
  detail: string;
  icon: string;
  /** What the server is told when the user goes there. */
  picked: Picked;
}

export interface Answer {
  hits: Hit[];
  /** How many hits there are, and what is left out. */
  summary: string;
  suggestions: string[];
}

const PICKER_LIMIT = 50;
const TREE_LIMIT = 1000;
const NOWHERE = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } };

function describe(kind?: string, container?: string): string {
  return [kind, container && `in ${container}`].filter(Boolean).join(" ");
}

function unindented(text: string, highlights: Highlight[]): Pick<Hit, "text" | "highlights"> {
  const shown = text.trimStart();
  const shift = (column: number): number => Math.max(column - (text.length - shown.length), 0);
  return { text: shown, highlights: highlights.map(([start, end]) => [shift(start), shift(end)]) };
}

function symbolHit({ name, kind, kindName, containerName, location, highlights = [] }: FoundSymbol): Hit {
  return { location: toLocation(location), text: name, highlights, detail: describe(kindName, containerName),
    icon: iconOf(kindName, kind), picked: { uri: location.uri, name } };
}

function itemHit({ type, uri, range, label, highlights, kind, kindName, detail }: FoundItem): Hit {
  const isSymbol = type === "symbol";
  const parts = type === "file" ? [] : detail.split(" · ");
  const container = parts.length > 1 ? parts.at(isSymbol ? 0 : -1) : undefined;
  return { location: toLocation({ uri, range }), ...unindented(label, highlights),
    detail: describe(kindName, container), picked: { uri, name: isSymbol ? label : undefined },
    icon: isSymbol ? iconOf(kindName ?? "", kind) : type === "file" ? "file" : "symbol-text" };
}

function highlightOf({ range: { start, end }, textStart = 0, highlight }: Match): Highlight {
  return highlight ?? [start.character - textStart, end.character - textStart];
}

/** One hit for each line, or one for a file that matched as a whole. */
function fileHits({ uri, matches }: Page["results"][number]): Hit[] {
  const lines: [Match, Highlight[]][] = [];
  for (const match of matches) {
    const [first, highlights] = lines.at(-1) ?? [];
    if (first?.text === match.text && (match.highlight || first.range.start.line === match.range.start.line)) {
      highlights?.push(highlightOf(match));
    } else {
      lines.push([match, [highlightOf(match)]]);
    }
  }
  if (!lines.length) {
    const location = toLocation({ uri, range: NOWHERE });
    const text = location.uri.path.replace(/.*\//, "");
    return [{ location, text, highlights: [], detail: "", icon: "file", picked: { uri } }];
  }
  return lines.map(([{ range, text, kind }, highlights]) => ({
    location: toLocation({ uri, range }), ...unindented(text, highlights.sort(([a], [b]) => a - b)),
    detail: kind ?? "", icon: kind ? iconOf(kind) : "symbol-text", picked: { uri },
  }));
}

function completeness(complete: boolean): string {
  return complete ? "" : ", incomplete";
}

function listAnswer(hits: Hit[], noun: string, limit: number | undefined, complete: boolean): Answer {
  const summary = `${hits.length === limit ? "the first " : ""}${counted(hits.length, noun)}${completeness(complete)}`;
  return { hits, summary, suggestions: [] };
}

function pageAnswer({ results, total, complete, suggestions }: Page): Answer {
  const hits = results.flatMap(fileHits);
  const lines = `${results.some(({ moreLines }) => moreLines) ? "the best " : ""}${counted(hits.length, "line")}`;
  const files = `${results.length < total ? `${results.length.toLocaleString("en")} of ` : ""}${counted(total, "file")}`;
  return { hits, summary: `${lines} in ${files}${completeness(complete)}`, suggestions };
}

/** A picker gets the first few screens. The tree gets many more files, and all of their lines. */
export async function runQuery(server: Server, { mode, text, uri }: Query, target: "picker" | "tree",
  token?: vscode.CancellationToken): Promise<Answer> {
  const limit = target === "tree" ? TREE_LIMIT : PICKER_LIMIT;
  if (mode === "find") {
    const { items, indexComplete } = await server.request<Found>("tagseek/find", { query: text, uri, limit }, token);
    return listAnswer(items.map(itemHit), "result", limit, indexComplete);
  }
  if (mode === "symbols") {
    // The symbol picker's length is the setting symbolLimit.
    const params = { query: text, uri, limit: target === "tree" ? limit : undefined };
    const symbols = await server.request<FoundSymbol[]>("tagseek/symbols", params, token);
    return listAnswer(symbols.map(symbolHit), "symbol", params.limit, true);
  }
  if (!text.trim()) {
    return { hits: [], summary: "", suggestions: [] };
  }
  const params = mode === "grep" ? { pattern: text, smartCase: true }
    : { query: text, linesPerFile: target === "tree" ? 0 : undefined };
  return pageAnswer(await server.request<Page>(`tagseek/${mode}`, { ...params, limit }, token));
}
