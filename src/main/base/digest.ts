import { createHash } from "node:crypto";

/** Short enough for the name of a sink. Stored config holds such names, so it never changes. */
export function digest(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 8);
}
