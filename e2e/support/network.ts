// Two hosts on a link of their own. No route leaves them, so mDNS reaches no real network.

import { spawn } from "node:child_process";
import { createInterface } from "node:readline";

export interface Host {
  /** Its address on the shared link. */
  address: string;
  /** Put before a command to run it on this host. The command keeps its process id and user. */
  prefix: [program: string, ...args: string[]];
}

export interface Network {
  /** Lists a `docker0` before its real interface, with an address that `second` cannot reach. */
  first: Host & { decoyAddress: string };
  second: Host;
  /** The hosts vanish once the commands run on them have ended too. */
  stop(this: void): Promise<void>;
}

const FIRST_ADDRESS = "192.168.77.1";
const SECOND_ADDRESS = "192.168.77.2";
const DECOY_ADDRESS = "172.17.0.1";

// The shell holds the first namespace and `cat` the second, until our end of their input closes.
const SETUP = `
  exec 3<&0
  unshare --net cat <&3 >/dev/null &
  second=$!
  while [ "$(readlink /proc/$second/ns/net)" = "$(readlink /proc/$$/ns/net)" ]; do sleep 0.01; done

  ip link add docker0 type veth peer name container0
  ip link set container0 addrgenmode none
  ip address add ${DECOY_ADDRESS}/16 dev docker0
  ip link set container0 up
  ip link set docker0 up

  ip link add lan0 type veth peer name lan0 netns $second
  join() {
    nsenter --target $1 --net sh -ec "
      ip link set lo up
      ip address add $2/24 dev lan0
      ip link set lan0 up
      ip route add 224.0.0.0/4 dev lan0"
  }
  join $$ ${FIRST_ADDRESS}
  join $second ${SECOND_ADDRESS}
  # The reference player learns its own address by asking for the route to this one. It sends nothing there.
  nsenter --target $second --net ip route add 8.8.8.8/32 dev lan0

  # Programs do not list an interface until the kernel has noticed its carrier.
  await() {
    until nsenter --target $1 --net ip link show $2 | grep -q "state UP"; do
      kill -0 $second
      sleep 0.02
    done
  }
  await $$ docker0
  await $$ lan0
  await $second lan0
  echo $second
  wait
`;

export async function startNetwork(): Promise<Network> {
  const isRoot = process.getuid?.() === 0;
  const create = isRoot ? [] : ["--map-current-user", "--keep-caps"];
  const enter = isRoot ? [] : ["--user", "--preserve-credentials"];
  const holder = spawn("unshare", [...create, "--net", "sh", "-ec", SETUP]);
  let errors = "";
  holder.stderr.on("data", (text: Buffer) => (errors += text.toString()));
  holder.on("error", (error) => (errors += error.message));
  holder.on("exit", () => holder.stdin.destroy());
  const closed = new Promise<null>((resolve) => holder.on("close", () => resolve(null)));
  const ready = new Promise<string>((resolve) => {
    createInterface(holder.stdout).once("line", resolve);
  });

  const secondPid = await Promise.race([ready, closed]);
  if (secondPid === null) {
    throw new Error(
      "Could not make network namespaces. That takes iproute2, and either root or a kernel that " +
        `allows unprivileged user namespaces. ${errors.trim()}`,
    );
  }
  const prefixOf = (pid: string): Host["prefix"] => ["nsenter", "--target", pid, ...enter, "--net"];
  return {
    first: {
      address: FIRST_ADDRESS,
      decoyAddress: DECOY_ADDRESS,
      prefix: prefixOf(String(holder.pid)),
    },
    second: { address: SECOND_ADDRESS, prefix: prefixOf(secondPid) },
    async stop() {
      holder.stdin.end();
      await closed;
    },
  };
}
