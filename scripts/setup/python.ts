import { readdir, rm } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { UserError } from "../../src/main/base/errors";
import { cached } from "./cache";
import { debianMirrors } from "./debian-13";
import { debianPython } from "./debian-python";
import { outputOf, succeeds } from "./run";

const INTERPRETER = "bin/python";
const IS_SUITABLE = "import ensurepip, sys; sys.exit(sys.version_info < (3, 12))";

/** The interpreter of a virtual environment that holds the reference server's library. */
export function referencePython(release = "11.0.0"): Promise<string> {
  const packages = [`aiosendspin[server]==${release}`, "numpy"];
  const what = `aiosendspin ${release}, the reference server,`;
  return environmentWith(`aiosendspin-${release}`, what, packages);
}

/** The interpreter of a virtual environment that holds the reference player. */
export function referencePlayerPython(release: string): Promise<string> {
  const what = `sendspin ${release}, the reference player,`;
  return environmentWith(`sendspin-${release}`, what, [`sendspin==${release}`]);
}

function environmentWith(name: string, what: string, packages: string[]): Promise<string> {
  return cached(name, INTERPRETER, async (folder) => {
    console.error(`Installing ${what} into the cache.`);
    const pip = await createEnvironment(folder);
    await outputOf(join(folder, INTERPRETER), [...pip, "install", "--prefer-binary", ...packages]);
  });
}

/** Makes an environment of Python 3.12 or later, and gives the arguments that run pip in it. */
async function createEnvironment(folder: string): Promise<string[]> {
  const installed = await installedPython();
  if (installed) {
    await outputOf(installed, ["-m", "venv", folder]);
    return ["-m", "pip"];
  }
  const mirrors = await debianMirrors();
  if (mirrors.length > 0) {
    const { python, pip } = await debianPython(mirrors);
    await outputOf(python, ["-m", "venv", "--without-pip", folder]);
    return [pip];
  }
  const uv = await findUv();
  await rm(folder, { recursive: true });
  await outputOf(uv, ["venv", "--seed", "--no-project", "--python", "3.13", folder]);
  return ["-m", "pip"];
}

async function installedPython(): Promise<string | null> {
  const pyenv = join(process.env.PYENV_ROOT || join(homedir(), ".pyenv"), "versions");
  const versions = await readdir(pyenv).catch(() => []);
  const candidates = [
    "python3",
    "python3.13",
    "python3.12",
    "python3.14",
    ...versions.map((version) => join(pyenv, version, INTERPRETER)),
  ];
  for (const python of candidates) {
    if (await succeeds(python, ["-c", IS_SUITABLE])) return python;
  }
  return null;
}

/** uv downloads a Python of its own, and an older Python is enough to install uv. */
export async function findUv(): Promise<string> {
  if (await succeeds("uv", ["--version"])) return "uv";
  if (!(await succeeds("python3", ["-c", "import ensurepip"]))) {
    throw new UserError("The reference server needs Python 3.12 or later with venv, or uv.");
  }
  return cached("uv", "bin/uv", async (folder) => {
    await outputOf("python3", ["-m", "venv", folder]);
    await outputOf(join(folder, INTERPRETER), ["-m", "pip", "install", "uv"]);
  });
}
