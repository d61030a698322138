/** The shapes of tagseek's own requests; docs/protocol.md describes them. */
import type { Location, Range, SymbolKind } from "vscode-languageclient/node";

/** The start and the end of some columns of a text. */
export type Highlight = [start: number, end: number];

export interface FoundItem {
  type: "file" | "symbol" | "text";
  uri: string;
  range: Range;
  label: string;
  /** "container · path" for a symbol, "path · enclosing symbol" for a line, and a file's folder. */
  detail: string;
  highlights: Highlight[];
  kind?: SymbolKind;
  kindName?: string;
}

export interface Found {
  items: FoundItem[];
  indexComplete: boolean;
}

export interface Picked {
  uri: string;
  name?: string;
}

export interface FoundSymbol {
  name: string;
  kind: SymbolKind;
  kindName: string;
  containerName: string;
  location: Location;
  highlights?: Highlight[];
}

export interface Match {
  range: Range;
  text: string;
  textStart?: number;
  highlight?: Highlight;
  kind?: string;
}

export interface Page {
  results: { uri: string; matches: Match[]; moreLines?: boolean }[];
  total: number;
  complete: boolean;
  suggestions: string[];
}

export interface SavedSearch {
  name: string;
  query: string;
  total?: number;
}

export interface SavedMatch {
  name: string;
  count: number;
}

export interface Status {
  state: "indexing" | "ready" | "error" | "empty";
  error?: string;
  files: number;
  symbols: number;
  skippedCount: number;
}
