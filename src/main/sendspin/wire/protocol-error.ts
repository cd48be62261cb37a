/**
 * Something a server sent that ends the connection. The message completes "The server ..." and
 * quotes nothing that was received, so it is safe to log and to show.
 */
export class ProtocolError extends Error {}

/** The failure of a server that speaks only cleartext, or a draft of the handshake. */
export const TOO_OLD = "is older than Sendspin 1.0";
