import { execFile, spawn, type SpawnOptions } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { promisify } from "node:util";
import { UserError } from "../../src/main/base/errors";
import { QUIT_SIGNALS } from "../../src/main/base/signals";

export { shellQuote } from "../../src/main/base/shell-quote";

/** Runs a program in this terminal, hands it our signals, and gives its exit code as a shell would. */
export async function exitCodeOf(
  program: string,
  args: string[],
  options: SpawnOptions = {},
): Promise<number> {
  const child = spawn(program, args, { stdio: "inherit", ...options });
  const pass = (signal: NodeJS.Signals): void => void child.kill(signal);
  for (const signal of QUIT_SIGNALS) process.on(signal, pass);
  try {
    await once(child, "exit");
    return child.signalCode ? 128 + constants.signals[child.signalCode] : (child.exitCode ?? 1);
  } finally {
    for (const signal of QUIT_SIGNALS) process.off(signal, pass);
  }
}

/** Runs a program in this terminal, and throws unless it succeeds. */
export async function run(program: string, args: string[], options?: SpawnOptions): Promise<void> {
  const code = await exitCodeOf(program, args, options);
  if (code !== 0) throw new UserError(`\`${[program, ...args].join(" ")}\` failed (${code}).`);
}

/** What a program prints. A failure's message holds its standard error. */
export async function outputOf(program: string, args: string[]): Promise<string> {
  const env = { ...process.env, LC_ALL: "C.UTF-8" };
  const { stdout } = await promisify(execFile)(program, args, { env, maxBuffer: 1 << 26 });
  return stdout;
}

export function succeeds(program: string, args: string[]): Promise<boolean> {
  return outputOf(program, args).then(
    () => true,
    () => false,
  );
}

/** Exits with the code that `main` gives. A failure the user can mend is shown without a stack. */
export async function runScript(main: () => Promise<number>): Promise<void> {
  try {
    process.exitCode = await main();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    console.error(error.message);
    process.exitCode = 1;
  }
}
