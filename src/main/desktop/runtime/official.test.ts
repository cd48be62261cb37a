import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { fetchWithNpm } from "./npm";
import { officialElectron } from "./official";

vi.mock("./npm");
vi.mock("./progress", () => ({ withProgress: (_title: string, work: () => unknown) => work() }));

const INSTALLER = `const fs = require("node:fs");
fs.mkdirSync(__dirname + "/dist");
fs.writeFileSync(__dirname + "/dist/electron", "");
fs.writeFileSync(__dirname + "/path.txt", "electron");`;

let app: string;
let cache: string;

function addElectronPackage(project: string): void {
  mkdirSync(join(project, "node_modules/electron"), { recursive: true });
  writeFileSync(join(project, "node_modules/electron/install.js"), INSTALLER);
}

beforeEach(() => {
  app = mkdtempSync(join(tmpdir(), "roomtone-app-"));
  cache = mkdtempSync(join(tmpdir(), "roomtone-cache-"));
  vi.mocked(fetchWithNpm).mockImplementation(async (_verb, _name, folder) => {
    addElectronPackage(folder);
    return "";
  });
});

afterEach(() => [app, cache].forEach((folder) => rmSync(folder, { recursive: true })));

it("downloads into a checkout's own electron package", async () => {
  addElectronPackage(app);
  const electron = officialElectron(app, cache);
  await electron.install();
  expect(electron.executable()).toBe(join(app, "node_modules/electron/dist/electron"));
  expect(readdirSync(cache)).toEqual([]);
});

it("writes only to the user's cache for an installed Roomtone", async () => {
  const electron = officialElectron(app, cache);
  expect(electron.executable()).toBeNull();
  await electron.install();
  expect(electron.executable()).toContain(join(cache, `electron-${electron.version}`));
  expect(readdirSync(app)).toEqual([]);
});
