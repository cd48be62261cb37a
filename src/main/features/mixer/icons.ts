// Finds an app's icon in the XDG folders. Apps choose the names, so a name is never a path.

import { readdir, readFile, stat } from "node:fs/promises";
import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";

const SEPARATOR = ";";
const NAME = /^\w[\w.+@-]{0,127}$/;
const MAX_NAMES = 8;
const MAX_FILE_BYTES = 256 * 1024;
const PNG_SIGNATURE = Buffer.from("89504e470d0a1a0a", "hex");
const CONTEXTS = ["apps", "legacy", "devices"];
/** Best first, for a row's icon on a dense screen. */
const SIZES = ["64", "96", "128", "scalable", "48", "256", "32", "512", "24", "22", "16"];

/** The names to try, best first, as the one text that stands for an icon in the state. */
export function iconOf(names: (string | undefined)[]): string | null {
  const valid = names.filter((name) => name !== undefined && NAME.test(name));
  return [...new Set(valid)].join(SEPARATOR) || null;
}

function dataFolders(env: NodeJS.ProcessEnv, home: string): string[] {
  const own = env.XDG_DATA_HOME || join(home, ".local/share");
  const shared = env.XDG_DATA_DIRS || "/usr/local/share:/usr/share";
  return [own, ...shared.split(":")].filter((folder) => isAbsolute(folder));
}

function list(folder: string): Promise<string[]> {
  return readdir(folder).catch(() => []);
}

/** Themes are laid out as 48x48/apps or as apps/48. */
async function foldersOfTheme(theme: string): Promise<string[]> {
  const present = await list(theme);
  return SIZES.flatMap((size) => {
    const square = size === "scalable" ? size : `${size}x${size}`;
    return CONTEXTS.flatMap((context) => [
      ...(present.includes(square) ? [join(theme, square, context)] : []),
      ...(present.includes(context) ? [join(theme, context, size)] : []),
    ]);
  });
}

/** Apps install their own icons in hicolor and pixmaps. Other themes add the generic ones. */
async function iconFolders(data: string[], home: string): Promise<string[]> {
  const bases = [join(home, ".icons"), ...data.map((folder) => join(folder, "icons"))];
  const own: string[] = [];
  const themed: string[] = [];
  for (const base of bases) {
    for (const theme of await list(base)) {
      (theme === "hicolor" ? own : themed).push(...(await foldersOfTheme(join(base, theme))));
    }
  }
  return [...own, ...bases, ...data.map((folder) => join(folder, "pixmaps")), ...themed];
}

async function readSmallFile(path: string): Promise<Buffer | null> {
  const info = await stat(path).catch(() => null);
  return info?.isFile() && info.size <= MAX_FILE_BYTES ? readFile(path).catch(() => null) : null;
}

async function readImage(path: string): Promise<string | null> {
  const bytes = await readSmallFile(path);
  if (!bytes) return null;
  const isPng = bytes.subarray(0, PNG_SIGNATURE.length).equals(PNG_SIGNATURE);
  if (!isPng && !(path.endsWith(".svg") && bytes.includes("<svg"))) return null;
  return `data:image/${isPng ? "png" : "svg+xml"};base64,${bytes.toString("base64")}`;
}

async function firstOf(
  items: string[],
  attempt: (item: string) => Promise<string | null>,
): Promise<string | null> {
  for (const item of items) {
    const found = await attempt(item);
    if (found) return found;
  }
  return null;
}

async function iconInDesktopEntry(path: string): Promise<string | null> {
  const groups = (await readSmallFile(path))?.toString().split(/^\[/m) ?? [];
  const main = groups.find((group) => group.startsWith("Desktop Entry]")) ?? "";
  return /^Icon[ \t]*=(.*)$/m.exec(main)?.[1]?.trim() || null;
}

/** A `data:` URL for the first name that is an icon or a desktop entry with one. */
export async function readIcon(icon: string, env: NodeJS.ProcessEnv): Promise<string | null> {
  const home = env.HOME ?? homedir();
  const data = dataFolders(env, home);
  const folders = await iconFolders(data, home);
  const contents = await Promise.all(folders.map(list));
  const byName = (name: string): Promise<string | null> => {
    const files = [`${name}.png`, `${name}.svg`, name];
    const paths = folders.flatMap((folder, index) =>
      files.filter((file) => contents[index]?.includes(file)).map((file) => join(folder, file)),
    );
    return firstOf(paths, readImage);
  };
  const byEntry = async (name: string): Promise<string | null> => {
    const entries = data.map((folder) => join(folder, "applications", `${name}.desktop`));
    const named = await firstOf(entries, iconInDesktopEntry);
    // An installed entry may give a path.
    return named && (isAbsolute(named) ? readImage(named) : byName(named));
  };
  const names = icon.split(SEPARATOR, MAX_NAMES).filter((name) => NAME.test(name));
  return firstOf(names, async (name) => (await byName(name)) ?? byEntry(name));
}
