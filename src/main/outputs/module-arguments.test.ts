// The readers here model the servers' parsers. The system tests ask the servers themselves.

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { dialectOf, formatModuleArguments, type Dialect } from "./module-arguments";

const DIALECTS: Dialect[] = ["pulseaudio", "pipewire", "early-pipewire"];
const unit = fc.constantFrom(...Array.from(" \"'\\=#${}[],é居🎵a"), "null", "\\u0022", " b=c ");
const names = fc.string({ unit, minLength: 1 });

/** Fails on any text that is no argument. */
function split(text: string, unescapes: boolean): [string, string][] {
  const argument = / *([\w.]+)=(?:"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'|((?:\\.|[^ \\])*))/guy;
  expect(text.replace(argument, "")).toBe("");
  return Array.from(text.matchAll(argument), ([, key = "", double, single, bare]) => {
    const value = double ?? single ?? bare ?? "";
    return [key, unescapes ? value.replace(/\\(.)/gu, "$1") : value];
  });
}

function read(text: string, dialect: Dialect, viaJson: boolean): Record<string, unknown> {
  const entries = split(text, dialect === "pipewire").flatMap(([key, value]) =>
    key === "sink_properties"
      ? split(value, dialect !== "early-pipewire")
      : [[key, value] as const],
  );
  const isJson = (value: string): boolean => viaJson && /^["[{]|^null$/.test(value);
  return Object.fromEntries(
    entries.map(([key, value]) => [key, isJson(value) ? JSON.parse(value) : value]),
  );
}

function valuesWith(name: string): Parameters<typeof formatModuleArguments>[0] {
  return { sink_name: "one", sink_properties: { name, next: "two" }, remix: "no" };
}

describe.each(DIALECTS)("module arguments for %s", (dialect) => {
  it("carry any name to a remap sink, and add no argument", () => {
    const property = fc.property(names, (name) => {
      const text = formatModuleArguments(valuesWith(name), dialect, "module-remap-sink");
      const found = read(text, dialect, dialect !== "pulseaudio");
      expect(found).toEqual({ sink_name: "one", name, next: "two", remix: "no" });
    });
    fc.assert(property, { seed: 5, numRuns: 500 });
  });

  it("carry any name to a null sink, at worst with look-alikes on early PipeWire", () => {
    const property = fc.property(names, (name) => {
      const found = read(formatModuleArguments(valuesWith(name), dialect), dialect, false);
      if (dialect === "early-pipewire" && /\\$|'.*"|".*'/u.test(name)) {
        found.name = String(found.name).replaceAll("’", "'").replaceAll("⧵", "\\");
      }
      expect(found).toEqual({ sink_name: "one", name, next: "two", remix: "no" });
    });
    fc.assert(property, { seed: 5, numRuns: 500 });
  });
});

it("tells the dialect from the server's name", () => {
  const servers = [
    "pulseaudio",
    "PulseAudio (on PipeWire 0.3.67)",
    "PulseAudio (on PipeWire 0.3.65)",
  ];
  expect(servers.map((serverName) => dialectOf({ serverName }))).toEqual(DIALECTS);
});
