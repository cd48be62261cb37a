// Relay boards on a serial port, at 9600 8N1.

import { execFile } from "node:child_process";
import { constants } from "node:fs";
import { open, realpath } from "node:fs/promises";
import { setTimeout as delay } from "node:timers/promises";
import { isatty } from "node:tty";
import { promisify } from "node:util";
import pLimit, { type LimitFunction } from "p-limit";
import { UserError } from "../../base/errors";
import { whyUnusable, type Device } from "./devices";
import type { Switch } from "./switch";

const LINE = "9600 raw cs8 -cstopb -parenb -echo -crtscts clocal -hupcl".split(" ");
const STTY_TIMEOUT_MS = 3000;

function sumOf(bytes: number[]): number {
  return bytes.reduce((sum, byte) => sum + byte);
}

const BOARDS = {
  lcus: {
    pauseMs: 50,
    frameOf(relay: number, isOn: boolean): Buffer {
      const bytes = [0xa0, relay, Number(isOn)];
      return Buffer.from([...bytes, sumOf(bytes)]);
    },
  },
  modbus: {
    pauseMs: 100,
    /** "Write single coil" to unit 254, in Modbus ASCII. */
    frameOf(relay: number, isOn: boolean): Buffer {
      const bytes = [0xfe, 0x05, 0, relay - 1, isOn ? 0xff : 0, 0];
      return Buffer.from(
        `:${Buffer.from([...bytes, -sumOf(bytes)])
          .toString("hex")
          .toUpperCase()}\r\n`,
      );
    },
  },
};

/** By port. The relays of one board take turns. */
const turns = new Map<string, LimitFunction>();

async function write(path: string, frame: Buffer, pauseMs: number): Promise<void> {
  const port = await open(path, constants.O_WRONLY | constants.O_NOCTTY | constants.O_NONBLOCK);
  try {
    if (!isatty(port.fd)) throw new UserError(`${path} is not a serial port`);
    const flag = process.platform === "linux" ? "-F" : "-f";
    await promisify(execFile)("stty", [flag, path, ...LINE], { timeout: STTY_TIMEOUT_MS }).catch(
      () => {
        throw new UserError(`stty could not set ${path} to 9600 baud`);
      },
    );
    const { bytesWritten } = await port.write(frame);
    if (bytesWritten < frame.length) throw new UserError(`${path} does not take the command`);
    // A byte takes a millisecond.
    await delay(frame.length + pauseMs);
  } finally {
    await port.close();
  }
}

export function serialRelay(kind: keyof typeof BOARDS, relay: number, find: () => Device): Switch {
  const board = BOARDS[kind];
  return {
    find: () => find().instance,
    async set(isOn) {
      const { path } = find();
      try {
        const port = await realpath(path);
        const inTurn = turns.get(port) ?? pLimit(1);
        turns.set(port, inTurn);
        // It is looked for again, since another device may have the path by then.
        await inTurn(() => write(find().path, board.frameOf(relay, isOn), board.pauseMs));
      } catch (error) {
        throw whyUnusable(error, path, "tty");
      }
    },
  };
}
