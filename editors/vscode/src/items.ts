/** Turns an answer into the rows of a picker. */
import type { MarkedItem } from "./marks";
import { describePlace } from "./places";
import type { Highlight } from "./protocol";
import type { Answer, Hit } from "./queries";
import { asLabel } from "./text";

export interface Item extends MarkedItem {
  hit?: Hit;
  suggestion?: string;
}

/** In characters, roughly: the picker's font is proportional. */
const LINE_WIDTH = 48;
const ROW_WIDTH = 74;
const SEPARATOR = "  ·  ";

function isLine({ picked, icon }: Hit): boolean {
  return !picked.name && icon !== "file";
}

/** Drops a path's first folders until it fits, since VS Code would cut off the file's name. */
function shortened(path: string, width: number): string {
  const slash = path.indexOf("/", path.length - width + 1);
  const start = slash < 0 ? path.lastIndexOf("/") : slash;
  return path.length <= width || start < 0 ? path : `…${path.slice(start)}`;
}

/** A line leaves little room, so its place comes before its detail. */
function descriptionOf(hit: Hit, labelWidth: number): string {
  const place = shortened(describePlace(hit.location), ROW_WIDTH - labelWidth - (isLine(hit) ? 0 : hit.detail.length));
  return asLabel((isLine(hit) ? [place, hit.detail] : [hit.detail, place]).filter(Boolean).join(SEPARATOR));
}

/** The columns of a line to show: those around its first match, few enough to leave room for the path. */
function shownColumns(hit: Hit): Highlight {
  const { text, highlights } = hit;
  if (!isLine(hit)) {
    return [0, text.length];
  }
  const first = highlights[0]?.[0] ?? 0;
  const last = highlights.at(-1)?.[1] ?? 0;
  const wanted = Math.min(first, Math.max(first - LINE_WIDTH / 4, last - LINE_WIDTH), text.length - LINE_WIDTH);
  const start = last <= LINE_WIDTH ? 0 : Math.max(wanted, 0);
  return [start, start + LINE_WIDTH];
}

function hitItem(hit: Hit): Item {
  const [start, end] = shownColumns(hit);
  const labelUpTo = (column: number): string => `$(${hit.icon}) ${start ? "…" : ""}` +
    asLabel(hit.text.slice(start, Math.min(column, end)).replace(/\s+/g, " "));
  const marks = hit.highlights.map(([from, to]): Highlight => [labelUpTo(from).length, labelUpTo(to).length])
    .filter(([from, to]) => from < to);
  const description = descriptionOf(hit, Math.min(end, hit.text.length) - start);
  return { label: `${labelUpTo(end)}${end < hit.text.length ? "…" : ""}`, description, marks, hit, alwaysShow: true };
}

export function itemsOf({ hits, suggestions }: Answer): Item[] {
  const offer = (suggestion: string): Item =>
    ({ label: `$(lightbulb) ${asLabel(suggestion)}`, description: "did you mean", suggestion, alwaysShow: true });
  return [...hits.map(hitItem), ...suggestions.map(offer)];
}

export function warningItem(message: string): Item {
  return { label: `$(warning) ${asLabel(message)}`, alwaysShow: true };
}
