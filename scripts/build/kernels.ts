import { createHash } from "node:crypto";
import { mkdir, readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import type { MemoryStream } from "assemblyscript/asc";
import writeFileAtomic from "write-file-atomic";

const SOURCES = ["resampler", "biquads"].map(
  (name) => new URL(`../../src/main/audio/mix/assembly/${name}.ts`, import.meta.url),
);

const CACHE = new URL("../../.cache/", import.meta.url);

async function compile(source: string): Promise<Uint8Array> {
  const { default: asc } = await import("assemblyscript/asc");
  const { error, stderr, binary } = await asc.compileString(source, {
    optimizeLevel: 3,
    runtime: "stub",
    enable: ["simd"],
  });
  if (binary && !error) return binary;
  throw new Error(`The audio kernels do not compile:\n${(stderr as MemoryStream).toString()}`);
}

/** Kept from one build to the next, since loading the compiler takes longer than all the rest. */
export async function compileKernels(): Promise<Uint8Array> {
  const source = (await Promise.all(SOURCES.map((url) => readFile(url, "utf8")))).join("\n");
  const file = fileURLToPath(
    new URL(`${createHash("sha256").update(source).digest("hex")}.wasm`, CACHE),
  );
  return readFile(file).catch(async () => {
    const binary = await compile(source);
    await mkdir(CACHE, { recursive: true });
    await writeFileAtomic(file, Buffer.from(binary));
    return binary;
  });
}
