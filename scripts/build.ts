// Builds everything into dist/.

import { chmod, writeFile } from "node:fs/promises";
import { buildDesktop } from "./build/desktop";
import { buildMain } from "./build/main";
import { compileResampler } from "./build/resampler";

const [resampler] = await Promise.all([compileResampler(), buildMain(), buildDesktop()]);
await writeFile("dist/resampler.wasm", resampler);
await chmod("dist/roomtone.js", 0o755);
