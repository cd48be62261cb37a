import { execFile } from "node:child_process";
import { stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { codeOf } from "../../base/errors";
import { shellQuote } from "../../base/shell-quote";

const SETUID = 0o4000;

/**
 * Chromium's sandbox needs user namespaces, which Debian allows but Ubuntu 24.04 and most
 * containers do not, or else a setuid helper. With neither, Electron aborts with a stack dump.
 */
export async function sandboxProblem(executable: string): Promise<string | null> {
  if (process.platform !== "linux") return null;
  const helper = join(dirname(executable), "chrome-sandbox");
  const file = await stat(helper).catch(() => null);
  if (file?.uid === 0 && (file.mode & SETUID) !== 0) return null;
  try {
    await promisify(execFile)("unshare", ["--user", "--map-root-user", "true"]);
    return null;
  } catch (error) {
    if (codeOf(error) === "ENOENT") return null;
    const quoted = shellQuote(helper);
    return `This system forbids the user namespaces that the window's sandbox needs. To use its helper instead, run: sudo chown root ${quoted} && sudo chmod 4755 ${quoted}`;
  }
}
