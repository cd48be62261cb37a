import fc from "fast-check";
import { expect, it } from "vitest";
import { UserError } from "../../base/errors";
import { parseServerAddress } from "./address";

it.each([
  ["music.local", "ws://music.local:8927/sendspin"],
  [" Music:9000\n", "ws://music:9000/sendspin"],
  ["10.0.0.2:80", "ws://10.0.0.2:80/sendspin"],
  ["fd00::1", "ws://[fd00::1]:8927/sendspin"],
  ["[fd00::1]", "ws://[fd00::1]:8927/sendspin"],
  ["[::1]:9000/x", "ws://[::1]:9000/x"],
  ["HTTP://music/", "ws://music:8927/sendspin"],
  ["ws://music:1/a?b=c#d", "ws://music:1/a?b=c"],
  ["http://192.168.1.5:8095/#/home", "ws://192.168.1.5:8927/sendspin"],
  ["music:8095", "ws://music:8927/sendspin"],
  ["http://music:9095/#/settings/players", "ws://music:8927/sendspin"],
  ["https://ha.local:8123/d5369777_music_assistant/ingress", "ws://ha.local:8927/sendspin"],
  ["ws://music:8095", "ws://music:8095/sendspin"],
  ["http://music:8095/sendspin", "ws://music:8095/sendspin"],
  ["https://music.example", "wss://music.example:443/sendspin"],
  ["wss://music.example:8443/sendspin", "wss://music.example:8443/sendspin"],
])("reads %j as %s", (typed, url) => {
  expect(parseServerAddress(typed)).toBe(url);
  expect(parseServerAddress(url)).toBe(url);
});

it.each(["", " ", "a b", "a:0", "a:65536", "a:b", ":80", "ftp://a", "ws://", "[a]", "me:pw@a"])(
  "refuses %j",
  (typed) => {
    expect(() => parseServerAddress(typed)).toThrow(UserError);
  },
);

it("gives a URL or a one-line refusal for any text", () => {
  const outcomeOf = (typed: string) => {
    try {
      return URL.canParse(parseServerAddress(typed));
    } catch (error) {
      return error instanceof UserError && !error.message.includes("\n");
    }
  };
  const piece = fc.constantFrom("ws://", ..."a1.:/[]%\\?#\né".split(""), "::1");
  const typed = fc.oneof(fc.string({ unit: piece }), fc.string({ unit: "binary" }));
  fc.assert(
    fc.property(typed, (text) => {
      expect(outcomeOf(text)).toBe(true);
    }),
    { seed: 1, numRuns: 2000 },
  );
});
