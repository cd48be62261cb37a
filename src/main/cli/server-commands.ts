import type { Command as Program } from "commander";
import { TRUST_MODES, type ServerState } from "../../shared/servers";
import type { AppState } from "../../shared/state";
import { UserError } from "../base/errors";
import type { ControlClient } from "../integrations/socket/control-client";
import { isOn, oneOf } from "./arguments";
import { printable } from "./status-text";
import { codeLine, questionLines, shortId } from "./trust-prompts";

const MODE_TEXTS = {
  ask: "The first server may play, and others once you allow them.",
  paired: "Only paired servers may play.",
  anyone: "Every server that is not blocked may play.",
};

const DECISIONS = [
  ["allow", "let a server play"],
  ["block", "keep a server from playing and pairing"],
  ["forget", "delete what is known of a server, and its pairings"],
] as const;

function serverLine(server: ServerState, { rooms, offRooms, offers }: AppState): string {
  const names = (ids: string[]): string =>
    [...rooms, ...offRooms, ...offers]
      .flatMap(({ id, name }) => (ids.includes(id) ? name : []))
      .join(", ");
  const details = [
    server.access === "paired-only" ? "only where paired" : server.access,
    server.address,
    !server.encrypted && "not encrypted",
    server.pairedRooms.length > 0 && `paired with ${names(server.pairedRooms)}`,
    server.connectedRooms.length > 0 && `connected to ${names(server.connectedRooms)}`,
  ];
  return printable(`${shortId(server)}  ${server.name}: ${details.filter(Boolean).join("; ")}`);
}

function listing(state: AppState): string[] {
  const { mode, servers } = state.trust;
  const lines = servers.map((server) => serverLine(server, state));
  return [
    MODE_TEXTS[mode],
    ...(lines.length > 0 ? lines : ["No server has connected yet."]),
    ...questionLines(state),
  ];
}

async function printCodes(client: ControlClient): Promise<void> {
  const state = await client.status();
  if (state.trust.codeRequests.length === 0) throw new UserError("No server is pairing by code");
  for (const request of state.trust.codeRequests) {
    const code = await client.send({ type: "trust/code/read", room: request.room });
    if (code || request.locked) console.log(codeLine(request, code));
  }
}

export function addServerCommands(program: Program, client: ControlClient): void {
  program
    .command("server <address|none>")
    .description("dial this server from now on, or with none wait to be found")
    .action((text: string) => client.send({ type: "server/set", address: text }));

  const servers = program.command("servers").description("list servers, and say which may play");
  servers
    .command("list", { isDefault: true })
    .description("show the servers that have connected")
    .option("--json", "as JSON")
    .action(async ({ json }: { json?: true }) => {
      const state = await client.status();
      console.log(json ? JSON.stringify(state.trust, null, 2) : listing(state).join("\n"));
    });
  for (const [word, description] of DECISIONS) {
    servers
      .command(`${word} <server>`)
      .description(description)
      .action((server: string) => client.send({ type: `trust/${word}`, server }));
  }
  servers
    .command("mode <ask|paired|anyone>")
    .description("ask about new servers, admit only paired ones, or admit all")
    .action((text: string) =>
      client.send({ type: "trust/mode", mode: oneOf(text, [...TRUST_MODES]) }),
    );
  servers
    .command("older <on|off>")
    .description("answer Music Assistant 2.9 to 2.10.6, without encryption")
    .action((text: string) => client.send({ type: "trust/older-servers", enabled: isOn(text) }));
  servers
    .command("offer-code <on|off>")
    .description("offer pairing by code; while on, Music Assistant does not ask for the token")
    .action((text: string) => client.send({ type: "trust/offer-code", enabled: isOn(text) }));
  servers
    .command("code")
    .description("print the code that a server is waiting for, which is a secret")
    .action(() => printCodes(client));
  servers
    .command("cancel <room>")
    .description("end a pairing by code")
    .action((room: string) => client.send({ type: "trust/code/cancel", room }));
  servers
    .command("unlock")
    .description("allow pairing by code again after too many wrong codes")
    .action(() => client.send({ type: "trust/code/unlock" }));
}
