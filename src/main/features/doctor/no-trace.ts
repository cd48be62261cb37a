// Merely by connecting, libpulse makes a cookie file and a runtime folder where it finds none.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { orElse } from "../../base/errors";

/** The variables under which it makes neither, and finds the same server. */
export function noTraceVariables(env: NodeJS.ProcessEnv): Record<string, string> {
  const home = env.HOME ?? homedir();
  const own = join(env.XDG_CONFIG_HOME ?? join(home, ".config"), "pulse");
  const clientConf = [
    env.PULSE_CLIENTCONFIG ?? "",
    ...[own, join(home, ".pulse"), "/etc/pulse"].map((folder) => join(folder, "client.conf")),
  ]
    .map((path) => orElse(() => readFileSync(path, "utf8"), ""))
    .join("\n");
  const variables: Record<string, string> = {};

  const cookies = env.PULSE_COOKIE
    ? [env.PULSE_COOKIE]
    : [join(own, "cookie"), join(home, ".pulse-cookie")];
  if (!cookies.some((path) => existsSync(path)) && !/^\s*cookie-file\s*=/m.test(clientConf)) {
    // As good as a new cookie, which no server would know either.
    variables.PULSE_COOKIE = "/dev/zero";
  }

  if (env.PULSE_SERVER || /^\s*default-server\s*=/m.test(clientConf)) return variables;
  const link = orElse(() => readdirSync(own), []).find((name) => name.endsWith("-runtime"));
  const runtime =
    env.PULSE_RUNTIME_PATH ??
    (env.XDG_RUNTIME_DIR ? join(env.XDG_RUNTIME_DIR, "pulse") : join(own, link ?? "runtime"));
  if (!existsSync(runtime)) variables.PULSE_SERVER = `unix:${join(runtime, "native")}`;
  return variables;
}
