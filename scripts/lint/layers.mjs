// Which folder may import which. docs/architecture.md says what each is for.

/**
 * A folder imports only itself and the rows below its own. Folders of one row do not import each
 * other. A file belongs to the longest entry that its path starts with.
 */
const ROWS = [
  ["main/cli/", "renderer/"],
  ["main/desktop/"],
  ["main/app/launch"],
  ["main/app/demo/"],
  ["main/app/"],
  ["main/app/audio-thread/"],
  ["main/features/*/"],
  ["main/features/deps"],
  ["main/features/routes/"],
  ["main/features/volumes/"],
  ["main/features/groups/"],
  ["main/features/speakers/"],
  ["main/features/rooms/", "main/features/sound-config/"],
  ["main/features/feature", "main/features/hearing/"],
  ["main/integrations/*/", "main/outputs/"],
  ["main/audio/"],
  ["main/audio/bridges/", "main/audio/server/", "main/audio/writers/"],
  ["main/audio/broadcast/"],
  ["main/audio/bridges/trust/", "main/audio/bridges/roles/", "main/audio/mix/"],
  ["main/audio/bridges/clock/", "main/audio/sources/"],
  ["main/audio/device-clock/"],
  ["main/audio/contract/"],
  ["main/settings/"],
  ["main/sendspin/discovery/", "main/sendspin/crypto/"],
  ["main/sendspin/wire/"],
  ["main/sendspin/contract"],
  ["main/base/"],
  ["native/"],
  ["shared/"],
];

/** Of the rows below them, these import only what is listed. */
const NARROWED = {
  "renderer/": ["shared/"],
  "main/integrations/": ["main/base/", "shared/"],
  "main/audio/": ["main/sendspin/", "main/base/", "native/", "shared/"],
  "main/sendspin/": ["main/base/", "shared/"],
};

/** From outside, only this part of each may be imported. */
const ENTRANCES = {
  "main/audio/": "main/audio/contract/",
  // The rest of it needs Electron, which the command line runs without.
  "main/desktop/": "main/desktop/runtime",
};

const ENTRIES = ROWS.flatMap((names, row) =>
  names.map((name) => ({ row, pattern: new RegExp(`^${name.replace("*", "[^/]+")}`), name })),
).toSorted((a, b) => b.name.length - a.name.length);

/**
 * @param {string} path
 * @returns {{ row: number, folder: string } | undefined}
 */
function placeOf(path) {
  for (const { row, pattern } of ENTRIES) {
    const folder = pattern.exec(path)?.[0];
    if (folder) return { row, folder };
  }
  return undefined;
}

/**
 * Why one file may not import another, or null if it may. Both paths start inside `src/`.
 *
 * @param {string} importer
 * @param {string} imported
 * @returns {string | null}
 */
export function objectionTo(importer, imported) {
  const [from, to] = [placeOf(importer), placeOf(imported)];
  if (!from || !to) return `${from ? imported : importer} has no place in scripts/lint/layers.mjs`;
  if (from.folder === to.folder) return null;
  if (to.row <= from.row)
    return `${from.folder} may not import ${to.folder}, which is not below it`;
  for (const [area, allowed] of Object.entries(NARROWED)) {
    if (!importer.startsWith(area)) continue;
    if ([area, ...allowed].some((folder) => imported.startsWith(folder))) continue;
    return `${area} may import only ${allowed.join(", ")}`;
  }
  for (const [area, entrance] of Object.entries(ENTRANCES)) {
    if (importer.startsWith(area) || !imported.startsWith(area)) continue;
    if (!imported.startsWith(entrance)) return `Of ${area}, only ${entrance} may be imported here`;
  }
  return null;
}
