import type { AnswerTo, Command, CommandOf } from "./commands";

/** What carries out the commands whose type matches `Pattern`, such as `room/${string}`. */
export type Handlers<Pattern extends string = string> = {
  [Type in Command["type"] & Pattern]: (
    command: CommandOf<Type>,
  ) => Answer<Type> | Promise<Answer<Type>>;
};

type Answer<Type extends Command["type"]> =
  AnswerTo<Type> extends undefined ? void : AnswerTo<Type>;
