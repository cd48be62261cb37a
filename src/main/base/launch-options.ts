import { UserError } from "./errors";

export const DEFAULT_PORT = 8928;

const BACKENDS = ["auto", "pulse", "portaudio"] as const;
export type BackendChoice = (typeof BACKENDS)[number];

/** The launch flags. */
export interface LaunchOptions {
  headless: boolean;
  /** Start with the window closed. */
  tray?: boolean;
  demo: boolean;
  /** A server to dial for this run, as typed. It takes the place of the stored one. */
  server?: string;
  port?: number;
  mdns: boolean;
  backend?: BackendChoice;
}

export function parseBackend(text: string): BackendChoice {
  const choice = BACKENDS.find((name) => name === text.trim().toLowerCase());
  if (choice) return choice;
  throw new UserError(`The back end must be auto, pulse or portaudio, not ${JSON.stringify(text)}`);
}

/** Port 0 is any free one. */
export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new UserError("The port must be a whole number from 0 to 65535");
}
