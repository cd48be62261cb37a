// How the sinks that Roomtone makes are named.

export const GROUP_SINK_PREFIX = "roomtone_group_";
export const PAIR_SINK_PREFIX = "roomtone_pair_";
/** Sinks that Roomtone needs for a moment. They never become rooms. */
export const TEMPORARY_SINK_PREFIX = "roomtone_temporary_";
