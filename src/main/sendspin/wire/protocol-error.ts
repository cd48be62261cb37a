import { messageOf } from "../../base/errors";

/**
 * Something a peer sent that ends the connection. The message completes "The server ..." or "The
 * speaker ...", and quotes nothing that was received, so it is safe to log and to show.
 */
export class ProtocolError extends Error {}

/** The failure of a server that speaks only cleartext, or a draft of the handshake. */
export const TOO_OLD = "is older than Sendspin 1.0";

/** Why a connection ends over an error. A fault of our own also ends only that connection. */
export function failureOf(error: unknown): string {
  return error instanceof ProtocolError
    ? error.message
    : `sent something that could not be handled (${messageOf(error)})`;
}
