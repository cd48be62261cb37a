import { readFile } from "node:fs/promises";
import { FuseV1Options, getCurrentFuseWire } from "@electron/fuses";
import { parse } from "yaml";
import { z } from "zod";
import { UserError } from "../../src/main/base/errors";

const Config = z.object({ electronFuses: z.record(z.string(), z.boolean()) });

/** Throws unless the executable's fuses are as electron-builder.yml sets them. */
export async function checkFuses(executable: string): Promise<void> {
  const { electronFuses } = Config.parse(parse(await readFile("electron-builder.yml", "utf8")));
  const wire = await getCurrentFuseWire(executable);
  for (const [key, wanted] of Object.entries(electronFuses)) {
    const name = key.replace(/^./, (first) => first.toUpperCase()) as keyof typeof FuseV1Options;
    // Each fuse is one ASCII digit.
    if (String.fromCharCode(wire[FuseV1Options[name]] ?? 0) !== (wanted ? "1" : "0")) {
      throw new UserError(`The fuse ${key} of ${executable} is not ${wanted ? "on" : "off"}.`);
    }
  }
}
