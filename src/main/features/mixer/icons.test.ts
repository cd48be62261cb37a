import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { identify } from "./app-streams";
import { readIcon } from "./icons";

const home = mkdtempSync(join(tmpdir(), "roomtone-icons-"));
const env = { HOME: home, XDG_DATA_DIRS: join(home, "share") };
afterAll(() => rmSync(home, { recursive: true }));

/** Returns the URL that the file would be served as. */
function install(path: string, text = `<svg id="${path}"/>`): string {
  mkdirSync(dirname(join(home, path)), { recursive: true });
  writeFileSync(join(home, path), text);
  return `data:image/svg+xml;base64,${btoa(text)}`;
}

describe("an app's icon", () => {
  it("is the first name that is installed, at a size that suits a row", async () => {
    install("share/icons/hicolor/16x16/apps/radio.svg");
    const best = install("share/icons/hicolor/64x64/apps/radio.svg");
    expect(await readIcon("missing;radio", env)).toBe(best);
  });

  it("is found through a desktop entry, by name or by path", async () => {
    const themed = install(".local/share/icons/breeze/apps/48/tv.svg");
    install("share/applications/org.tv.App.desktop", "[Desktop Entry]\nIcon[de]=x\nIcon=tv\n");
    expect(await readIcon("org.tv.App", env)).toBe(themed);
    const own = install("opt/game/logo.svg");
    install("share/applications/game.desktop", `[Desktop Entry]\nIcon=${home}/opt/game/logo.svg`);
    expect(await readIcon("game", env)).toBe(own);
  });

  it("is never a file that the app names by its path", async () => {
    install("share/private.svg");
    install("share/pixmaps/other.svg");
    for (const name of ["../private", join(home, "share/private.svg"), ".."]) {
      expect(await readIcon(name, env)).toBeNull();
    }
  });

  it("is not a file that is too large, or no image", async () => {
    install("share/pixmaps/huge.svg", `<svg>${" ".repeat(300_000)}</svg>`);
    install("share/pixmaps/notes.png", "text");
    expect(await readIcon("huge;notes", env)).toBeNull();
  });

  it("is the program's, as is its name, when the stream only names its toolkit", () => {
    const app = identify({
      "application.name": "Chromium",
      "application.icon_name": "chromium-browser",
      "application.process.binary": "slack",
      "media.name": "Playback",
    });
    expect(app).toEqual({
      key: "slack",
      name: "slack",
      title: null,
      icon: "slack;chromium-browser",
    });
  });
});
