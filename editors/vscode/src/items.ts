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

const LINE_WIDTH = 52;

/** The columns of a line to show: those around its first match, few enough to leave room for the path. */
function shownColumns({ text, highlights, picked, icon }: Hit): Highlight {
  if (picked.name || icon === "file") {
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
  const description = asLabel([hit.detail, describePlace(hit.location)].filter(Boolean).join("  ·  "));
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
