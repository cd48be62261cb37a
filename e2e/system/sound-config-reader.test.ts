// Our reading of the installed config files, against that of the servers' own tools.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, type TestContext } from "vitest";
import { isInstalled } from "../../src/main/app/demo/daemons";
import { decodeConfig } from "../../src/main/base/text";
import { Disk } from "../../src/main/features/sound-config/disk";
import { SYSTEM_FOLDERS } from "../../src/main/features/sound-config/folders";
import { loadConfig } from "../../src/main/features/sound-config/load-config";
import { asServerReads, section } from "../../src/main/features/sound-config/merge";
import {
  pulseModuleLoading,
  readDaemonConf,
} from "../../src/main/features/sound-config/pulse-daemon";
import { scratch } from "../../src/main/features/sound-config/scratch.test-support";
import { parseSpaJson } from "../../src/main/features/sound-config/spa-json";
import { formatSpaJson } from "../../src/main/features/sound-config/spa-json-writer";
import { plainReader } from "../../src/main/features/sound-config/spa-json.test-support";
import { pipeWireHas } from "../../src/main/outputs/pipewire-versions";

function need(tool: string, { skip, task }: TestContext): void {
  if (isInstalled(tool)) return;
  process.stderr.write(`NOT CHECKED, since ${tool} is not installed: ${task.name}\n`);
  skip(`${tool} is not installed`);
}

function run(tool: string, args: string[], env: NodeJS.ProcessEnv = {}): string {
  return execFileSync(tool, args, {
    env: { PATH: process.env.PATH, ...env },
    encoding: "utf8",
    stdio: "pipe",
  });
}

/** The tools differ in which words they take for numbers, so all are compared as numbers. */
const { plain, plainObject } = plainReader(({ text }) =>
  /^-?[\d.]+$/.test(text) ? Number(text) : text,
);

function fromJson(json: string): unknown {
  return JSON.parse(json, (_, value: unknown) => {
    if (typeof value === "object" && value !== null) return value;
    return /^-?[\d.]+$/.test(String(value)) ? Number(value) : String(value);
  });
}

describe("spa-json-dump", () => {
  it("sees in every installed file what we see", (context) => {
    need("spa-json-dump", context);
    const files = ["/usr/share/pipewire", "/usr/share/wireplumber"].flatMap((folder) =>
      readdirSync(folder, { recursive: true, encoding: "utf8" })
        .filter((name) => name.endsWith(".conf"))
        .map((name) => join(folder, name)),
    );
    expect(files.length).toBeGreaterThan(5);
    for (const file of files) {
      const { entries } = parseSpaJson(decodeConfig(readFileSync(file)).text, file);
      if (entries.length === 0) continue;
      expect(plainObject(entries), file).toEqual(fromJson(run("spa-json-dump", [file])));
    }
  });

  it("finds in our text the strings that we wrote, and nothing more", (context) => {
    need("spa-json-dump", context);
    const names = ['a" b = "c', "\\", '\\"', "x\n} y = {", "# $HOME &", "Küche 音 🎵", "\x7f\t"];
    const sections = { names, last: { "odd key": "]" } };
    const file = scratch().write("ours.conf", formatSpaJson(sections));
    expect(JSON.parse(run("spa-json-dump", [file]))).toEqual(sections);
  });
});

describe("pw-config", () => {
  it.for(["pipewire", "pipewire-pulse", "client"] as const)(
    "uses the same files as we do for %s, and merges them alike",
    async (program, context) => {
      need("pw-config", context);
      const { env, write } = scratch();
      const dropIn = (name: string, text: string) =>
        write(`home/.config/pipewire/${program}.conf.d/${name}.conf`, text);
      dropIn("10-a", "context.properties = { a = [ 1 ] b = 1 } context.modules = [ { name = x } ]");
      dropIn("20-b", '# comment\r\ncontext.properties\t{ a: [ 2 ], c: "x y" }\r\n');
      const pipeWireVersion = run("pipewire", ["--version"]);
      // What older versions make of a fault is not defined.
      if (pipeWireHas("strictSyntax", pipeWireVersion)) {
        dropIn("30-open", "context.properties = { b = 2");
        dropIn("40-marked", "\ufeffcontext.properties = { b = 3 }");
        dropIn("50-bare", "context.properties = { b = Küche }");
        dropIn("60-colon", "context.properties = { b = [ unix:native ] }");
        dropIn("70-escape", 'context.properties = { b = "a\\.b" }');
      }

      const computer = { env, folders: SYSTEM_FOLDERS, disk: new Disk(), pipeWireVersion };
      const config = asServerReads(await loadConfig(computer, program));
      const ask = (...args: string[]) =>
        run("pw-config", ["-N", "-n", `${program}.conf`, ...args], env);

      const paths = Object.values(JSON.parse(ask("paths")) as Record<string, string>);
      // PipeWire lists a file whose very first byte it refuses, yet takes nothing from it.
      expect(config.files.map(({ path }) => path)).toEqual(
        paths.filter((path) => !path.endsWith("marked.conf")),
      );
      const names = new Set(config.files.flatMap(({ entries }) => entries.map(([name]) => name)));
      for (const name of names) {
        const ours = plain(section(config, name)!);
        const [theirs] = parseSpaJson(`merged = ${ask("-r", "merge", name)}`, name).entries;
        expect(ours, name).toEqual(plain(theirs![1]));
      }
    },
  );
});

describe("pulseaudio --dump-conf", () => {
  it.for<Record<string, string>>([
    {},
    { "daemon.conf": "allow-module-loading = no ; why\r\n" },
    { "daemon.conf": "", "daemon.conf.d/a.conf": "disallow-module-loading = yes" },
    { "daemon.conf.d/a.conf": "disallow-module-loading = yes" },
    { "daemon.conf": "allow-module-loading = 0\n.include more", more: "allow-module-loading = T" },
  ])("agrees on whether modules may be loaded with %j", async (files, context) => {
    need("pulseaudio", context);
    const { env, write } = scratch();
    for (const [name, text] of Object.entries(files)) write(`home/.config/pulse/${name}`, text);
    const { forbidden } = pulseModuleLoading(await readDaemonConf(env, SYSTEM_FOLDERS));
    const dump = run("pulseaudio", ["--dump-conf"], env);
    expect(dump).toContain(`allow-module-loading = ${forbidden ? "no" : "yes"}`);
  });
});
