// A test's own connection to the private bus of a sound server.

import { Message, MessageType, sessionBus, type MessageBus } from "@jellybrick/dbus-next";

export interface Address {
  destination: string;
  path: string;
  interface: string;
}

type Method = (call: Message) => [signature: string, ...body: unknown[]];

const DAEMON: Address = {
  destination: "org.freedesktop.DBus",
  path: "/org/freedesktop/DBus",
  interface: "org.freedesktop.DBus",
};

export class TestBus {
  private readonly bus: MessageBus;

  constructor(env: { DBUS_SESSION_BUS_ADDRESS: string }) {
    this.bus = sessionBus({ busAddress: env.DBUS_SESSION_BUS_ADDRESS });
  }

  async call<Body extends unknown[]>(
    to: Address,
    member: string,
    signature = "",
    ...body: unknown[]
  ): Promise<Body> {
    return (await this.bus.call(new Message({ ...to, member, signature, body })))?.body as Body;
  }

  async property<Value>(of: Address, name: string): Promise<Value> {
    const properties = { ...of, interface: "org.freedesktop.DBus.Properties" };
    const reply = await this.call<[{ value: Value }]>(properties, "Get", "ss", of.interface, name);
    return reply[0].value;
  }

  /** The list grows by the body of each such signal. */
  async collect(member: string): Promise<unknown[][]> {
    const bodies: unknown[][] = [];
    this.bus.on("message", (message) => {
      if (message.type === MessageType.SIGNAL && message.member === member) {
        bodies.push(message.body);
      }
    });
    await this.call(DAEMON, "AddMatch", "s", `type='signal',member='${member}'`);
    return bodies;
  }

  /** Stands in for a service. */
  async serve(name: string, path: string, methods: Record<string, Method>): Promise<void> {
    this.bus.addMethodHandler((call) => {
      const method = call.path === path ? methods[call.member] : undefined;
      if (!method) return false;
      const [signature, ...body] = method(call);
      this.bus.send(Message.newMethodReturn(call, signature, body));
      return true;
    });
    await this.bus.requestName(name);
  }

  signal(path: string, iface: string, member: string, signature: string, ...body: unknown[]) {
    this.bus.send(Message.newSignal(path, iface, member, signature, body));
  }

  close() {
    this.bus.disconnect();
  }
}
