// Builds everything into dist/.

import { chmod, writeFile } from "node:fs/promises";
import { buildDesktop } from "./build/desktop";
import { buildMain } from "./build/main";
import { bundledPackages, noticesFor } from "./build/notices";
import { compileResampler } from "./build/resampler";

/** Not bundled, but in every package that has an Electron. */
const KOFFI = "node_modules/koffi";

const [resampler, main, desktop] = await Promise.all([
  compileResampler(),
  buildMain(),
  buildDesktop(),
]);
await writeFile("dist/resampler.wasm", resampler);
await chmod("dist/roomtone.js", 0o755);
const notices = await noticesFor([...bundledPackages([main, ...desktop]), KOFFI]);
await writeFile("dist/THIRD-PARTY-NOTICES.txt", notices);
