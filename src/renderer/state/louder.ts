import { create } from "zustand";
import type { GuardedCommand } from "../../shared/commands";
import type { Louder } from "../../shared/louder";
import type { Place } from "../../shared/mixer";
import { request } from "./commands";
import { currentState } from "./mirror";
import { showToast } from "./toasts";

interface Question {
  text: string;
  /** Null: cancel. */
  answer: (louder: Louder | null) => void;
}

export const useQuestion = create<{ question: Question | null }>(() => ({ question: null }));

function ask(text: string): Promise<Louder | null> {
  return new Promise((resolve) => {
    const answer = (louder: Louder | null): void => {
      useQuestion.setState({ question: null });
      resolve(louder);
    };
    useQuestion.setState({ question: { text, answer } });
  });
}

/** As `attempt`, and asks first if something would get much louder. */
export async function attemptGuarded(
  command: GuardedCommand,
  louder: Louder = "ask",
): Promise<boolean> {
  const reply = await request({ ...command, louder });
  if (!reply.ok) showToast({ text: reply.error, isRefusal: true });
  if (!reply.ok || !reply.value) return reply.ok;
  const { question, kept } = reply.value;
  if (kept !== undefined) showToast({ text: kept });
  if (question === undefined) return true;
  const answer = await ask(question);
  return answer !== null && attemptGuarded(command, answer);
}

export function sendGuarded(command: GuardedCommand): void {
  void attemptGuarded(command);
}

/** Makes a group, a room or an output the default output. */
export function playHere(id: Place["id"]): Promise<boolean> {
  const { groups, rooms } = currentState();
  const has = (items: { id: string }[]): boolean => items.some((item) => item.id === id);
  if (has(groups)) return attemptGuarded({ type: "group/play-here", group: id, enabled: true });
  if (has(rooms)) return attemptGuarded({ type: "room/play-here", room: id, enabled: true });
  return attemptGuarded({ type: "mixer/device/default", kind: "output", device: id });
}
