// A private mosquitto on the loopback interface, and a client that watches it.

import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { connectAsync, type MqttClient } from "mqtt";
import { freePort } from "./ports";

export interface Broker {
  /** Open to anyone. */
  url: string;
  port: number;
  /** The same, over WebSockets. */
  webUrl: string;
  /** With TLS for "localhost", and a login. */
  secure: { url: string; caFile: string; username: string; password: string };
  /** It forgets all that was retained. */
  kill(this: void): Promise<void>;
  start(this: void): Promise<void>;
  stop(this: void): Promise<void>;
}

export interface Watcher {
  client: MqttClient;
  /** The last payload of each topic, unless that was empty. */
  latest: Map<string, string>;
  /** All that has come, as "topic payload". */
  heard: string[];
}

export async function startBroker(): Promise<Broker> {
  const folder = mkdtempSync(join(tmpdir(), "roomtone-broker-"));
  const [port, webPort, securePort] = await Promise.all([freePort(), freePort(), freePort()]);
  const [caFile, key, passwords, config] = ["ca.crt", "key", "passwords", "mosquitto.conf"].map(
    (name) => join(folder, name),
  ) as [string, string, string, string];
  const secure = {
    url: `mqtts://localhost:${securePort}`,
    caFile,
    username: "house",
    password: "s3cret p@ss/w#rd",
  };
  const request =
    "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=localhost -addext subjectAltName=DNS:localhost";
  execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", caFile], {
    stdio: "ignore",
  });
  execFileSync("mosquitto_passwd", ["-b", "-c", passwords, secure.username, secure.password]);
  const lines = [
    `user ${userInfo().username}`,
    "per_listener_settings true",
    ...[`listener ${port} 127.0.0.1`, "allow_anonymous true"],
    ...[
      `listener ${webPort} 127.0.0.1`,
      "protocol websockets",
      "socket_domain ipv4",
      "allow_anonymous true",
    ],
    ...[
      `listener ${securePort} 127.0.0.1`,
      `certfile ${caFile}`,
      `keyfile ${key}`,
      `password_file ${passwords}`,
    ],
  ];
  writeFileSync(config, `${lines.join("\n")}\n`);

  let child: ChildProcess;
  const start = (): Promise<void> =>
    new Promise((resolve, reject) => {
      const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
      child = spawn("setpriv", ["--pdeathsig=KILL", "mosquitto", "-c", config], { env });
      let log = "";
      child.stderr?.on("data", (text) => / running\n/.test((log += text)) && resolve());
      child.once("close", () => reject(new Error(`mosquitto has ended: ${log}`)));
    });
  const kill = async (): Promise<void> => {
    if (child.kill("SIGKILL")) await once(child, "exit");
  };
  await start();
  const stop = (): Promise<void> => kill().then(() => rmSync(folder, { recursive: true }));
  const webUrl = `ws://127.0.0.1:${webPort}`;
  return { url: `mqtt://127.0.0.1:${port}`, port, webUrl, secure, kill, start, stop };
}

export async function watch({ url }: Broker): Promise<Watcher> {
  const client = await connectAsync(url, { reconnectPeriod: 0 });
  const watcher: Watcher = { client, latest: new Map(), heard: [] };
  client.on("error", () => {});
  client.on("message", (topic, payload) => {
    watcher.heard.push(`${topic} ${payload.toString()}`);
    if (payload.length > 0) watcher.latest.set(topic, payload.toString());
    else watcher.latest.delete(topic);
  });
  await client.subscribeAsync("#");
  return watcher;
}
