import { once } from "node:events";
import { connect, type Socket } from "node:net";
import type { AnswerTo, Command, Reply } from "../../../shared/commands";
import type { AppState } from "../../../shared/state";
import { codeOf, messageOf, UserError } from "../../base/errors";
import type { LaunchOptions } from "../../base/launch-options";
import { readLines } from "./lines";

const ANSWER_TIMEOUT_MS = 30_000;

async function open(path: string): Promise<Socket> {
  const socket = connect(path);
  try {
    await once(socket, "connect");
    return socket;
  } catch (error) {
    const absent = codeOf(error) === "ENOENT" || codeOf(error) === "ECONNREFUSED";
    throw new UserError(
      absent ? "Roomtone is not running" : `Roomtone cannot be reached: ${messageOf(error)}`,
    );
  }
}

export async function isRunning(path: string): Promise<boolean> {
  const socket = await open(path).catch(() => null);
  socket?.destroy();
  return socket !== null;
}

/** The answers to one request, until Roomtone hangs up. A refusal is thrown as a UserError. */
async function* answers<Value>(
  path: string,
  request: object,
  timeoutMs: number,
): AsyncGenerator<Value> {
  const socket = await open(path);
  const timer = setTimeout(
    () => socket.destroy(new UserError("Roomtone does not answer")),
    timeoutMs,
  );
  try {
    socket.write(`${JSON.stringify(request)}\n`);
    for await (const line of readLines(socket)) {
      clearTimeout(timer);
      const reply = JSON.parse(line) as Reply<Value>;
      if (!reply.ok) throw new UserError(reply.error);
      yield reply.value;
    }
  } catch (error) {
    if (codeOf(error) !== "ECONNRESET") throw error;
  } finally {
    clearTimeout(timer);
    socket.destroy();
  }
}

async function ask<Value>(
  path: string,
  request: object,
  timeoutMs = ANSWER_TIMEOUT_MS,
): Promise<Value> {
  for await (const value of answers<Value>(path, request, timeoutMs)) return value;
  throw new UserError("Roomtone stopped before it answered");
}

/** Talks to the running Roomtone. */
export class ControlClient {
  constructor(
    private readonly path: string,
    private readonly timeoutMs = ANSWER_TIMEOUT_MS,
  ) {}

  send<C extends Command>(command: C): Promise<AnswerTo<C["type"]>> {
    return ask(this.path, command, this.timeoutMs);
  }

  status(): Promise<AppState> {
    return ask(this.path, { type: "status" }, this.timeoutMs);
  }

  watch(): AsyncIterable<AppState> {
    return answers(this.path, { type: "watch" }, this.timeoutMs);
  }

  /** Settles once it has stopped, which is when it hangs up. */
  async quit(): Promise<void> {
    const replies = answers(this.path, { type: "app/quit" }, this.timeoutMs);
    while (!(await replies.next()).done);
  }
}

/** What a second launch does. It refuses flags that the first cannot honour. */
export async function showRunningInstance(path: string, options: LaunchOptions): Promise<void> {
  const client = new ControlClient(path);
  if (options.headless || (options.demo && !(await client.status()).demo)) {
    throw new UserError('Roomtone is already running. Stop it with "roomtone quit"');
  }
  await client.send({ type: "app/show" });
}
