import { appendFileSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { cliFor } from "../support/roomtone";

function freshHome() {
  const home = mkdtempSync(join(tmpdir(), "roomtone-"));
  onTestFinished(() => rmSync(home, { recursive: true, force: true }));
  const cli = cliFor({ HOME: home, XDG_CONFIG_HOME: home, XDG_RUNTIME_DIR: home });
  return { ...cli, home, entry: join(home, "autostart/roomtone.desktop") };
}

it("switches on and off with no Roomtone running, and follows the desktop's own switch", async () => {
  const { run, entry } = freshHome();
  await run("start-at-login", "on");
  expect(await run("start-at-login")).toBe("on");
  appendFileSync(entry, "Hidden=true\n");
  expect(await run("start-at-login")).toBe("off");
  await run("start-at-login", "off");
  expect(existsSync(entry)).toBe(false);
});

it("names the file when it cannot be written", async () => {
  const { attempt, home, entry } = freshHome();
  writeFileSync(join(home, "autostart"), "");
  expect(await attempt("start-at-login", "on")).toMatchObject({
    code: 1,
    stderr: `${entry} cannot be changed (EEXIST)\n`,
  });
});
