import { appendFileSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { applyEdits } from "./file-edits";
import { planPulseBlock } from "./pulse-script";
import { scratch } from "./scratch.test-support";

const SCRIPT = "home/.config/pulse/default.pa";

function computer() {
  const files = scratch();
  const system = files.write("etc/pulse/default.pa", "load-module module-null-sink\n");
  const keep = async (...commands: string[]) =>
    applyEdits([await planPulseBlock(files.env, commands, files.folders)]);
  return { ...files, system, keep, text: () => readFileSync(files.path(SCRIPT), "utf8") };
}

describe("the block in default.pa", () => {
  it("includes the system's script in a new file, and takes the file away again", async () => {
    const { keep, text, system, tree } = computer();
    const start = tree();
    await keep("load-module a");
    await keep("load-module b");
    expect(text()).toBe(
      `.include ${system}\n### BEGIN Roomtone (which made this file)\n.nofail\nload-module b\n### END Roomtone\n`,
    );
    await keep();
    expect(tree()).toEqual(start);
  });

  it("keeps a file that it made once the user has added to it", async () => {
    const { keep, text, system, path } = computer();
    await keep("load-module a");
    appendFileSync(path(SCRIPT), "set-default-sink x\n");
    await keep();
    expect(text()).toBe(`.include ${system}\nset-default-sink x\n`);
  });

  it("leaves any bytes around it as they were", async () => {
    const { keep, write } = computer();
    const piece = fc.oneof(
      fc.constantFrom("\r\n", "\n", "\r", "# é 音 🎵", "\ufeff").map((text) => Buffer.from(text)),
      fc.uint8Array({ min: 1, maxLength: 6 }),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(piece), async (pieces) => {
        const bytes = Buffer.concat(pieces);
        const path = write(SCRIPT, bytes);
        await keep("load-module küche");
        expect(readFileSync(path).subarray(0, bytes.length)).toEqual(bytes);
        expect(readFileSync(path, "utf8")).toContain("\nload-module küche\n");
        await keep();
        expect(readFileSync(path)).toEqual(bytes);
      }),
      { seed: 5, numRuns: 40 },
    );
  });

  it("stays in its place, and never joins the user's lines when it goes", async () => {
    const { keep, text, write } = computer();
    const path = write(SCRIPT, "first");
    await keep("load-module a");
    appendFileSync(path, "last");
    await keep("load-module b");
    expect(text()).toMatch(/^first\n### BEGIN.*\n.nofail\nload-module b\n.fail\n### END.*\nlast$/);
    await keep();
    expect(text()).toBe("first\nlast");
  });

  it.each([
    ["a\n### BEGIN Roomtone\nb\n", 2],
    ["a\nb\n### END Roomtone\n", 3],
    ["### BEGIN Roomtone\n### BEGIN Roomtone\n### END Roomtone\n", 2],
    ["### BEGIN Roomtone\n### END Roomtone\n### END Roomtone\n", 3],
    ["# begin roomtone\n### END Roomtone\n", 1],
  ])("refuses the damaged markers of %j by line", async (script, line) => {
    const { keep, write } = computer();
    const path = write(SCRIPT, script);
    await expect(keep("load-module a")).rejects.toThrow(`${path}, line ${line}: `);
    await expect(keep()).rejects.toThrow(`${path}, line ${line}: `);
  });

  it.each(["a\nexit", "a\rexit", "### END Roomtone", ".include x", "x".repeat(2047)])(
    "refuses a command that is not one line of its own (%#)",
    async (command) => {
      await expect(computer().keep(command)).rejects.toThrow("A line for default.pa");
    },
  );

  it("goes into the script that PulseAudio reads", async () => {
    const { env, folders, path, write } = computer();
    const pathWith = async (more: NodeJS.ProcessEnv) =>
      (await planPulseBlock({ ...env, ...more }, ["a"], folders)).path;
    expect(await pathWith({ XDG_CONFIG_HOME: path("other") })).toBe(path(SCRIPT));
    const old = write("home/.pulse/default.pa", "");
    expect(await pathWith({})).toBe(old);
    expect(await pathWith({ PULSE_CONFIG_PATH: path("p") })).toBe(path("p/default.pa"));
    write("etc/pulse/daemon.conf", `default-script-file = ${path("named.pa")}`);
    expect(await pathWith({})).toBe(path("named.pa"));
    expect(await pathWith({ PULSE_SCRIPT: path("s.pa") })).toBe(path("s.pa"));
  });
});
