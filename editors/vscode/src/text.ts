/** Keeps users' text from being read as VS Code's markup. */

/** For labels, where $(name) is an icon. */
export function asLabel(text: string): string {
  return text.replaceAll("$(", "$\u200b(");
}

/** For notifications, where [text](target) is a link that can run a command. */
export function asMessage(text: string): string {
  return text.replaceAll("](", "]\u200b(");
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
