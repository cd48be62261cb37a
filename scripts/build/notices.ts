// The third-party notices, from the packages whose code is in the bundles.

import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Metafile } from "esbuild";
import { z } from "zod";
import { UserError } from "../../src/main/base/errors";

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
const NOTICE_FILE = /^(licen[cs]e|copying|notice)\b/i;
const TEXTS = new URL("../../packaging/licenses/", import.meta.url);

const Manifest = z.object({
  name: z.string(),
  version: z.string(),
  license: z.string().default("no stated licence"),
  author: z
    .union([z.string(), z.object({ name: z.string() }).transform(({ name }) => name)])
    .optional(),
});

interface Part {
  title: string;
  /** What comes before the text. */
  preface?: string;
  /** In packaging/licenses. */
  file: string;
}

const C_RUNTIME: Part = {
  title: "Emscripten's runtime and musl (MIT), compiled to WebAssembly",
  preface:
    "Copyright (c) 2010-2014 Emscripten authors\nCopyright (c) 2005-2020 Rich Felker, et al.",
  file: "MIT.txt",
};

/** What a package holds or needs, and does not declare. */
const PARTS: Record<string, Part[]> = {
  "@wasm-audio-decoders/common": [
    { title: "puff (Zlib), altered and compiled to WebAssembly", file: "puff.txt" },
  ],
  "@wasm-audio-decoders/flac": [
    { title: "libFLAC (BSD-3-Clause), compiled to WebAssembly", file: "libFLAC.txt" },
    C_RUNTIME,
  ],
  "opus-decoder": [
    { title: "libopus (BSD-3-Clause), compiled to WebAssembly", file: "libopus.txt" },
    C_RUNTIME,
  ],
  "@wasm-audio-decoders/ogg-vorbis": [
    {
      title: "libvorbis and libogg (BSD-3-Clause), compiled to WebAssembly",
      file: "libvorbis.txt",
    },
    C_RUNTIME,
  ],
  "mpg123-decoder": [
    {
      title: "libmpg123 (LGPL-2.1), compiled to WebAssembly",
      preface:
        "libmpg123 is Copyright 1995-2021 by the mpg123 project, and its source is at\n" +
        "https://www.mpg123.de. It is bundled as the package mpg123-decoder built it. To use another\n" +
        "version, install it in Roomtone's source and build again.",
      file: "LGPL-2.1.txt",
    },
    C_RUNTIME,
  ],
  koffi: [
    {
      title: "node-addon-api and node-api-headers (MIT), compiled into koffi",
      preface: "Copyright (c) 2017 Node.js API collaborators\nCopyright (c) 2021 Node.js",
      file: "MIT.txt",
    },
  ],
  "codec-parser": [
    {
      title: "The GPL, on which the LGPL of codec-parser builds",
      preface:
        "codec-parser is Copyright 2020-2023 Ethan Halsall. It is bundled unchanged into\n" +
        "dist/, and the source maps beside the files there hold its source. To use another\n" +
        "version, install it in Roomtone's source and build again.",
      file: "GPL-3.0.txt",
    },
  ],
};

const HEADING = `Roomtone contains the following software. A package that includes Electron also has
LICENSE.electron.txt and LICENSES.chromium.html beside its executable.`;

/** A package that was imported, but of which no byte is left, is not in the bundle. */
export function bundledPackages(metafiles: Pick<Metafile, "outputs">[]): string[] {
  const inputs = metafiles
    .flatMap(({ outputs }) => Object.values(outputs))
    .flatMap((output) => Object.entries(output.inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0);
  return [...new Set(inputs.flatMap(([path]) => PACKAGE_FOLDER.exec(path)?.[0] ?? []))];
}

export async function noticesFor(folders: string[]): Promise<string> {
  const sections = new Set((await Promise.all(folders.toSorted().map(sectionsOf))).flat());
  return `${[HEADING, ...sections].join("\n\n")}\n`;
}

async function sectionsOf(folder: string): Promise<string[]> {
  const read = (file: string): Promise<string> => readFile(join(folder, file), "utf8");
  const { name, version, license, author } = Manifest.parse(JSON.parse(await read("package.json")));
  const title = `${name} ${version} (${license})`;
  const files = (await readdir(folder)).filter((file) => NOTICE_FILE.test(file));
  const parts = await Promise.all((PARTS[name] ?? []).map(sectionOfPart));
  if (files.length > 0) return [section(title, await Promise.all(files.map(read))), ...parts];
  if (license !== "MIT" || author === undefined) {
    throw new UserError(`${title} is bundled, but has no licence file to take its notice from.`);
  }
  const preface = `Copyright (c) ${author}`;
  return [await sectionOfPart({ title, preface, file: "MIT.txt" }), ...parts];
}

async function sectionOfPart({ title, preface, file }: Part): Promise<string> {
  return section(title, [
    ...(preface ? [preface] : []),
    await readFile(new URL(file, TEXTS), "utf8"),
  ]);
}

function section(title: string, texts: string[]): string {
  const rule = "=".repeat(80);
  return [`${rule}\n${title}\n${rule}`, ...texts.map((text) => text.trimEnd())].join("\n\n");
}
