export const doctorCommands = [] as const;
export interface DoctorAnswers {}
