import { mkdir, readFile } from "node:fs/promises";
import { dirname } from "node:path";
import writeFileAtomic from "write-file-atomic";
import type * as z from "zod";
import { coalesce } from "../coalesce";
import { codeOf, messageOf, UserError } from "../errors";
import { decodeConfig } from "../sound-config/text";
import { FORMAT_VERSION } from "./schema";

const DEBOUNCE_MS = 500;
const RETRY_MS = 10_000;

async function readJson(path: string): Promise<unknown> {
  let text: string;
  try {
    ({ text } = decodeConfig(await readFile(path)));
  } catch (error) {
    if (codeOf(error) === "ENOENT") return { version: FORMAT_VERSION };
    throw new UserError(`${path} cannot be read: ${messageOf(error)}`);
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the text, which may be a key.
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const where = position ? ` at line ${text.slice(0, Number(position)).split("\n").length}` : "";
    throw new UserError(`${path} is not valid JSON${where}. Mend it or move it away`);
  }
}

function serialize(data: unknown): string {
  return `${JSON.stringify(data, null, 2)}\n`;
}

/** One JSON file that only its owner can read. Change `data` in place, then call `save`. */
export class JsonStore<Data> {
  /** Why the last write failed. */
  problem: string | null = null;
  private written: string;
  private timer: NodeJS.Timeout | undefined;

  private constructor(
    private readonly path: string,
    readonly data: Data,
    private readonly onProblem: () => void,
  ) {
    this.written = serialize(data);
  }

  /** A file that cannot be understood is a UserError, and is left as it is. */
  static async open<Data>(
    path: string,
    schema: z.ZodType<Data>,
    onProblem: () => void,
  ): Promise<JsonStore<Data>> {
    const json = await readJson(path);
    const version = typeof json === "object" && json !== null && "version" in json && json.version;
    if (typeof version === "number" && version > FORMAT_VERSION) {
      throw new UserError(`${path} is from a newer Roomtone. Update, or move it away`);
    }
    const result = schema.safeParse(json);
    if (result.success) return new JsonStore(path, result.data, onProblem);
    const [issue] = result.error.issues;
    throw new UserError(`${path}: ${issue?.path.join(".") || "the whole file"}: ${issue?.message}`);
  }

  /** Writes soon, if anything has changed. */
  save(delayMs = DEBOUNCE_MS): void {
    this.timer ??= setTimeout(() => void this.flush(), delayMs).unref();
  }

  /** Never rejects: a failure shows in `problem`, and is tried again. */
  readonly flush = coalesce(async () => {
    clearTimeout(this.timer);
    this.timer = undefined;
    const text = serialize(this.data);
    const before = this.problem;
    try {
      if (text !== this.written) {
        await mkdir(dirname(this.path), { recursive: true, mode: 0o700 });
        await writeFileAtomic(this.path, text, { mode: 0o600 });
      }
      this.written = text;
      this.problem = null;
    } catch (error) {
      this.problem = `Changes cannot be saved to ${this.path} (${codeOf(error) ?? messageOf(error)})`;
      this.save(RETRY_MS);
    }
    if (this.problem !== before) this.onProblem();
  });
}
