export const mixerCommands = [] as const;
export interface MixerAnswers {}
export interface MixerState {}
