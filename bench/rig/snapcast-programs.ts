// Debian 13's Snapcast, unpacked into the cache. Installing it would start and enable two services.

import { debian13Programs } from "../../scripts/setup/debian-13-programs";

/** The variables under which both programs are found. The server's source is a shell script. */
export async function snapcastEnvironment(): Promise<NodeJS.ProcessEnv> {
  const packages = ["snapclient", "snapserver", "dash", "coreutils"];
  const { bin } = await debian13Programs("snapclient", packages, /^snap(client|server)$/);
  return { PATH: `${bin}:${process.env.PATH}` };
}
