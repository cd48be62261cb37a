import koffi from "koffi";

const INPUT = 1;
const OUTPUT = 2;
const ERROR = 8;

interface Poll {
  start(options: { readable: boolean; writable: boolean }, callback: OnPoll): void;
  close(): void;
}
type OnPoll = (status: number, ready: { readable: boolean; writable: boolean }) => void;
// koffi's declarations leave out the status argument.
const poll = koffi.node.poll as unknown as (fd: number, options: object, on: OnPoll) => Poll;

/**
 * One descriptor on Node's event loop. libpulse frees its event and makes a new one at every read,
 * so a watch outlasts that until its callback returns, which spares a dozen system calls.
 */
export class Watch {
  /** Is kept listing the watched descriptors. -1 is a free place. */
  static descriptors: Int32Array = new Int32Array();
  private static calling: Watch | null = null;

  /** Takes libpulse's flags. */
  static of(fd: number, listener: (happened: number) => void): Watch {
    const { calling } = Watch;
    const watch = calling?.fd === fd && !calling.listener ? calling : new Watch(fd);
    watch.listener = listener;
    return watch;
  }

  private listener: ((happened: number) => void) | null = null;
  private wanted = 0;
  private armed = 0;
  private readonly poll: Poll;

  private readonly onPoll: OnPoll = (status, ready) => {
    // libuv stops a poll at an error, but libpulse finds the end only by reading all that is left.
    if (status < 0) this.armed = 0;
    Watch.calling = this;
    try {
      const happened = (ready.readable ? INPUT : 0) | (ready.writable ? OUTPUT : 0);
      this.listener?.(status < 0 ? ERROR : happened);
    } finally {
      Watch.calling = null;
      this.apply();
    }
  };

  private constructor(private readonly fd: number) {
    this.poll = poll(fd, {}, this.onPoll);
    this.relist(-1, fd);
  }

  arm(flags: number): void {
    this.wanted = flags;
    this.apply();
  }

  release(): void {
    this.listener = null;
    this.apply();
  }

  private apply(): void {
    if (Watch.calling === this) return;
    if (!this.listener) {
      this.relist(this.fd, -1);
      this.poll.close();
    } else if (this.wanted !== this.armed) {
      const armed = (this.armed = this.wanted);
      this.poll.start({ readable: !!(armed & INPUT), writable: !!(armed & OUTPUT) }, this.onPoll);
    }
  }

  private relist(from: number, to: number): void {
    const place = Watch.descriptors.indexOf(from);
    if (place >= 0) Watch.descriptors[place] = to;
  }
}
