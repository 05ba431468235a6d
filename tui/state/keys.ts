import type { Key as InkKey } from "ink";

/** One keystroke. `name` is the character itself, or a name such as `enter` or `ctrl+s`. */
export interface Key {
  name: string;
  /** What the key adds to a text, if anything. */
  text?: string;
}

export interface Binding {
  keys: readonly string[];
  /** How the footer and the help spell the keys. By default, the first key. */
  label?: string;
  /** A word or two for the footer. Without it the binding is only in the help. */
  hint?: string | undefined;
  help: string;
  /** Keys typed while a returned promise is pending wait for it. */
  run(key: Key): unknown;
}

export const MAX_PASTE_LENGTH = 10_000;

const NAMED_KEYS = {
  upArrow: "up",
  downArrow: "down",
  leftArrow: "left",
  rightArrow: "right",
  pageUp: "pageup",
  pageDown: "pagedown",
  home: "home",
  end: "end",
  return: "enter",
  escape: "esc",
  tab: "tab",
  backspace: "backspace",
  delete: "delete",
} as const;

const CONTROL_NAMES: Record<string, string> = {
  "\r": "enter",
  "\n": "enter",
  "\t": "tab",
  "\b": "backspace",
  "\x7f": "backspace",
  "\x1b": "esc",
};

/** Splits what Ink reports as one input into keystrokes: fast typing arrives as one chunk. */
export function keysOf(input: string, key: InkKey): Key[] {
  // A terminal sends Alt+x as Esc and x. Nothing here uses Alt, so it is Esc and a quick next key.
  const keys: Key[] = key.meta ? [{ name: "esc" }] : [];
  const named = Object.entries(NAMED_KEYS).find(([flag]) => key[flag as keyof typeof NAMED_KEYS])?.[1];
  if (named) return [...keys, { name: named === "tab" && key.shift ? "shift+tab" : named }];
  if (key.ctrl) return [...keys, { name: `ctrl+${input}` }];
  return [...keys, ...Array.from(input.replaceAll("\r\n", "\r"), keyOfCharacter)];
}

function keyOfCharacter(character: string): Key {
  const name = CONTROL_NAMES[character];
  if (name) return { name };
  const code = character.charCodeAt(0);
  if (code < 32) return { name: `ctrl+${String.fromCharCode(code + 96)}` };
  return { name: character === " " ? "space" : character, text: character };
}

/** A paste is only ever text: it triggers no binding, and its line breaks submit nothing. */
export function pasteKey(text: string): Key {
  const line = Bun.stripANSI(text).replace(/^[\r\n]+|[\r\n]+$/g, "");
  return { name: "paste", text: line.replace(/\p{Cc}+/gu, " ") };
}

const SEQUENCES: Record<string, string> = {
  enter: "\r",
  tab: "\t",
  backspace: "\x7f",
  delete: "\x1b[3~",
  up: "\x1b[A",
  down: "\x1b[B",
  right: "\x1b[C",
  left: "\x1b[D",
  home: "\x1b[H",
  end: "\x1b[F",
};

/** What a terminal would send a program for this key. */
export function sequenceOf({ name, text }: Key): string {
  const letter = /^ctrl\+([a-z])$/.exec(name)?.[1];
  return text ?? SEQUENCES[name] ?? (letter ? String.fromCharCode(letter.charCodeAt(0) - 96) : "");
}
