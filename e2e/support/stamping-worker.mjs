// Runs a recorder, and notes when each piece of its output arrives. It has a thread of its own, so
// that a test that is busy measuring does not look like a machine that has stalled.

import { spawn } from "node:child_process";
import { parentPort, workerData } from "node:worker_threads";

const { program, args, env } = workerData;
const recorder = spawn(program, args, { env, stdio: ["ignore", "pipe", "pipe"] });
recorder.stdout.on("data", (bytes) => {
  parentPort.postMessage({ bytes, localUs: Number(process.hrtime.bigint()) / 1000 });
});
recorder.stderr.on("data", (text) => parentPort.postMessage({ error: String(text) }));
recorder.on("error", (error) => parentPort.postMessage({ error: error.message }));
recorder.on("close", () => parentPort.close());
parentPort.on("message", () => recorder.kill("SIGKILL"));
