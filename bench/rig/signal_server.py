"""The tests' reference server, playing loops from files and logging when each stream starts.

It is put in front of that server's own command line, whose last two words are the script and its
options. `play FILE NAME...` then plays 32-bit stereo from FILE.
"""

import asyncio
import json
import logging
import sys
import time
from pathlib import Path

from aiosendspin.server.roles.base import AudioChunk
from aiosendspin.server.roles.player.v1 import PlayerV1Role

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(sys.argv[-2]).parent))
import reference_server

FRAME_BYTES = 8
send_chunk = PlayerV1Role.on_audio_chunk


def read_loop(path: str, _hertz: float, rate: int) -> list[bytes]:
    loop = Path(path).read_bytes()
    size = FRAME_BYTES * rate // reference_server.BLOCKS_PER_SECOND
    return [loop[start : start + size] for start in range(0, len(loop), size)]


def send_and_log(role: PlayerV1Role, chunk: AudioChunk) -> None:
    """The library sends stream/start along with the first chunk."""
    had_started, now_us = role.stream_started, time.monotonic_ns() // 1000
    send_chunk(role, chunk)
    if role.stream_started and not had_started:
        text = f"stream/start {now_us} {chunk.timestamp_us} {chunk.data[:2].hex()}"
        reference_server.emit("log", text=text)


async def play_apart(operator: reference_server.Operator, path: str) -> None:
    """Each player alone in its group, at a different place in the loop."""
    blocks = read_loop(path, 0, operator.options["rate"])
    for index, client in enumerate(operator.ready()):
        operator.blocks = blocks[index * 7 :] + blocks[: index * 7]
        apart.append(asyncio.create_task(operator.feed(client.group.start_stream())))
        # The feed has taken its blocks by then.
        await asyncio.sleep(0.03)


apart: list[asyncio.Task[None]] = []
reference_server.Operator.on_play_apart = play_apart
reference_server.make_loop = read_loop
# With 32 players, the tests' pace of reporting would load the machine.
reference_server.POLL_SECONDS = 0.25
PlayerV1Role.on_audio_chunk = send_and_log
logging.basicConfig(level=logging.WARNING, handlers=[reference_server.LogForwarder()])
asyncio.run(reference_server.serve(json.loads(sys.argv[-1])))
