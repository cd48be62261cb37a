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

from aiosendspin.models.core import StreamStartMessage
from aiosendspin.server import SendspinClient

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(sys.argv[-2]).parent))
import reference_server

FRAME_BYTES = 8
send_role_message = SendspinClient.send_role_message


def read_loop(path: str, _hertz: float, rate: int) -> list[bytes]:
    loop = Path(path).read_bytes()
    size = FRAME_BYTES * rate // reference_server.BLOCKS_PER_SECOND
    return [loop[start : start + size] for start in range(0, len(loop), size)]


def send_and_log(client: SendspinClient, role: str, message: object) -> None:
    if isinstance(message, StreamStartMessage) and message.payload.player:
        codec = message.payload.player.codec.value
        reference_server.emit("log", text=f"stream/start {time.monotonic_ns() // 1000} {codec}")
    send_role_message(client, role, message)


reference_server.make_loop = read_loop
# With 32 players, the tests' pace of reporting would load the machine.
reference_server.POLL_SECONDS = 0.25
SendspinClient.send_role_message = send_and_log
logging.basicConfig(level=logging.WARNING, handlers=[reference_server.LogForwarder()])
asyncio.run(reference_server.serve(json.loads(sys.argv[-1])))
