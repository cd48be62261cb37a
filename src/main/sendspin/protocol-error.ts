/**
 * Something a server sent that ends the connection. The message completes "The server ..." and
 * quotes nothing that was received, so it is safe to log and to show.
 */
export class ProtocolError extends Error {}
