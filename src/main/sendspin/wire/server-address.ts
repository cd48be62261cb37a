import { isIPv6 } from "node:net";
import { isNothing, isYes } from "../../../shared/words";
import { UserError } from "../../base/errors";

const DEFAULT_PORT = 8927;
const DEFAULT_PATH = "/sendspin";
const SCHEMES = new Map([
  ["ws", "ws"],
  ["http", "ws"],
  ["wss", "wss"],
  ["https", "wss"],
]);

/** Makes a WebSocket URL of an address as people type it. */
export function parseServerAddress(typed: string): string {
  const text = typed.trim();
  if (text === "") throw new UserError("The server address is empty");
  if (isNothing(text) || isYes(text) || /^(0|auto|default)$/i.test(text)) {
    throw new UserError(
      `${JSON.stringify(text)} is not a server address: use host or host:port, or none`,
    );
  }

  const [, typedScheme = "ws", authority = "", rest = ""] =
    /^(?:([a-z][a-z\d+.-]*):\/\/)?([^/?#]*)(.*)$/is.exec(text) ?? [];
  const scheme = SCHEMES.get(typedScheme.toLowerCase());
  if (!scheme) {
    throw new UserError(`A server address starts with ws:// or wss://, not ${typedScheme}://`);
  }
  if (authority.includes("@")) {
    throw new UserError("A server address cannot hold a user name or password");
  }

  const [, host = "", typedPort] =
    /^(\[.*\]|[^:]+)(?::(\d+))?$/.exec(isIPv6(authority) ? `[${authority}]` : authority) ?? [];
  if (host === "" || /\s/.test(text) || !URL.canParse(`${scheme}://${host}${rest}`)) {
    throw new UserError(`${JSON.stringify(text)} is not a server address: use host or host:port`);
  }

  // Sendspin itself has no TLS, so wss means a proxy, which is on the scheme's own port.
  const port = Number(typedPort ?? (scheme === "wss" ? 443 : DEFAULT_PORT));
  if (port < 1 || port > 65535) throw new UserError("A port must be from 1 to 65535");

  // The port is always written, because URL would drop 80 and a second parse would then differ.
  const { hostname, pathname, search } = new URL(`${scheme}://${host}${rest}`);
  return `${scheme}://${hostname}:${port}${pathname === "/" ? DEFAULT_PATH : pathname}${search}`;
}
