// From the bytes of a stored file, which a person may have edited, to its data. No message quotes
// a value, because that may be a key.

// The package's default entry loads its parts in a way that cannot be bundled.
import {
  findNodeAtLocation,
  getNodePath,
  getNodeValue,
  parseTree,
  type Node,
  type ParseError,
} from "jsonc-parser/lib/esm/main.js";
import type * as z from "zod";
import { UserError } from "../base/errors";
import { decodeConfig } from "../base/text";
import { FORMAT_VERSION } from "./schema";

/** Nothing is wrong with such a file, so it is neither set aside nor written over. */
export class NewerFormatError extends UserError {}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

function repeatedKey({ type, children = [] }: Node): Node | undefined {
  const names = new Set<unknown>();
  for (const child of children) {
    if (type === "object") {
      const [key, value] = child.children ?? [];
      if (names.has(key?.value)) return value;
      names.add(key?.value);
    }
    const inner = repeatedKey(child);
    if (inner) return inner;
  }
  return undefined;
}

function treeOf(path: string, text: string): Node {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  if (tree && errors.length === 0) return tree;
  throw new UserError(`${path} is not valid JSON at line ${lineAt(text, errors[0]?.offset ?? 0)}`);
}

function parseText<Data>(path: string, text: string, schema: z.ZodType<Data>): Data {
  const tree = treeOf(path, text);
  const version: unknown = findNodeAtLocation(tree, ["version"])?.value;
  if (typeof version === "number" && version > FORMAT_VERSION) {
    throw new NewerFormatError(`${path} is from a newer Roomtone. Update, or move it away`);
  }
  const wrong = (keys: (string | number)[], why: string, node?: Node): UserError => {
    const where = node ? ` (line ${lineAt(text, node.offset)})` : "";
    return new UserError(`${path}: ${keys.join(".") || "the whole file"}: ${why}${where}`);
  };
  const repeated = repeatedKey(tree);
  if (repeated) throw wrong(getNodePath(repeated), "It is given twice", repeated);

  // The clone has ordinary objects in place of the parser's, which have no prototype.
  const result = schema.safeParse(structuredClone(getNodeValue(tree)));
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const keys = (issue?.path ?? []).filter((key) => typeof key !== "symbol");
  throw wrong(keys, issue?.message ?? "It is not valid", findNodeAtLocation(tree, keys));
}

/** Throws a UserError that says where the file is wrong. */
export function parseStored<Data>(path: string, bytes: Buffer, schema: z.ZodType<Data>): Data {
  const { text } = decodeConfig(bytes);
  const stray = text.search(/\p{Surrogate}/u);
  if (stray >= 0) {
    throw new UserError(`${path} is neither UTF-8 nor UTF-16 at line ${lineAt(text, stray)}`);
  }
  try {
    return parseText(path, text, schema);
  } catch (error) {
    throw error instanceof RangeError ? new UserError(`${path} is nested too deeply`) : error;
  }
}
