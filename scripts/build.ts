// Builds everything into dist/.

import { chmod, writeFile } from "node:fs/promises";
import { buildDesktop } from "./build/desktop";
import { buildMain } from "./build/main";
import { bundledPackages, noticesFor } from "./build/notices";
import { compileKernels } from "./build/kernels";

/** Not bundled, but in every package that has an Electron. */
const KOFFI = "node_modules/koffi";

const [kernels, main, desktop] = await Promise.all([compileKernels(), buildMain(), buildDesktop()]);
await writeFile("dist/kernels.wasm", kernels);
await chmod("dist/roomtone.js", 0o755);
const notices = await noticesFor([...bundledPackages([main, ...desktop]), KOFFI]);
await writeFile("dist/THIRD-PARTY-NOTICES.txt", notices);
