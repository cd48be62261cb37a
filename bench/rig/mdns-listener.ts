// Prints the time and name of each Sendspin player announced. Only for a test network's host.

import multicastDns from "multicast-dns";
import { nowUs } from "../../src/main/base/clock";

const mdns = multicastDns();
mdns.on("ready", () => console.log("listening"));
mdns.on("response", ({ answers }) => {
  for (const answer of answers) {
    if (answer.type === "PTR" && answer.name === "_sendspin._tcp.local" && answer.ttl !== 0) {
      console.log(`announced ${nowUs()} ${answer.data}`);
    }
  }
});
