import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { createCredentials } from "../sendspin/crypto/credentials";
import { appendToLog, MAX_LOG_BYTES } from "./log-file";

async function freshLog() {
  const folder = mkdtempSync(join(tmpdir(), "log-"));
  const stderr = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => {
    stderr.mockRestore();
    rmSync(folder, { recursive: true });
  });
  vi.resetModules();
  const printed = () => stderr.mock.calls.flat();
  const stored = () => readFileSync(join(folder, "roomtone.log"), "utf8");
  return { ...(await import("./log")), folder, printed, stored };
}

it("writes no file until it is started, and then what came before", async () => {
  const { log, logToFile, startLogFile, folder, printed, stored } = await freshLog();
  log("Early");
  expect(readdirSync(folder)).toEqual([]);
  startLogFile(folder);
  logToFile("Quiet");
  expect(stored()).toMatch(/^\S+Z Early\n\S+Z Quiet\n$/);
  expect(printed()).toEqual(["Early"]);
});

it("folds repeats, even when they alternate", async () => {
  const { log, flushLog, printed } = await freshLog();
  for (let count = 0; count < 1000; count++) log(count % 2 ? "Odd" : "Even");
  flushLog();
  expect(printed()).toEqual(["Even", "Odd", "Even (499 more times)", "Odd (499 more times)"]);
});

it("counts what it leaves out of a flood of different messages", async () => {
  const { log, flushLog, printed } = await freshLog();
  for (let count = 0; count < 1000; count++) log(`Message ${count}`);
  flushLog();
  expect(printed().slice(199)).toEqual(["Message 199", "800 further messages were left out"]);
});

it("lets no name steer a terminal or forge an entry, and hides keys and tokens", async () => {
  const { log, printed } = await freshLog();
  log("a\u001b[2J\r\u202eb\nForged");
  log(`"${createCredentials().privateKey}" SP:0${"A".repeat(100)}`);
  expect(printed()).toEqual(["a\ufffd[2J\ufffd\ufffdb\n  Forged", '"[key]" [key]']);
});

it("keeps three files of bounded size, the newest entry in the first", async () => {
  const { folder, stored } = await freshLog();
  for (let count = 0; count < 50; count++) appendToLog(folder, `${"x".repeat(100_000)} ${count}\n`);
  expect(readdirSync(folder)).toEqual(["roomtone.log", "roomtone.log.1", "roomtone.log.2"]);
  for (const name of readdirSync(folder)) {
    expect(statSync(join(folder, name)).size).toBeLessThanOrEqual(MAX_LOG_BYTES);
  }
  expect(stored().endsWith(" 49\n")).toBe(true);
});
