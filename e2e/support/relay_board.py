"""A serial relay board on a pseudo-terminal. Prints its path, then its speed and bytes for each read."""

import os
import termios

board, port = os.openpty()
print(os.ttyname(port), flush=True)
while data := os.read(board, 256):
    print(9600 if termios.tcgetattr(port)[4] == termios.B9600 else 0, data.hex(), flush=True)
