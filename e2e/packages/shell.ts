import { execFile } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

/** Where commands run: what goes before each, and its folder and variables. */
export interface Shell {
  prefix?: string[];
  cwd?: string;
  env?: NodeJS.ProcessEnv;
}

/** What a command prints. It must succeed. */
export async function sh(shell: Shell, ...command: string[]): Promise<string> {
  const [program = "", ...args] = [...(shell.prefix ?? []), ...command];
  const options = { cwd: shell.cwd, env: shell.env, maxBuffer: 1 << 26 };
  return (await promisify(execFile)(program, args, options)).stdout.trim();
}

export function scratchFolder(): string {
  return mkdtempSync(join(tmpdir(), "roomtone-packages-"));
}
