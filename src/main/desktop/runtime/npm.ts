import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { messageOf } from "../../base/errors";

/** Has the user's npm fetch a package into `folder`, running none of its scripts. Gives its output. */
export async function fetchWithNpm(
  verb: "pack" | "install",
  name: string,
  folder: string,
  flags: string[],
): Promise<string> {
  const args = [verb, name, "--ignore-scripts", "--loglevel=error", ...flags];
  // On Windows npm is a batch file.
  const options = { cwd: folder, shell: process.platform === "win32" };
  try {
    return (await promisify(execFile)("npm", args, options)).stdout;
  } catch (error) {
    const cause = /code (\w+)/.exec(messageOf(error))?.[1] ?? messageOf(error).split("\n")[0];
    throw new Error(`npm could not fetch ${name} (${cause})`);
  }
}
