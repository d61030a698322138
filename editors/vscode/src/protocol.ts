/** The shapes of tagseek's own requests; docs/protocol.md describes them. */
import type { Location, Range, SymbolKind } from "vscode-languageclient/node";

export interface FoundSymbol {
  name: string;
  kind: SymbolKind;
  kindName: string;
  containerName: string;
  location: Location;
}

export interface Match {
  range: Range;
  text: string;
  textStart?: number;
  highlight?: [number, number];
  kind?: string;
}

export interface Page {
  results: { uri: string; matches: Match[] }[];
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
