import type { Socket } from "node:net";

/** The lines of a socket that are not blank. Throws on one that is too long. */
export async function* readLines(socket: Socket, maxCharacters = Infinity): AsyncGenerator<string> {
  let rest = "";
  for await (const text of socket.setEncoding("utf8").iterator({ destroyOnReturn: false })) {
    const lines = (rest + String(text)).split("\n");
    rest = lines.pop() ?? "";
    if (rest.length > maxCharacters) throw new Error("The line is too long");
    yield* lines.filter((line) => line.trim() !== "");
  }
  if (rest.trim() !== "") yield rest;
}
