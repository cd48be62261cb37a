import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, statSync } from "node:fs";
import { expect, onTestFinished } from "vitest";
import { sh } from "./shell";

const PICTURES = "test-results/packages";
/** A blank window packs into less than a third of this. */
const DRAWN_BYTES = 25_000;

export interface Screen {
  display: string;
  /** Waits until Roomtone's window is drawn, and keeps a picture of it under this name. */
  expectWindow(name: string): Promise<void>;
}

/** An X server for the present test. */
export async function startScreen(): Promise<Screen> {
  const server = spawn("Xvfb", ["-displayfd", "1", "-screen", "0", "1280x900x24"], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  onTestFinished(() => void server.kill());
  const display = `:${String((await once(server.stdout, "data"))[0]).trim()}`;
  const shell = { env: { ...process.env, DISPLAY: display } };
  return {
    display,
    async expectWindow(name) {
      // The class is how a desktop finds the entry and the icon of a window.
      await expect
        .poll(() => sh(shell, "xwininfo", "-root", "-tree"))
        .toMatch(/"Roomtone": \("roomtone" "roomtone"\)/i);
      mkdirSync(PICTURES, { recursive: true });
      const file = `${PICTURES}/${name}.png`;
      await expect
        .poll(() => sh(shell, "scrot", "--overwrite", file).then(() => statSync(file).size))
        .toBeGreaterThan(DRAWN_BYTES);
    },
  };
}
