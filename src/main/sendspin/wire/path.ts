/** Where a room waits on the port that all rooms share. */
export function pathFor(roomId: string): string {
  return `/sendspin/${encodeURIComponent(roomId)}`;
}

/** An advertised path may have a further part, which only tells servers that the room has moved. */
export function roomPathOf(url: string): string {
  return /^\/[^/?]*\/[^/?]*/.exec(url)?.[0] ?? "";
}
