import type { Worker } from "node:worker_threads";

/**
 * Makes a worker that is stuck in JavaScript call `process.exit`. Unlike `terminate`, that runs its
 * exit handlers, and only those can give back what libpulse holds. The inspector is the one way to
 * run code in a busy thread. This session is within the process, and opens no port.
 *
 * Settles once the handlers have run. The stuck code then carries on, until it is terminated.
 */
export async function interrupt(worker: Worker, giveUp: Promise<unknown>): Promise<void> {
  const { Session } = await import("node:inspector");
  const session = new Session();
  const expression = `process.emit("roomtone:interrupt", ${worker.threadId})`;
  const message = JSON.stringify({ id: 1, method: "Runtime.evaluate", params: { expression } });
  session.connect();
  try {
    const sessionIds: string[] = [];
    session.on("NodeWorker.attachedToWorker", ({ params }) => sessionIds.push(params.sessionId));
    const exited = new Promise<void>((resolve) => {
      session.on("NodeWorker.receivedMessageFromWorker", ({ params }) => {
        // Exiting cuts the evaluation short. Any other worker answers with a result.
        if ("error" in (JSON.parse(params.message) as object)) resolve();
      });
    });
    session.post("NodeWorker.enable", { waitForDebuggerOnStart: false });
    // Not from the listener: Node is then walking its list of workers, and crashes if one leaves it.
    for (const sessionId of sessionIds) {
      session.post("NodeWorker.sendMessageToWorker", { sessionId, message });
    }
    await Promise.race([exited, giveUp]);
  } finally {
    session.disconnect();
  }
}
