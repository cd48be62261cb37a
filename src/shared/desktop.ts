export const desktopCommands = [] as const;
export interface DesktopAnswers {}
