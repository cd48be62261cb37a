/** The launch flags. */
export interface LaunchOptions {
  headless: boolean;
  demo: boolean;
  /** A server to dial for this run, as typed. It takes the place of the stored one. */
  server?: string;
  port?: number;
  mdns: boolean;
}
