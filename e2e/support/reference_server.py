"""aiosendspin, the server inside Music Assistant, as a source of test signals.

Driven by reference-server.ts, which documents the options and commands. The options arrive as one
JSON argument and the commands as lines on standard input. Every line of output is a JSON event.
"""

import asyncio
import base64
import hashlib
import itertools
import json
import logging
import shlex
import socket
import sys
import time
from importlib.metadata import version
from typing import Any

from mashumaro.config import BaseConfig

# Otherwise importing aiosendspin takes twice as long, to compile a parser for every message.
BaseConfig.lazy_compilation = True

import numpy as np
from aiohttp import web
from aiosendspin.models.types import AudioCodec, ConnectionReason, MediaCommand
from aiosendspin.server import AudioFormat, SendspinClient, SendspinGroup, SendspinServer
from aiosendspin.server.push_stream import PushStream, StreamStoppedError
from aiosendspin.server.roles.controller.events import ControllerEvent
from aiosendspin.server.roles.metadata.state import Metadata
from PIL import Image

MAJOR = int(version("aiosendspin").split(".")[0])
HAS_NOISE = MAJOR >= 7
IS_RC1 = MAJOR >= 10

LOOP_SECONDS = 10
BLOCKS_PER_SECOND = 10
SEND_AHEAD_US = 2_000_000
MUSIC_ASSISTANT_AHEAD_US = 30_000_000
NOISE_TOP_HZ = 12_000
LEFT_HZ, RIGHT_HZ = 600, 1500
TICK_SECONDS = 0.0001
POLL_SECONDS = 0.025
SEEK_MAX_MS = 180_000
TRACK_NUMBERS = {
    "year": "year",
    "position": "track_progress",
    "duration": "track_duration",
    "speed": "playback_speed",
}


def emit(event: str, **fields: object) -> None:
    print(json.dumps({"event": event, **fields}), flush=True)


class LogForwarder(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        emit("log", text=self.format(record))


class Clock:
    """The clock that Node's hrtime reads, so tests know the truth, scaled and shifted."""

    def __init__(self, ppm: float, offset_us: int) -> None:
        self.rate = 1 + ppm / 1e6
        self.offset_us = offset_us

    def now_us(self) -> int:
        return round(time.monotonic_ns() / 1000 * self.rate) + self.offset_us

    def to_local_us(self, server_us: int) -> float:
        return (server_us - self.offset_us) / self.rate


def make_loop(kind: str, hertz: float, rate: int) -> list[bytes]:
    """Blocks of 32-bit stereo that repeat without a seam, for any multiple of 0.1 Hz."""
    frames = LOOP_SECONDS * rate

    def sine(hertz: float) -> np.ndarray:
        return np.sin(np.arange(frames) * (2 * np.pi * hertz / rate)) / 2

    if kind == "sine":
        left = right = sine(hertz)
    elif kind == "stereo":
        left, right = sine(LEFT_HZ), sine(RIGHT_HZ)
    elif kind == "noise":
        bins = np.fft.rfft(np.random.default_rng(1).standard_normal(frames) / 10)
        bins[NOISE_TOP_HZ * LOOP_SECONDS :] = 0
        left = right = np.fft.irfft(bins, frames)
    elif kind == "ticks":
        seconds_from_tick = np.arange(frames) % rate / rate - 0.5
        left = right = np.exp(-((seconds_from_tick / TICK_SECONDS) ** 2)) / 2
    else:
        raise ValueError(f"there is no signal called {kind}")
    stereo = np.rint(np.column_stack([left, right]) * 2**31).astype("<i4")
    return [block.tobytes() for block in np.array_split(stereo, LOOP_SECONDS * BLOCKS_PER_SECOND)]


def role_of(client: SendspinClient) -> Any:
    return client.role("player@v1")


def is_ready(client: SendspinClient) -> bool:
    if not (client.is_connected and role_of(client)):
        return False
    return not IS_RC1 or (client.available and not client.awaits_role_state("player"))


def snapshot(client: SendspinClient) -> dict[str, object]:
    role = role_of(client)
    formats = (role and role.get_supported_formats()) or []
    artwork = client.role("artwork@v1")
    commands = getattr(role, "state_supported_commands", None) or []
    device = client.info.device_info
    return {
        "id": client.client_id,
        "device": device and f"{device.manufacturer}: {device.product_name}",
        "name": client.name,
        "connected": client.is_connected,
        "ready": is_ready(client),
        "paired": HAS_NOISE and client.is_paired,
        "group": client.group.group_id,
        "playing": client.group.state.value == "playing",
        "volume": role and role.volume,
        "muted": role and role.muted,
        "delay": role and getattr(role, "output_delay_ms" if IS_RC1 else "static_delay_ms"),
        "formats": [f"{f.codec.value}:{f.sample_rate}:{f.bit_depth}:{f.channels}" for f in formats],
        "commands": [command.value for command in commands],
        "isSource": client.role("source@v1") is not None,
        "wantsArtwork": bool(artwork and artwork.get_channel_configs()),
    }


def verb_of(event: object) -> str:
    return type(event).__name__.removeprefix("Controller").removesuffix("Event")


def obey(group: SendspinGroup, event: object) -> None:
    if not isinstance(event, ControllerEvent):
        return
    verb = verb_of(event)
    values = [str(getattr(value, "value", value)) for value in vars(event).values()]
    emit("request", text=" ".join([verb, *values]))
    if verb == "Shuffle":
        group.group_role("controller").set_shuffle(event.shuffle)
    elif verb == "Repeat":
        group.group_role("controller").set_repeat(event.mode)


class Operator:
    """Does what a person would do in Music Assistant. Each on_ method is a command."""

    def __init__(self, server: SendspinServer, options: dict[str, Any]) -> None:
        self.server = server
        self.options = options
        self.approved: set[str] = set()
        self.reported: list[dict[str, object]] = []
        self.dialled: list[str] = []
        self.blocks: list[bytes] = []
        self.group: SendspinGroup | None = None
        self.leader: SendspinClient | None = None
        self.stream: PushStream | None = None
        self.feeding: asyncio.Task[None] | None = None
        self.stop_listening = lambda: None
        self.stop_obeying = lambda: None
        self.codes: asyncio.Queue[str] = asyncio.Queue()
        self.pairing: asyncio.Task[None] | None = None
        self.pausing: asyncio.Task[None] | None = None
        self.listening: asyncio.Task[None] | None = None

    def report(self) -> None:
        players = [snapshot(client) for client in self.server.clients]
        if players != self.reported:
            self.reported = players
            emit("players", players=players)

    async def watch(self) -> None:
        while True:
            if HAS_NOISE and not self.options["pairedOnly"]:
                # Approving a cleartext player would make the server refuse it from then on.
                for client_id in set(self.encrypted()) - self.approved:
                    await self.on_approve(client_id)
            if self.leader and not (self.leader.is_connected and self.leader.group is self.group):
                emit("log", text=f"The music has ended, since {self.leader.name} led its group")
                await self.on_stop()
            self.report()
            if self.options["play"] and len(self.ready()) >= self.options["players"]:
                await self.on_play(self.options["play"])
                self.options["play"] = None
            await asyncio.sleep(POLL_SECONDS)

    async def execute(self, line: str) -> None:
        try:
            verb, *arguments = shlex.split(line)
            await getattr(self, f"on_{verb}")(*arguments)
        except Exception as error:
            emit("failed", reason=repr(error))
        else:
            self.report()
            emit("done")

    def encrypted(self) -> list[str]:
        clients = self.server.clients
        if not self.options["lenient"]:
            return [c.client_id for c in clients]
        return [c.client_id for c in clients if c.connection and c.connection.is_encrypted]

    def ready(self) -> list[SendspinClient]:
        return list(filter(is_ready, self.server.clients))

    def client(self, name: str) -> SendspinClient:
        matches = [c for c in self.server.clients if name in (c.name, c.client_id)]
        if not matches:
            raise LookupError(f"there is no player called {name}")
        return max(matches, key=is_ready)

    def player(self, name: str) -> Any:
        client = self.client(name)
        if not is_ready(client):
            raise LookupError(f"{name} is not ready")
        return role_of(client)

    def start_stream(self) -> None:
        if self.feeding:
            self.feeding.cancel()
        self.stream = self.group.start_stream()
        self.feeding = asyncio.create_task(self.feed(self.stream))

    async def feed(self, stream: PushStream) -> None:
        audio_format = AudioFormat(self.options["rate"], 32, 2)
        ahead_us = MUSIC_ASSISTANT_AHEAD_US if self.options["musicAssistant"] else SEND_AHEAD_US
        try:
            for index, block in enumerate(itertools.cycle(self.blocks)):
                stream.prepare_audio(block, audio_format)
                due_us = await stream.commit_audio()
                if index % BLOCKS_PER_SECOND == BLOCKS_PER_SECOND // 2:
                    emit("tick", localUs=self.server.clock.to_local_us(due_us))
                await stream.sleep_to_limit_buffer(ahead_us)
        except StreamStoppedError:
            pass  # The group's last player left it.

    def steer_as_music_assistant(self, _group: SendspinGroup, event: object) -> None:
        verb = verb_of(event)
        if verb == "Play":
            self.start_stream()
        elif verb in ("Pause", "Stop"):
            self.pausing = asyncio.create_task(self.pause())

    async def pause(self) -> None:
        await self.end_stream()
        await self.on_track()
        await self.on_artwork("none")

    async def end_stream(self) -> None:
        if self.feeding:
            self.feeding.cancel()
            self.feeding = None
            await self.group.stop()

    def take_up_habits(self, members: list[SendspinClient]) -> None:
        self.leader = members[0]
        commands = [MediaCommand.PLAY, MediaCommand.PAUSE, MediaCommand.STOP]
        self.group.group_role("controller").set_supported_commands(commands)
        self.stop_listening = self.group.add_event_listener(self.steer_as_music_assistant)
        for role in map(role_of, members):
            for listed in role.get_supported_formats():
                if listed.sample_rate == self.options["rate"]:
                    exact = AudioFormat(listed.sample_rate, listed.bit_depth, listed.channels)
                    role.set_preferred_format(exact, listed.codec)
                    break

    async def on_play(self, kind: str, *words: str) -> None:
        has_hertz = kind == "sine" and words and words[0].replace(".", "", 1).isdigit()
        hertz, names = (float(words[0]), words[1:]) if has_hertz else (997, words)
        leader, *followers = [self.client(name) for name in names] or self.ready()
        blocks = make_loop(kind, hertz, self.options["rate"])
        await self.on_stop()
        await leader.ungroup()
        self.blocks, self.group = blocks, leader.group
        for follower in followers:
            await self.group.add_client(follower)
        if self.options["musicAssistant"]:
            self.take_up_habits([leader, *followers])
        self.start_stream()

    async def on_stop(self) -> None:
        self.leader = None
        self.stop_listening()
        await self.end_stream()

    async def on_clear(self, ahead_ms: str | None = None) -> None:
        if ahead_ms is None:
            self.stream.clear()
        elif not await self.stream.clear_from(self.server.clock.now_us() + int(ahead_ms) * 1000):
            raise LookupError("the stream cannot be cut there")

    async def on_volume(self, name: str, volume: str) -> None:
        self.player(name).set_volume(int(volume))

    async def on_mute(self, name: str, state: str) -> None:
        self.player(name).set_mute({"on": True, "off": False}[state])

    async def on_delay(self, name: str, delay_ms: str) -> None:
        setter = "set_output_delay" if IS_RC1 else "set_static_delay"
        getattr(self.player(name), setter)(int(delay_ms))

    async def on_format(self, name: str, codec: str, *rate_and_bits: str) -> None:
        exact = AudioFormat(*map(int, rate_and_bits), 2) if rate_and_bits else None
        if not self.player(name).set_preferred_format(exact, AudioCodec(codec)):
            raise LookupError(f"{name} does not offer that format")

    async def on_title(self, title: str) -> None:
        self.group.group_role("metadata").update(title=title)

    def when(self, ahead_ms: str | None) -> dict[str, int]:
        now_us = self.server.clock.now_us()
        return {"timestamp_us": now_us + int(ahead_ms) * 1000} if ahead_ms else {}

    async def on_track(self, *assignments: str) -> None:
        fields = dict(assignment.split("=", 1) for assignment in assignments)
        when = self.when(fields.pop("in", None))
        if "position" in fields:
            fields = {"duration": "0", "speed": "1000", **fields}
        numbers = {
            name: int(fields.pop(word))
            for word, name in TRACK_NUMBERS.items()
            if word in fields
        }
        self.group.group_role("metadata").set_metadata(Metadata(**fields, **numbers), **when)

    async def on_artwork(self, colour: str, ahead_ms: str | None = None) -> None:
        image = None if colour == "none" else Image.new("RGB", (600, 600), colour)
        await self.group.group_role("artwork").set_album_artwork(image, **self.when(ahead_ms))

    async def on_offer(self, *commands: str) -> None:
        controller = self.group.group_role("controller")
        if "seek" in commands:
            controller.set_seek_max_ms(SEEK_MAX_MS)
        controller.set_supported_commands([MediaCommand(command) for command in commands])
        self.stop_obeying()
        self.stop_obeying = self.group.add_event_listener(obey)

    async def on_dial(self, url: str, reason: str = "discovery") -> None:
        self.dialled.append(url)
        self.server.connect_to_client(url, connection_reason=ConnectionReason(reason))

    async def on_hang_up(self) -> None:
        await self.on_stop()
        while self.dialled:
            self.server.disconnect_from_client(self.dialled.pop())

    async def on_approve(self, name: str) -> None:
        client_id = self.client(name).client_id
        self.approved.add(client_id)
        await self.server.trust_unpaired(client_id)

    async def on_approve_source(self, name: str) -> None:
        client_id = self.client(name).client_id
        self.approved.add(client_id)
        await self.server.trust_unpaired(client_id, approved_roles={"source"})

    async def on_listen(self, name: str, state: str = "on") -> None:
        client = self.client(name)
        if state == "off":
            return client.role("source@v1").request_stop()

        async def forward(event: Any) -> None:
            async for pcm, server_us in event.handle:
                local_us = self.server.clock.to_local_us(server_us)
                depth = event.audio_format.bit_depth
                emit("recorded", localUs=local_us, bitDepth=depth, pcm=base64.b64encode(pcm).decode())

        def follow(_client: SendspinClient, event: object) -> None:
            if hasattr(event, "handle"):
                stop_following()
                self.listening = asyncio.create_task(forward(event))

        stop_following = client.add_event_listener(follow)
        client.role("source@v1").request_start()

    async def on_pair(self, token: str) -> None:
        from aiosendspin.models.types import PairMethod
        from aiosendspin.noise.pairing import PairingAttempt
        from aiosendspin.noise.pairing_token import decode_psk_token

        secret = decode_psk_token(token)
        await self.server.initiate_pairing(
            secret.client_id,
            PairingAttempt(
                PairMethod.PAIRING_PSK, client_id=secret.client_id, pairing_psk=secret.pairing_psk
            ),
        )

    async def on_pair_by_code(self, name: str) -> None:
        from aiosendspin.models.types import PairingCodeFormat, PairMethod
        from aiosendspin.noise.pairing import PairingAttempt

        attempt = PairingAttempt(
            PairMethod.DYNAMIC_PAIRING_CODE,
            pairing_code_provider=self.codes.get,
            pairing_format=PairingCodeFormat.DIGITS,
        )
        client_id = self.client(name).client_id

        async def pair() -> None:
            try:
                await self.server.initiate_pairing(client_id, attempt)
            except Exception as error:
                emit("log", text=f"pairing failed: {error!r}")

        self.pairing = asyncio.create_task(pair())

    async def on_code(self, digits: str) -> None:
        self.codes.put_nowait(digits.replace("-", ""))

    async def on_unpair(self, name: str) -> None:
        await self.server.unpair(self.client(name).client_id)


async def create_server(options: dict[str, Any]) -> SendspinServer:
    loop, name = asyncio.get_running_loop(), options["name"]
    clock = Clock(options["ppm"], options["clockOffsetUs"])
    if not HAS_NOISE:
        return SendspinServer(loop, name, name, clock=clock)

    from aiosendspin.noise.keys import Identity
    from aiosendspin.noise.trust_store import FileServerPairingStore, InMemoryServerPairingStore

    path = options["pairingFile"]
    store = await FileServerPairingStore.open(path) if path else InMemoryServerPairingStore()
    return SendspinServer(
        loop,
        Identity.from_private_bytes(hashlib.sha256(name.encode()).digest()),
        name,
        clock=clock,
        pairing_store=store,
        allow_unencrypted=options["lenient"],
        allow_noncompliant_clients=options["lenient"],
    )


async def serve(options: dict[str, Any]) -> None:
    server = await create_server(options)
    host = options["host"]
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    listening = socket.create_server((host, options["port"]), family=family)
    port = listening.getsockname()[1]

    # start_server always brings mDNS with it, so without mDNS the route is served from here.
    app = web.Application()
    app.router.add_get(server.API_PATH, server.on_client_connect)
    runner = web.AppRunner(app, shutdown_timeout=0.2)
    await runner.setup()
    if options["mdns"]:
        listening.close()
        await server.start_server(port, host)
    else:
        await web.SockSite(runner, listening).start()

    operator = Operator(server, options)
    for url in options["dial"]:
        server.connect_to_client(url, retry_initial_connection=True)
    emit("listening", port=port)

    async with asyncio.TaskGroup() as tasks:
        watching = tasks.create_task(operator.watch())
        commands = asyncio.StreamReader()
        protocol = asyncio.StreamReaderProtocol(commands)
        await asyncio.get_running_loop().connect_read_pipe(lambda: protocol, sys.stdin)
        # The input also ends when the test process dies, so no server is left behind.
        while (line := (await commands.readline()).decode()) and line.strip() != "quit":
            await operator.execute(line)
        watching.cancel()

    await operator.on_stop()
    await server.close()
    await runner.cleanup()
    if line:
        emit("done")


if __name__ == "__main__":
    logging.basicConfig(level=logging.WARNING, handlers=[LogForwarder()])
    asyncio.run(serve(json.loads(sys.argv[1])))
