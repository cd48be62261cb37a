// Reads SPA-JSON, the relaxed JSON of PipeWire's and WirePlumber's config files.

import type { ConfigOrigin } from "../../../shared/sound-settings";

/** The format has no numbers or booleans of its own: whoever uses a value interprets its text. */
export type SpaNode = { origin: ConfigOrigin } & (
  | { kind: "text"; text: string; quoted: boolean }
  | { kind: "array"; items: SpaNode[] }
  | { kind: "object"; entries: SpaEntry[] }
);

export type SpaEntry = [key: string, value: SpaNode];

/** Something whose meaning is plain to us, but that PipeWire's own reader refuses. */
export interface Objection {
  line: number;
  reason: string;
  /** PipeWire let it pass before 1.2. */
  strictOnly: boolean;
}

export interface SpaDocument {
  /** In the file's order, with repeated keys. */
  entries: SpaEntry[];
  objections: Objection[];
}

export class SpaJsonError extends Error {
  readonly line: number;

  constructor(file: string, line: number, reason: string) {
    super(`${file}, line ${line}: ${reason}`);
    this.line = line;
  }
}

const MAX_DEPTH = 128;
const BLANK = " \t\n\0,";
const WORD_END = `${BLANK}"#:=]}`;
const ESCAPES: Record<string, string> = {
  '"': '"',
  "\\": "\\",
  "/": "/",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  u: "u",
};

/** `text` is as `decodeConfig` gives it. `file` only labels values and errors. */
export function parseSpaJson(text: string, file: string): SpaDocument {
  return new Reader(text, file).document();
}

class Reader {
  readonly #text: string;
  readonly #file: string;
  readonly #objections: Objection[] = [];
  #position = 0;
  #line = 1;

  constructor(text: string, file: string) {
    this.#text = text;
    this.#file = file;
  }

  document(): SpaDocument {
    const root = this.#peek() === "{" ? this.#value(0) : null;
    if (root && this.#peek() !== undefined) this.#fail("there is text after the closing }");
    const entries = root?.kind === "object" ? root.entries : this.#entries(null, 0);
    return { entries, objections: this.#objections };
  }

  /** `openedAt` is the line of the {, or null at the top of a file that has none. */
  #entries(openedAt: number | null, depth: number): SpaEntry[] {
    const entries: SpaEntry[] = [];
    while (!this.#closes("{", "}", openedAt)) {
      const next = this.#peek();
      if (next === "{" || next === "[") this.#fail(`a name is missing before ${next}`);
      const line = this.#line;
      const key = next === '"' ? this.#string() : this.#word();
      const start = this.#peek(true);
      if (start === undefined || start === "}" || start === "]") {
        this.#fail(`"${key.slice(0, 60)}" has no value`, line);
      }
      entries.push([key, this.#value(depth)]);
    }
    return entries;
  }

  #value(depth: number): SpaNode {
    if (depth > MAX_DEPTH) this.#fail(`brackets are nested more than ${MAX_DEPTH} deep`);
    const start = this.#peek();
    const origin = { file: this.#file, line: this.#line };
    if (start === '"') return { origin, kind: "text", text: this.#string(), quoted: true };
    if (start !== "{" && start !== "[") {
      return { origin, kind: "text", text: this.#word(), quoted: false };
    }
    this.#position++;
    if (start === "{") {
      return { origin, kind: "object", entries: this.#entries(origin.line, depth + 1) };
    }
    const items: SpaNode[] = [];
    while (!this.#closes("[", "]", origin.line)) items.push(this.#value(depth + 1));
    return { origin, kind: "array", items };
  }

  #closes(opener: string, closer: string, openedAt: number | null): boolean {
    const next = this.#peek();
    if (next === undefined) {
      if (openedAt !== null) this.#fail(`this ${opener} is never closed`, openedAt);
      return true;
    }
    if (next !== "}" && next !== "]") return false;
    if (openedAt === null) this.#fail(`this ${next} closes nothing`);
    if (next !== closer) this.#fail(`the ${opener} of line ${openedAt} is closed by ${next}`);
    this.#position++;
    return true;
  }

  /** Moves to the next token, and returns its first character. */
  #peek(afterKey = false): string | undefined {
    for (let inComment = false; ; this.#position++) {
      const next = this.#text[this.#position];
      if (next === undefined) return undefined;
      if (next === "\n") {
        this.#line++;
        inComment = false;
      } else if (inComment || next === "#") {
        inComment = true;
      } else if (next === "=" || next === ":") {
        if (!afterKey) this.#object(`this ${next} follows no name; put the value in quotes`, true);
      } else if (!BLANK.includes(next)) {
        return next;
      }
    }
  }

  #word(): string {
    const start = this.#position;
    while (!WORD_END.includes(this.#text[this.#position] ?? " ")) this.#position++;
    const word = this.#text.slice(start, this.#position);
    const odd = /[^ -~]|\\/u.exec(word)?.[0];
    if (odd) this.#object(`the character ${codePoint(odd)} is allowed only in quotes`, true);
    return word;
  }

  #string(): string {
    const start = ++this.#position;
    for (; this.#text[this.#position] !== '"'; this.#position++) {
      if (this.#text[this.#position] === "\\") this.#position++;
      if ((this.#text[this.#position] ?? "\n") === "\n") this.#fail("a quote is never closed");
    }
    const raw = this.#text.slice(start, this.#position++);
    if (/[^ -\u{10ffff}]/u.test(raw))
      this.#object("a tab or control character is in quotes", false);
    if (/\p{Cs}/u.test(raw)) this.#object("the text in quotes is not UTF-8", false);
    return raw.replace(/\\(?:u([\da-fA-F]{4})|(.))/gs, (whole, hex?: string, letter?: string) => {
      if (hex) return String.fromCharCode(parseInt(hex, 16));
      const meaning = ESCAPES[letter ?? ""];
      if (meaning === undefined) this.#object(`${whole} is no escape; double the backslash`, false);
      return meaning ?? whole;
    });
  }

  #object(reason: string, strictOnly: boolean): void {
    this.#objections.push({ line: this.#line, reason, strictOnly });
  }

  #fail(reason: string, line = this.#line): never {
    throw new SpaJsonError(this.#file, line, reason);
  }
}

function codePoint(character: string): string {
  const hex = (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
  return `U+${hex.padStart(4, "0")}`;
}

export function isNull(node: SpaNode): boolean {
  return node.kind === "text" && !node.quoted && node.text === "null";
}

/** Follows keys into objects. Of repeated keys the last counts, and null unsets one. */
export function member(node: SpaNode | undefined, ...keys: string[]): SpaNode | undefined {
  return keys.reduce((parent, key) => {
    const value = entriesOf(parent).findLast(([name]) => name === key)?.[1];
    return value && !isNull(value) ? value : undefined;
  }, node);
}

export function entriesOf(node: SpaNode | undefined): SpaEntry[] {
  return node?.kind === "object" ? node.entries : [];
}

export function itemsOf(node: SpaNode | undefined): SpaNode[] {
  return node?.kind === "array" ? node.items : [];
}

export function textOf(node: SpaNode | undefined): string | undefined {
  return node?.kind === "text" ? node.text : undefined;
}

/** PipeWire takes anything else for false, "yes" included. */
export function isTrue(text: string | undefined): boolean {
  return text === "true" || text === "1";
}
