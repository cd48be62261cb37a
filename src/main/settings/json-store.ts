import { createHash } from "node:crypto";
import { basename } from "node:path";
import type * as z from "zod";
import { coalesce } from "../base/coalesce";
import { codeOf, messageOf, UserError } from "../base/errors";
import { readIfPresent, replaceFile, tidy } from "../base/files";
import { NewerFormatError, parseStored } from "./parse";
import { FORMAT_VERSION } from "./schema";

const DEBOUNCE_MS = 500;
const RETRY_MS = 5000;

const CAUSES: Record<string, string> = {
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EROFS: "the folder is read-only",
  EACCES: "the folder may not be written to",
};

function serialize(data: unknown): Buffer {
  return Buffer.from(`${JSON.stringify(data, null, 2)}\n`);
}

function backupOf(path: string): string {
  return `${path}.bak`;
}

/**
 * One JSON file that only its owner can read, and a copy to fall back on. Change `data` in place,
 * then call `save`. Nothing on disk changes before the first `flush`.
 */
export class JsonStore<Data> {
  /** Why the last write failed. */
  problem: string | null = null;
  /** What was wrong with the file that was found, and what became of it. */
  private recovery: string | null = null;
  /** `data` as the file has it, and as the copy has it. Null: that one is out of date. */
  private written: Buffer | null;
  private backedUp: Buffer | null = null;
  private tidied = false;
  private timer: NodeJS.Timeout | undefined;

  private constructor(
    private readonly path: string,
    private readonly schema: z.ZodType<Data>,
    readonly data: Data,
    /** The file's bytes when they were last known to be good. */
    private known: Buffer | null,
    private readonly onNotice: () => void,
  ) {
    this.written = serialize(data);
  }

  /** A file from a newer version, or a damaged one with no good copy, is a UserError. */
  static async open<Data>(
    path: string,
    schema: z.ZodType<Data>,
    onNotice: () => void,
  ): Promise<JsonStore<Data>> {
    const bytes = await readIfPresent(path).catch((error: unknown) => {
      throw new UserError(`${path} cannot be read: ${messageOf(error)}`);
    });
    const backup = await readIfPresent(backupOf(path)).catch(() => null);
    const storeOf = (source: Buffer, known: Buffer | null): JsonStore<Data> => {
      const store = new JsonStore(path, schema, parseStored(path, source, schema), known, onNotice);
      store.backedUp = backup;
      return store;
    };
    try {
      return storeOf(bytes ?? serialize({ version: FORMAT_VERSION }), bytes);
    } catch (damage) {
      if (!(damage instanceof UserError) || damage instanceof NewerFormatError) throw damage;
      try {
        const store = storeOf(backup ?? Buffer.of(), null);
        store.written = null;
        store.recovery = `${damage.message}. Its last good copy is used instead`;
        return store;
      } catch {
        throw new UserError(`${damage.message}. Mend it or move it away`);
      }
    }
  }

  /** What the user should know. */
  get notices(): string[] {
    return [this.recovery, this.problem].filter((notice) => notice !== null);
  }

  /** Writes soon, if anything has changed. */
  save(delayMs = DEBOUNCE_MS): void {
    this.timer ??= setTimeout(() => void this.flush(), delayMs).unref();
  }

  /** Never rejects: a failure shows in `problem`, and is tried again. */
  readonly flush = coalesce(async () => {
    clearTimeout(this.timer);
    this.timer = undefined;
    const before = this.notices.join();
    try {
      await this.write(serialize(this.data));
      this.problem = null;
    } catch (error) {
      const code = codeOf(error);
      const cause = CAUSES[code ?? ""] ?? code ?? messageOf(error);
      this.problem = `Changes cannot be saved to ${this.path} (${cause})`;
      this.save(RETRY_MS);
    }
    if (this.notices.join() !== before) this.onNotice();
  });

  private async write(bytes: Buffer): Promise<void> {
    const { path } = this;
    if (!this.tidied) await Promise.all([tidy(path), tidy(backupOf(path))]);
    this.tidied = true;
    if (!this.written?.equals(bytes)) {
      await this.keepWhatIsNotOurs();
      await replaceFile(path, bytes);
      this.written = this.known = bytes;
    }
    if (this.known && !this.backedUp?.equals(bytes)) {
      await replaceFile(backupOf(path), bytes);
      this.backedUp = bytes;
    }
  }

  /** Copies and does not move, so that there is no moment without a file. */
  private async keepWhatIsNotOurs(): Promise<void> {
    const { path } = this;
    const found = await readIfPresent(path);
    if (!found || this.known?.equals(found)) return;
    let aside = `${path}.edited`;
    let cause = `${path} was edited while Roomtone ran, which has no effect`;
    try {
      parseStored(path, found, this.schema);
    } catch (damage) {
      if (damage instanceof NewerFormatError) throw new Error("it is from a newer Roomtone");
      aside = `${path}.damaged-${createHash("sha256").update(found).digest("hex").slice(0, 8)}`;
      cause = `${messageOf(damage)}. Its last good copy is used instead`;
    }
    await replaceFile(aside, found);
    this.recovery = `${cause}. The file was set aside as ${basename(aside)}`;
  }
}
