import type { Socket } from "node:net";

export class LineTooLongError extends Error {}

/** The lines of a socket that are not blank. Throws on one that is too long. */
export async function* readLines(socket: Socket, maxCharacters = Infinity): AsyncGenerator<string> {
  let line = "";
  for await (const text of socket.setEncoding("utf8").iterator({ destroyOnReturn: false })) {
    for (const [index, piece] of String(text).split("\n").entries()) {
      if (index > 0) {
        if (line.trim() !== "") yield line;
        line = "";
      }
      line += piece;
      if (line.length > maxCharacters) throw new LineTooLongError();
    }
  }
  if (line.trim() !== "") yield line;
}
