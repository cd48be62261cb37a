import { roomIdOf, type Identity } from "./identity";

interface Known {
  id: string;
  output: { portableIdentity: string | null };
}

/**
 * The room id of each output. A device in a new port keeps its room if its serial number names
 * exactly one room and one device. Where identical devices share a serial, the port decides.
 */
export function matchRoomIds(outputs: Identity[], rooms: readonly Known[]): string[] {
  return outputs.map((identity) => {
    const id = roomIdOf(identity);
    const { portable } = identity;
    if (portable === null || rooms.some((room) => room.id === id)) return id;
    const [only, another] = rooms.filter((room) => room.output.portableIdentity === portable);
    const alone = outputs.filter((output) => output.portable === portable).length === 1;
    return only && !another && alone ? only.id : id;
  });
}
