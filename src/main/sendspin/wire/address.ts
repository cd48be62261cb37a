import { isIPv6 } from "node:net";
import { SERVER_PORT } from "../../../shared/speakers";
import { isNothing, isYes } from "../../../shared/words";
import { UserError } from "../../base/errors";
import { USUAL_PATH } from "./path";

export type PeerKind = "server" | "speaker";

const USUAL_PORTS = { server: SERVER_PORT, speaker: 8928 };
/** Where a browser finds Music Assistant, and Home Assistant, of which it may be an add-on. */
const WEB_PORTS = [8095, 8123];
const SCHEMES = new Map([
  ["ws", "ws"],
  ["http", "ws"],
  ["wss", "wss"],
  ["https", "wss"],
]);

/** Makes a WebSocket URL of an address as people type it. */
export function parseAddress(typed: string, kind: PeerKind): string {
  const text = typed.trim();
  if (text === "") throw new UserError(`The ${kind} address is empty`);
  const refusal = `${JSON.stringify(text)} is not a ${kind} address: use host or host:port`;
  if (isNothing(text) || isYes(text) || /^(0|auto|default)$/i.test(text)) {
    throw new UserError(kind === "server" ? `${refusal}, or none` : refusal);
  }

  const [, typedScheme = "http", authority = "", rest = ""] =
    /^(?:([a-z][a-z\d+.-]*):\/\/)?([^/?#]*)(.*)$/is.exec(text) ?? [];
  const scheme = SCHEMES.get(typedScheme.toLowerCase());
  if (!scheme) {
    throw new UserError(`A ${kind} address starts with ws:// or wss://, not ${typedScheme}://`);
  }
  if (authority.includes("@")) {
    throw new UserError(`A ${kind} address cannot hold a user name or password`);
  }

  const [, host = "", typedPort] =
    /^(\[.*\]|[^:]+)(?::(\d+))?$/.exec(isIPv6(authority) ? `[${authority}]` : authority) ?? [];
  if (host === "" || /\s/.test(text) || !URL.canParse(`${scheme}://${host}${rest}`)) {
    throw new UserError(refusal);
  }

  // Sendspin itself has no TLS, so wss means a proxy, which is on the scheme's own port.
  const port = Number(typedPort ?? (scheme === "wss" ? 443 : USUAL_PORTS[kind]));
  if (port < 1 || port > 65535) throw new UserError("A port must be from 1 to 65535");

  // The port is always written, because URL would drop 80 and a second parse would then differ.
  const { hostname, pathname, search } = new URL(`${scheme}://${host}${rest}`);
  // Music Assistant's pages have their route after "#/", on whichever port they are.
  const isPage = WEB_PORTS.includes(port) || (scheme === "ws" && rest.includes("#/"));
  if (kind === "server" && isPage && /^http/i.test(typedScheme) && pathname !== USUAL_PATH) {
    return `ws://${hostname}:${SERVER_PORT}${USUAL_PATH}`;
  }
  return `${scheme}://${hostname}:${port}${pathname === "/" ? USUAL_PATH : pathname}${search}`;
}

export function parseServerAddress(typed: string): string {
  return parseAddress(typed, "server");
}
