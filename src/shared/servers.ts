export const trustCommands = [] as const;
export interface TrustAnswers {}
export interface TrustState {}
