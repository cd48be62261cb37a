import { readdir, rm } from "node:fs/promises";
import { build, type Metafile } from "esbuild";

const HASHED = /-[A-Z\d]{8}\.js(\.map)?$/;

/** Bundles what runs in Node and in Electron's main process. */
export async function buildMain(): Promise<Metafile> {
  const { metafile } = await build({
    entryPoints: {
      roomtone: "src/main/cli/main.ts",
      desktop: "src/main/desktop/main.ts",
      "audio-worker": "src/main/audio/worker.ts",
    },
    outdir: "dist",
    metafile: true,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20.18",
    sourcemap: true,
    // Each thread keeps the text of what it has loaded. Names stay, for the sake of stack traces.
    minifyWhitespace: true,
    // The last is 4 MB of speech enhancement, which the Opus decoder loads only on request.
    external: ["electron", "koffi", "bufferutil", "utf-8-validate", "@wasm-audio-decoders/opus-ml"],
    // Bundled CommonJS packages call `require` and name their own file.
    banner: {
      js: [
        `import { createRequire as __createRequire } from "node:module";`,
        `const require = __createRequire(import.meta.url);`,
      ].join("\n"),
    },
    define: { __filename: "import.meta.url" },
  });
  // Only now, and only these: a Roomtone that is running loads the rest as it needs them.
  for (const name of await readdir("dist")) {
    if (HASHED.test(name) && !(`dist/${name}` in metafile.outputs)) await rm(`dist/${name}`);
  }
  return metafile;
}
