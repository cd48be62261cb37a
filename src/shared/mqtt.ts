// The MQTT broker, through which Home Assistant sees the rooms and smart plugs are switched.

import * as z from "zod";
import { command } from "./command-schema";

function credential(what: string): z.ZodString {
  const error = `The ${what} must be one line of at most 1000 characters`;
  return z.string().regex(/^[^\0\r\n]{0,1000}$/, { error });
}

export const mqttCommands = [
  command("mqtt/set", {
    /** As people type it. Null: none, and the entities are removed. */
    address: z.string().nullable(),
    /** What is left out stays as it was, for the same broker alone. Empty is none. */
    username: credential("user name").optional(),
    password: credential("password").optional(),
    /** A certificate authority to trust in place of the usual ones. */
    caFile: z
      .string()
      .regex(/^(\/[^\0]*)?$/, { error: "The certificate must be given by its full path" })
      .optional(),
  }),
] as const;

export interface MqttAnswers {
  /** Given after the first attempt to connect. The notes say if that failed. */
  "mqtt/set": { notes: string[] };
}

export interface MqttState {
  /** It has neither the user name nor the password. */
  url: string;
  username: string | null;
  hasPassword: boolean;
  caFile: string | null;
  /** All of this computer's topics begin with it. */
  topic: string;
  connected: boolean;
  problem: string | null;
}

export function isEncrypted(url: string): boolean {
  return /^(mqtts|wss):/.test(url);
}

export function describeMqtt({ url, connected, problem }: MqttState): string {
  return problem ?? `${connected ? "Connected" : "Connecting"} to ${url}`;
}

export const NOT_CONNECTED = "The MQTT broker is not connected";
