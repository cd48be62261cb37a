import { build, type Metafile } from "esbuild";

/** The oldest Chromium that Roomtone runs in: that of Electron 33. */
const TARGET = "chrome130";

/** Bundles the window: its page into dist/window/, its preload script and the tray's icons. */
export async function buildDesktop(): Promise<Metafile[]> {
  const [preload, , page] = await Promise.all([
    // A sandboxed preload script cannot be an ES module.
    build({
      entryPoints: ["src/main/desktop/preload.ts"],
      outfile: "dist/preload.cjs",
      metafile: true,
      bundle: true,
      format: "cjs",
      target: TARGET,
      external: ["electron"],
    }),
    build({ entryPoints: ["assets/tray/*.png"], outdir: "dist/tray", loader: { ".png": "copy" } }),
    build({
      entryPoints: [
        "src/renderer/index.html",
        "src/renderer/main.tsx",
        "assets/icon.png",
        "assets/icon.svg",
      ],
      entryNames: "[name]",
      outdir: "dist/window",
      metafile: true,
      bundle: true,
      minify: true,
      sourcemap: true,
      format: "esm",
      target: TARGET,
      loader: { ".html": "copy", ".png": "copy", ".svg": "copy" },
    }),
  ]);
  return [preload.metafile, page.metafile];
}
