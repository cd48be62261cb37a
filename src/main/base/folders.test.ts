import { expect, it } from "vitest";
import {
  cacheFolderOf,
  controlSocketPath,
  isNamedPipe,
  logFolder,
  settingsFolder,
} from "./folders";

const foldersOf = (env: NodeJS.ProcessEnv, platform: NodeJS.Platform) =>
  [settingsFolder, logFolder, cacheFolderOf].map((folder) => folder(env, platform));

it.each([
  ["linux", ["/a/.config/roomtone", "/a/.local/state/roomtone", "/a/.cache/roomtone"]],
  [
    "darwin",
    [
      "/a/Library/Application Support/roomtone",
      "/a/Library/Logs/roomtone",
      "/a/Library/Caches/roomtone",
    ],
  ],
  ["win32", ["C:\\L\\Roomtone\\Settings", "C:\\L\\Roomtone\\Logs", "C:\\L\\Roomtone\\Cache"]],
] as const)("has the usual folders on %s", (platform, folders) => {
  const env = { HOME: "/a", LOCALAPPDATA: "C:\\L", XDG_CONFIG_HOME: "relative" };
  expect(foldersOf(env, platform)).toEqual(folders);
});

it("follows the XDG variables on macOS and Windows too", () => {
  expect(settingsFolder({ XDG_CONFIG_HOME: "/x" }, "darwin")).toBe("/x/roomtone");
  expect(logFolder({ XDG_STATE_HOME: "D:\\x" }, "win32")).toBe("D:\\x\\roomtone");
});

it("is controlled through a pipe on Windows, one for each user", () => {
  const [mine, theirs] = ["C:\\me", "C:\\you"].map((LOCALAPPDATA) =>
    controlSocketPath({ LOCALAPPDATA }, "win32"),
  );
  expect(mine).toMatch(/^\\\\\.\\pipe\\roomtone-\w+$/);
  expect(mine).not.toBe(theirs);
  expect([mine!, controlSocketPath({}, "darwin")].map(isNamedPipe)).toEqual([true, false]);
});
