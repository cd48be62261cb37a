import type { Roomtone } from "../../../shared/roomtone";
import { BusInterface } from "./bus-interface";

export class RootInterface extends BusInterface {
  readonly Identity = "Roomtone";
  readonly DesktopEntry = "roomtone";
  readonly CanQuit = true;
  readonly HasTrackList = false;
  readonly SupportedUriSchemes: string[] = [];
  readonly SupportedMimeTypes: string[] = [];

  constructor(
    private readonly app: Roomtone,
    readonly CanRaise: boolean,
  ) {
    super("org.mpris.MediaPlayer2");
  }

  Raise(): void {
    void this.app.execute({ type: "app/show" });
  }

  Quit(): void {
    void this.app.execute({ type: "app/quit" });
  }
}

RootInterface.configureMembers({
  properties: {
    Identity: { signature: "s", access: "read" },
    DesktopEntry: { signature: "s", access: "read" },
    CanQuit: { signature: "b", access: "read" },
    CanRaise: { signature: "b", access: "read" },
    HasTrackList: { signature: "b", access: "read" },
    SupportedUriSchemes: { signature: "as", access: "read" },
    SupportedMimeTypes: { signature: "as", access: "read" },
  },
  methods: { Raise: {}, Quit: {} },
});
