import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { checkFuses } from "./fuses";

/** Electron marks its fuses with this, then a version and their number. */
const SENTINEL = "dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX";

function executableWith(wire: string): string {
  const folder = mkdtempSync(join(tmpdir(), "roomtone-fuses-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "app"), `${SENTINEL}${String.fromCharCode(1, wire.length)}${wire}`);
  return join(folder, "app");
}

it("accepts the fuses of a release", async () => {
  await expect(checkFuses(executableWith("10001100"))).resolves.toBeUndefined();
});

it("names a fuse that was left on", async () => {
  await expect(checkFuses(executableWith("10011100"))).rejects.toThrow(
    /enableNodeCliInspectArguments .* is not off/,
  );
});
