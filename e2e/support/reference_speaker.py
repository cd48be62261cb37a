"""aiosendspin's client as a speaker with a printed pairing code, and no sound.

It dials the URL of the first argument, and has the code of the second. A line on standard input
is a press of its pairing button. It prints "chunk" for the first audio that it gets.
"""

import asyncio
import sys

from aiosendspin.client import PairingSupport, SendspinClient
from aiosendspin.models.player import ClientHelloPlayerSupport, SupportedAudioFormat
from aiosendspin.models.types import AudioCodec, Roles
from aiosendspin.noise.keys import Identity
from aiosendspin.noise.trust_store import ClientPairingConfig, InMemoryClientPairingStore


async def main(url: str, code: str) -> None:
    store = InMemoryClientPairingStore()
    await store.set_static_pairing_code(code)
    await store.store_pairing_config(ClientPairingConfig(static_pairing_code_enabled=True))
    flac = SupportedAudioFormat(AudioCodec.FLAC, channels=2, sample_rate=44100, bit_depth=16)
    client = SendspinClient(
        Identity.generate(),
        "Printed",
        [Roles.PLAYER],
        pairing_store=store,
        player_support=ClientHelloPlayerSupport(supported_formats=[flac], buffer_capacity=10**6),
        pairing_support=PairingSupport(pair_pending_message="Press the button"),
    )

    def hear(*_: object) -> None:
        print("chunk", flush=True)
        stop_hearing()

    stop_hearing = client.add_audio_chunk_listener(hear)
    await client.connect(url)
    while await asyncio.to_thread(sys.stdin.readline):
        client.open_pairing_window()
    await client.disconnect()


if __name__ == "__main__":
    asyncio.run(main(*sys.argv[1:]))
