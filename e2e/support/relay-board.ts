import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync, symlinkSync } from "node:fs";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { referencePython } from "../../scripts/setup/python";

const SCRIPT = fileURLToPath(new URL("relay_board.py", import.meta.url));

export interface RelayBoard {
  /** All that it has got at 9600 baud. */
  received(this: void): Buffer;
  unplug(this: void): Promise<void>;
}

/** `path` becomes a link to its port, as udev makes one. */
export async function plugRelayBoard(path: string): Promise<RelayBoard> {
  const child = spawn("setpriv", ["--pdeathsig=KILL", await referencePython(), SCRIPT]);
  const lines = createInterface(child.stdout);
  const [port] = (await once(lines, "line")) as [string];
  symlinkSync(port, path);
  let hex = "";
  lines.on("line", (line) => (hex += /^9600 (.*)/.exec(line)?.[1] ?? ""));
  return {
    received: () => Buffer.from(hex, "hex"),
    async unplug() {
      rmSync(path, { force: true });
      if (child.kill()) await once(child, "exit");
    },
  };
}
