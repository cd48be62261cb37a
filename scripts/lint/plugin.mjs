// The oxlint rule `roomtone/layers`. Imports of types and dynamic imports count too.

import { dirname, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { objectionTo } from "./layers.mjs";

const SOURCE = fileURLToPath(new URL("../../src", import.meta.url));

/** @typedef {{ source?: { value?: unknown } | null }} ImportNode */

/** @param {string} path */
function inSource(path) {
  return relative(SOURCE, path).replaceAll(sep, "/");
}

const layers = {
  /** @param {{ filename: string, report(problem: { node: object, message: string }): void }} context */
  create(context) {
    /** @param {ImportNode} node */
    function check(node) {
      const specifier = node.source?.value;
      if (typeof specifier !== "string" || !specifier.startsWith(".")) return;
      const imported = inSource(resolve(dirname(context.filename), specifier));
      if (imported === "../package.json") return;
      const message = objectionTo(inSource(context.filename), imported);
      if (message) context.report({ node, message });
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      TSImportType: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};

export default { meta: { name: "roomtone" }, rules: { layers } };
