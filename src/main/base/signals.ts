/** How a terminal, a logout and a service manager ask a program to end. */
export const QUIT_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
