/** Tells whoever runs Roomtone of something that went wrong. Never give it a key or a token. */
export function log(message: string): void {
  console.error(message);
}
