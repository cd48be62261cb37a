import { ProtocolError } from "./protocol-error";

const FRAGMENT_ID = 1;
const FIRST = 0b10;
const LAST = 0b01;

/** The largest audio chunk, 150 ms of 32-bit stereo at 768 kHz, is under 1 MB. */
export const MAX_MESSAGE_BYTES = 2 * 1024 * 1024;
/** Bounds what empty or tiny fragments can cost. */
export const MAX_FRAGMENTS = 4096;

/** Joins the fragments of messages that are too long for one Noise message. */
export class Reassembler {
  private parts: Buffer[] | null = null;
  private bytes = 0;

  /** Returns a whole message, its ID first, or null while more of it is to come. */
  add(plaintext: Buffer): Buffer | null {
    if (plaintext.length === 0) throw new ProtocolError("sent an empty message");
    if (plaintext[0] !== FRAGMENT_ID) {
      if (this.parts) throw new ProtocolError("interrupted a fragmented message");
      return plaintext;
    }

    const flags = plaintext[1];
    if (flags === undefined || flags > (FIRST | LAST)) {
      throw new ProtocolError("sent a fragment without valid flags");
    }
    // In a first fragment this starts with the ID of the whole message.
    const data = plaintext.subarray(2);
    if (flags & FIRST) {
      if (this.parts) throw new ProtocolError("interrupted a fragmented message");
      if (data.length === 0 || data[0] === FRAGMENT_ID) {
        throw new ProtocolError("sent a fragment without a valid message ID");
      }
      this.parts = [];
      this.bytes = 0;
    }
    if (!this.parts) throw new ProtocolError("continued a message that it had not begun");

    this.bytes += data.length;
    if (this.parts.push(data) > MAX_FRAGMENTS || this.bytes > MAX_MESSAGE_BYTES) {
      throw new ProtocolError("sent a message that is too large");
    }
    if (!(flags & LAST)) return null;
    const message = Buffer.concat(this.parts, this.bytes);
    this.parts = null;
    return message;
  }
}
