/** Where a room waits on the port that all rooms share. */
export function pathFor(roomId: string): string {
  return `/sendspin/${encodeURIComponent(roomId)}`;
}
