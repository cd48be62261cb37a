export const transportCommands = [] as const;
export interface TransportAnswers {}
export interface NowPlayingState {}
