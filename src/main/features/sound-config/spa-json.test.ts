import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { decodeConfig, exactBytes, exactText } from "../../base/text";
import { member, parseSpaJson, SpaJsonError } from "./spa-json";
import { formatSpaJson, type SpaObject } from "./spa-json-writer";
import { plainReader } from "./spa-json.test-support";

const { plainObject } = plainReader(({ text, quoted }) =>
  !quoted && /^(true|false|null|-?\d.*)$/.test(text) ? JSON.parse(text) : text,
);

const parse = (bytes: string | Buffer) =>
  parseSpaJson(decodeConfig(Buffer.from(bytes)).text, "a.conf");

describe("reading SPA-JSON", () => {
  it.each([
    '{ "a": { "b": [1, "x"] } }',
    "a = { b = [ 1 x ] }",
    "a { b [ 1, x, ] }",
    "# one\na\t:\t{ # two }\n b = [ 1# three\n x ] } # four",
  ])("reads %j as the same object", (text) => {
    expect(plainObject(parse(text).entries)).toEqual({ a: { b: [1, "x"] } });
    expect(parse(text).objections).toEqual([]);
  });

  it("gives each value its line", () => {
    const { entries } = parse("# x\r\na = {\r\n\r\n  b = 1\r\n}");
    expect(member(entries[0]?.[1], "b")?.origin).toEqual({ file: "a.conf", line: 4 });
  });

  it.each([
    ["a = {\n b = 1\n", "line 1: this { is never closed"],
    ["a = [\n 1\n}", "line 3: the [ of line 1 is closed by }"],
    ["a = 1\n}", "line 2: this } closes nothing"],
    ['\na = "x\nb = "y"', "line 2: a quote is never closed"],
    ["a = {\n b =\n}", 'line 2: "b" has no value'],
    ["a = 1\n[ 2 ]", "line 2: a name is missing before ["],
    ["{ a = 1 }\nb = 2", "line 2: there is text after the closing }"],
    [`a = ${"[ ".repeat(100_000)}`, "line 1: brackets are nested more than 128 deep"],
  ])("names the line and cause of a fault (%#)", (text, message) => {
    expect(() => parse(text)).toThrow(`a.conf, ${message}`);
  });

  it.each([
    ["\na = Küche", "U+00FC", true],
    ["\na = [ unix:native ]", "follows no name", true],
    ['\na = "x\\.y"', "no escape", false],
    ['\na = "x\ty"', "tab", false],
    [Buffer.from('# \xfc\na = "K\xfcche"', "latin1"), "not UTF-8", false],
  ])("reads what PipeWire would refuse, and says so (%#)", (text, reason, strictOnly) => {
    expect(parse(text).objections).toEqual([
      { line: 2, reason: expect.stringContaining(reason), strictOnly },
    ]);
  });

  it("answers any text with a document or with an error on one of its lines", () => {
    const unit = fc.constantFrom(...Array.from('{}[]"\\#=:, \nau0é\0'));
    fc.assert(
      fc.property(fc.string({ unit, maxLength: 40 }), (text) => {
        try {
          return Array.isArray(parseSpaJson(text, "a.conf").entries);
        } catch (error) {
          return error instanceof SpaJsonError && error.line <= text.split("\n").length;
        }
      }),
      { seed: 5, numRuns: Number(process.env.FUZZ_RUNS ?? 5000) },
    );
  });
});

describe("writing SPA-JSON", () => {
  it("reads back whatever was written, with nothing for PipeWire to refuse", () => {
    const nasty = fc.constantFrom(...Array.from('"\\\n\r\t#{}[]=:, \0\x7f\u2028\ud800u'), "null");
    const text = fc.oneof(fc.string({ unit: nasty }), fc.string({ unit: "binary" }), nasty);
    const { object } = fc.letrec<{ value: SpaObject[string] & {}; object: SpaObject }>((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        text,
        fc.integer(),
        fc.boolean(),
        fc.array(tie("value"), { maxLength: 4 }),
        tie("object"),
      ),
      object: fc.dictionary(text, fc.option(tie("value")), { maxKeys: 4 }),
    }));
    fc.assert(
      fc.property(object, (sections) => {
        const { entries, objections } = parse(formatSpaJson(sections));
        expect(JSON.stringify(plainObject(entries))).toBe(JSON.stringify(sections));
        expect(objections).toEqual([]);
      }),
      { seed: 5, numRuns: Number(process.env.FUZZ_RUNS ?? 500) },
    );
  });
});

describe("decoding", () => {
  const text = '# é\na = "音"\n';
  const utf16 = (source: string) => Buffer.from(source, "utf16le");

  it.each([
    ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n")), null],
    ["a byte-order mark", Buffer.from(`\ufeff${text}`), expect.stringContaining("byte-order")],
    ["UTF-16", utf16(`\ufeff${text}`), expect.stringContaining("UTF-16")],
    ["big-endian UTF-16", utf16(`\ufeff${text}`).swap16(), expect.stringContaining("UTF-16")],
    ["UTF-16 with no mark", utf16(text), expect.stringContaining("UTF-16")],
  ])("gives the same text for %s", (_, bytes, objection) => {
    expect(decodeConfig(bytes)).toEqual({ text, objection });
  });

  it("carries any bytes through text and JSON unchanged", () => {
    const piece = fc.oneof(
      fc.uint8Array({ maxLength: 4 }),
      fc.string({ unit: "binary" }).map((valid) => Buffer.from(valid)),
    );
    fc.assert(
      fc.property(fc.array(piece), (pieces) => {
        const bytes = Buffer.concat(pieces);
        return exactBytes(JSON.parse(JSON.stringify(exactText(bytes)))).equals(bytes);
      }),
      { seed: 5, numRuns: Number(process.env.FUZZ_RUNS ?? 2000) },
    );
  });
});
