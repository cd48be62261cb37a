import { createHash } from "node:crypto";
import type { Picture } from "../../../sendspin/contract";
import { imageTypeOf } from "../../../sendspin/wire/image";
import { ProtocolError } from "../../../sendspin/wire/protocol-error";
import { Schedule, type ServerNow } from "./schedule";

const FIRST_ID = 8;
const LAST_ID = 11;
const CANCEL = 0b01;
const ANNOUNCE = 0b10;
const ANNOUNCE_BYTES = 14;
const MAX_PART_BYTES = 65519;
const SIDE_PIXELS = 512;

/** More than the pixels that were asked for take with no compression at all. */
export const MAX_ARTWORK_BYTES = 2 * 1024 * 1024;

interface Transfer {
  id: number;
  serverUs: number;
  missingBytes: number;
  /** Null if the image is only counted, and not kept. */
  image: Buffer | null;
}

export function isArtwork(message: Buffer): boolean {
  const id = message[0] ?? 0;
  return id >= FIRST_ID && id <= LAST_ID;
}

export function artworkState(wanted: boolean): object {
  const album = { source: "album", format: "jpeg", width: SIDE_PIXELS, height: SIDE_PIXELS };
  return { channels: [wanted ? album : { source: "none" }] };
}

function pictureOf(bytes: Buffer | null): Picture | null {
  const mediaType = bytes && imageTypeOf(bytes);
  if (!bytes || !mediaType) return null;
  return { id: createHash("sha256").update(bytes).digest("hex").slice(0, 32), mediaType, bytes };
}

function isWellFormed(message: Buffer): boolean {
  const flags = message[1];
  if (flags === CANCEL) return message.length === 2;
  if (flags === ANNOUNCE) return message.length === ANNOUNCE_BYTES;
  return flags === 0 && message.length <= MAX_PART_BYTES;
}

/** The artwork role. Only the first channel is asked for. An image that is unfit shows as none. */
export class Artwork {
  readonly schedule: Schedule<Picture | null>;
  private streaming = false;
  private transfer: Transfer | null = null;

  constructor(
    serverNow: ServerNow,
    private readonly show: (picture: Picture | null) => void,
  ) {
    this.schedule = new Schedule(serverNow, (picture) => show(picture));
  }

  startStream(): void {
    this.streaming = true;
  }

  endStream(): void {
    this.streaming = false;
    this.transfer = null;
    this.schedule.cancel();
    this.show(null);
  }

  receive(message: Buffer): void {
    if (!isWellFormed(message)) throw new ProtocolError("sent malformed artwork");
    if (!this.streaming) return;
    const id = message.readUInt8(0);
    if (message[1] === 0) return this.addPart(id, message.subarray(2));

    if (id === FIRST_ID) {
      this.schedule.applyDue();
      this.schedule.cancel();
    }
    if (message[1] === ANNOUNCE) this.announce(id, message);
    else if (this.transfer?.id === id) this.transfer = null;
  }

  private announce(id: number, message: Buffer): void {
    if (this.transfer) throw new ProtocolError("interrupted one image with another");
    const size = message.readUInt32BE(10);
    if (size > MAX_ARTWORK_BYTES) throw new ProtocolError("sent artwork that is too large");
    this.transfer = {
      id,
      serverUs: Number(message.readBigInt64BE(2)),
      missingBytes: size,
      image: id === FIRST_ID ? Buffer.alloc(size) : null,
    };
    if (size === 0) this.finish(this.transfer);
  }

  private addPart(id: number, data: Buffer): void {
    const { transfer } = this;
    if (transfer?.id !== id || data.length > transfer.missingBytes) {
      throw new ProtocolError("sent artwork that it had not announced");
    }
    transfer.image?.set(data, transfer.image.length - transfer.missingBytes);
    transfer.missingBytes -= data.length;
    if (transfer.missingBytes === 0) this.finish(transfer);
  }

  private finish({ id, serverUs, image }: Transfer): void {
    this.transfer = null;
    if (id === FIRST_ID) this.schedule.add(serverUs, pictureOf(image));
  }
}
