import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { expect, it, onTestFinished } from "vitest";
import { interrupt } from "./interrupt";

const SCRIPT = `
  const { parentPort, threadId, workerData } = require("node:worker_threads");
  process.on("exit", () => Atomics.add(workerData, 0, 1));
  process.on("roomtone:interrupt", (meant) => meant === threadId && process.exit(1));
  parentPort.on("message", () => {
    parentPort.postMessage("stuck");
    for (;;);
  });
  parentPort.postMessage("started");
`;
const NEVER = new Promise(() => {});

async function start() {
  const exits = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(SCRIPT, { eval: true, execArgv: [], workerData: exits });
  onTestFinished(() => worker.terminate().then(() => {}));
  await once(worker, "message");
  return { worker, exits: () => Atomics.load(exits, 0) };
}

it("settles once a stuck worker's exit handlers have run, and leaves other workers alone", async () => {
  const bystander = await start();
  for (let round = 0; round < 20; round++) {
    const { worker, exits } = await start();
    worker.postMessage("hang");
    await once(worker, "message");
    await interrupt(worker, NEVER);
    expect(exits()).toBe(1);
    await worker.terminate();
  }
  expect(bystander.exits()).toBe(0);
});
