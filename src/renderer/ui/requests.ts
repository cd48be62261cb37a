import { useCallback, useEffect, useRef, useState } from "react";
import type { AnswerTo, Command, Reply } from "../../shared/commands";
import { request } from "../state/commands";

interface Answer<Value> {
  /** The last one, even while a newer is awaited. Null until the first. */
  reply: Reply<Value> | null;
  /** `reply` is to the command as it is now. */
  isCurrent: boolean;
  refresh: () => Promise<void>;
}

/** Sends a command that changes nothing, and again whenever it differs. Null asks nothing. */
export function useAnswer<Sent extends Command>(
  command: Sent | null,
): Answer<AnswerTo<Sent["type"]>> {
  const question = JSON.stringify(command);
  const turns = useRef(0);
  const [last, setLast] = useState<{
    question: string;
    reply: Reply<AnswerTo<Sent["type"]>>;
  } | null>(null);

  const refresh = useCallback(async () => {
    const turn = ++turns.current;
    const sent = JSON.parse(question) as Sent | null;
    const reply = sent && (await request(sent));
    if (turn === turns.current) setLast(reply && { question, reply });
  }, [question]);
  useEffect(() => void refresh(), [refresh]);

  return {
    reply: command && last ? last.reply : null,
    isCurrent: last?.question === question,
    refresh,
  };
}

interface Action {
  isBusy: boolean;
  refusal: string | null;
  clearRefusal: () => void;
  run: <Sent extends Command>(
    command: Sent,
    onDone?: (answer: AnswerTo<Sent["type"]>) => void,
  ) => void;
}

/** For commands that take a while, and whose refusal is shown in place. */
export function useAction(): Action {
  const [isBusy, setBusy] = useState(false);
  const [refusal, setRefusal] = useState<string | null>(null);
  return {
    isBusy,
    refusal,
    clearRefusal: () => setRefusal(null),
    run(command, onDone) {
      if (isBusy) return;
      setBusy(true);
      setRefusal(null);
      void request(command).then((reply) => {
        setBusy(false);
        if (reply.ok) onDone?.(reply.value);
        else setRefusal(reply.error);
      });
    },
  };
}

export function refusalOf(reply: Reply | null): string | null {
  return reply && !reply.ok ? reply.error : null;
}
