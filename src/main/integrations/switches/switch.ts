/** A switch as the user has chosen it. */
export interface SwitchChoice {
  text: string;
  /** For a board on USB. See `devices.ts`. */
  usbPlace: string | null;
}

export interface BrokerLink {
  /** Counts the connections. Null while there is none. */
  readonly session: number | null;
  /** Settles once the broker has taken it. */
  send(topic: string, payload: string): Promise<void>;
}

export interface SwitchContext {
  names(): { amplifier: string; rooms: string[] };
  /** Gives back its argument, as the kernel has filled it in. */
  ioctl(this: void, descriptor: number, request: number, argument: Buffer): Promise<Buffer>;
  /** Throws a UserError unless one is connected. */
  broker(): BrokerLink;
}

/** Its methods throw a UserError that says why it cannot be reached. */
export interface Switch {
  /** Differs whenever it may have lost its state, as after a replug. Writes nothing. */
  find(): string;
  set(isOn: boolean): Promise<void>;
  close?(): Promise<void>;
}
