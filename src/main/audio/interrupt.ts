import type { Worker } from "node:worker_threads";

/**
 * Makes a worker that is stuck in JavaScript call `process.exit`. Unlike `terminate`, that runs its
 * exit handlers, and only those can give back what libpulse holds. The inspector is the one way to
 * run code in a busy thread. This session is within the process, and opens no port.
 */
export async function interrupt(worker: Worker, giveUp: Promise<unknown>): Promise<void> {
  const { Session } = await import("node:inspector");
  const session = new Session();
  const expression = `process.emit("roomtone:interrupt", ${worker.threadId})`;
  const message = JSON.stringify({ id: 1, method: "Runtime.evaluate", params: { expression } });
  session.connect();
  try {
    session.on("NodeWorker.attachedToWorker", ({ params: { sessionId } }) => {
      session.post("NodeWorker.sendMessageToWorker", { sessionId, message });
    });
    session.post("NodeWorker.enable", { waitForDebuggerOnStart: false });
    await giveUp;
  } finally {
    session.disconnect();
  }
}
