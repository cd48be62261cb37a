import { mkdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Roomtone } from "../../../shared/roomtone";

/** The picture of the moment as a file, which is the only form that every desktop shows. */
export class ArtworkFile {
  private id: string | null = null;
  private url: string | null = null;

  constructor(
    private readonly app: Roomtone,
    private readonly folder: string,
  ) {}

  /** Replaces the file, and gives its URL. Null removes it. Calls must not overlap. */
  async show(artworkId: string | null): Promise<string | null> {
    if (artworkId === this.id) return this.url;
    this.id = artworkId;
    this.url = await this.write(artworkId).catch(() => null);
    return this.url;
  }

  private async write(artworkId: string | null): Promise<string | null> {
    await rm(this.folder, { recursive: true, force: true });
    if (artworkId === null) return null;
    const reply = await this.app.execute({ type: "transport/artwork/read", artworkId });
    const dataUrl = reply.ok && typeof reply.value === "string" ? reply.value : "";
    const [head, extension] = /^data:image\/(\w+);base64,/.exec(dataUrl) ?? [];
    if (!head) return null;
    // Desktops cache by URL, so each picture has a name of its own.
    const path = join(this.folder, `${encodeURIComponent(artworkId)}.${extension}`);
    await mkdir(this.folder, { mode: 0o700 });
    await writeFile(path, dataUrl.slice(head.length), "base64");
    return pathToFileURL(path).href;
  }
}
