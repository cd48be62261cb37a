import { electronCommand } from "../../src/main/desktop/runtime";
import { until } from "../progress";
import type { Stage } from "./stage";

/** How to start Electron as a package does, with no launcher, on a virtual screen of its own. */
export async function desktop(
  stage: Stage,
  tray: boolean,
): Promise<{ command: string[]; env: NodeJS.ProcessEnv }> {
  const { file, args } = await electronCommand({ headless: false, tray, demo: false, mdns: true });
  const screen = stage.start(["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset"]);
  stage.atEnd(screen.stop);
  const number = (): string | undefined => /^\d+$/m.exec(screen.output())?.[0];
  await until("the virtual screen", () => number() !== undefined);
  return {
    command: [file, ...args],
    env: { DISPLAY: `:${number()}`, XDG_SESSION_TYPE: "x11", ELECTRON_RUN_AS_NODE: undefined },
  };
}
