import { interface as dbus } from "@jellybrick/dbus-next";

/** The library's constructor hides what its own `configureMembers` puts on the prototype. */
export class BusInterface extends dbus.Interface {
  constructor(name: string) {
    super(name);
    delete this.$properties;
    delete this.$methods;
    delete this.$signals;
  }
}
