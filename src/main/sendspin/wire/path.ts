/** Where servers wait, and where they dial a player of which they know only the address. */
export const USUAL_PATH = "/sendspin";

/** Where a room waits on the port that all rooms share. */
export function pathFor(roomId: string): string {
  return `${USUAL_PATH}/${encodeURIComponent(roomId)}`;
}

/** An advertised path may have a further part, which only tells servers that the room has moved. */
export function roomPathOf(url: string): string {
  return /^\/[^/?]*\/[^/?]*/.exec(url)?.[0] ?? "";
}

export function namesNoRoom(url: string): boolean {
  return ["", USUAL_PATH].includes(url.replace(/\/?(\?.*)?$/, ""));
}
