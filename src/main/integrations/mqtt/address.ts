// A broker's address as people type it. No refusal quotes it, because it may hold a password.

import { orElse, UserError } from "../../base/errors";

export interface BrokerAddress {
  url: string;
  username?: string;
  password?: string;
}

const SCHEMES = new Map([
  ["mqtt", "mqtt"],
  ["tcp", "mqtt"],
  ["mqtts", "mqtts"],
  ["ssl", "mqtts"],
  ["tls", "mqtts"],
  ["ws", "ws"],
  ["wss", "wss"],
]);
const PORTS: Record<string, string> = { mqtt: "1883", mqtts: "8883" };

function decoded(text: string | undefined): string | undefined {
  return text && orElse(() => decodeURIComponent(text), text);
}

export function parseBrokerAddress(typed: string): BrokerAddress {
  // People do not escape the "@", "/" or "#" in a password.
  const form = /^(?:([a-z]+):\/\/)?(?:([^:]*?)(?::(.*))?@)?([^@]*)$/is;
  const [, word, username, password, place = ""] = form.exec(typed.trim()) ?? [];
  if (/^https?$/i.test(word ?? ""))
    throw new UserError(
      "That is a web address. Give the broker's, such as mqtt://homeassistant.local",
    );
  const scheme = word
    ? SCHEMES.get(word.toLowerCase())
    : /:8883\/?$/.test(place)
      ? "mqtts"
      : "mqtt";
  if (!scheme)
    throw new UserError("A broker's address begins with mqtt://, mqtts://, ws:// or wss://");

  const isBareIpv6 = /^[\da-f]*:[\da-f]*:[\da-f:]*$/i.test(place);
  const url = orElse(() => new URL(`${scheme}://${isBareIpv6 ? `[${place}]` : place}`), null);
  if (!url || !/^([\w.-]+|\[.+\])$/.test(url.hostname) || url.port === "0")
    throw new UserError(
      "A broker's address is a host, host:port, or a URL such as mqtts://host:8883",
    );
  const port = PORTS[scheme];
  return {
    url: port
      ? `${scheme}://${url.hostname.toLowerCase()}:${url.port || port}`
      : url.origin + url.pathname,
    username: decoded(username),
    password: decoded(password),
  };
}
