export const pairCommands = [] as const;
export interface PairAnswers {}
export interface CardState {}
