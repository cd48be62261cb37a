import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { bundledPackages, noticesFor } from "./notices";

function packageWith(manifest: object): string {
  const folder = mkdtempSync(join(tmpdir(), "roomtone-notices-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const whole = { name: "thing", version: "1.0.0", ...manifest };
  writeFileSync(join(folder, "package.json"), JSON.stringify(whole));
  return folder;
}

it("finds the innermost package of each file that left bytes in a bundle", () => {
  const inputs = {
    "src/main/log.ts": { bytesInOutput: 9 },
    "node_modules/ws/index.js": { bytesInOutput: 9 },
    "node_modules/ws/lib/sender.js": { bytesInOutput: 9 },
    "node_modules/@a/b/node_modules/@c/d/index.js": { bytesInOutput: 9 },
    "node_modules/shaken-out/index.js": { bytesInOutput: 0 },
  };
  const outputs = { "dist/a.js": { inputs, bytes: 36, imports: [], exports: [] } };
  expect(bundledPackages([{ outputs }])).toEqual([
    "node_modules/ws",
    "node_modules/@a/b/node_modules/@c/d",
  ]);
});

it("adds the C libraries of the decoders, and what they share only once", async () => {
  const notices = await noticesFor([
    "node_modules/opus-decoder",
    "node_modules/@wasm-audio-decoders/flac",
  ]);
  expect(notices).toContain("Josh Coalson");
  expect(notices).toContain("Jean-Marc Valin");
  expect(notices.match(/Emscripten authors/g)).toHaveLength(1);
});

it("credits the author of an MIT package that has no licence file", async () => {
  const notices = await noticesFor([
    packageWith({ license: "MIT", author: { name: "Its author" } }),
  ]);
  expect(notices).toContain("Copyright (c) Its author\n\nPermission is hereby granted");
});

it("refuses any other package that has no licence file", async () => {
  await expect(noticesFor([packageWith({ license: "ISC", author: "Its author" })])).rejects.toThrow(
    "thing 1.0.0 (ISC) is bundled, but has no licence file",
  );
});
