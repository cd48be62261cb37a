// An ordinary user may not raise a thread's priority, but the desktop does it on request.
//
// This asks for a high ordinary priority, and not for a real-time one. Linux kills the whole process
// if a real-time thread works for 200 ms at a stretch, as ours may when a server sends 30 s at once.

import type { EventEmitter } from "node:events";
import { Message, sessionBus, systemBus, type MessageBus } from "@jellybrick/dbus-next";
import { messageOf } from "../../base/errors";

/** That of PulseAudio's and PipeWire's main threads. rtkit allows down to -15 by default. */
const NICE = -11;
const ANSWER_WITHIN_MS = 5000;

const SERVICES = [
  {
    bus: systemBus,
    destination: "org.freedesktop.RealtimeKit1",
    path: "/org/freedesktop/RealtimeKit1",
    interface: "org.freedesktop.RealtimeKit1",
  },
  // A sandbox has only this.
  {
    bus: sessionBus,
    destination: "org.freedesktop.portal.Desktop",
    path: "/org/freedesktop/portal/desktop",
    interface: "org.freedesktop.portal.Realtime",
  },
];

async function ask(
  { bus: connect, ...address }: (typeof SERVICES)[number],
  threadId: number,
): Promise<void> {
  const bus: MessageBus = connect();
  const body = [BigInt(process.pid), BigInt(threadId), NICE];
  const call = { ...address, member: "MakeThreadHighPriorityWithPID", signature: "tti", body };
  let timer: NodeJS.Timeout | undefined;
  await new Promise((resolve, reject) => {
    timer = setTimeout(() => reject(new Error("No answer")), ANSWER_WITHIN_MS).unref();
    (bus as EventEmitter).on("error", reject);
    bus.call(new Message(call)).then(resolve, reject);
  }).finally(() => {
    clearTimeout(timer);
    bus.disconnect();
  });
}

/** `threadId` is the kernel's. Gives why it was not raised, or null if it was. */
export async function raisePriority(threadId: number): Promise<string | null> {
  const refusals: string[] = [];
  for (const service of SERVICES) {
    const refusal = await ask(service, threadId).then(() => null, messageOf);
    if (refusal === null) return null;
    refusals.push(refusal);
  }
  return refusals.join("; ");
}
