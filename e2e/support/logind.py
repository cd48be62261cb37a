"""Stands in for logind's Inhibit on DBUS_SYSTEM_BUS_ADDRESS. It answers with a file descriptor,
which Node cannot send. Prints "ready", then "held WHAT WHO MODE" and "released" for each lock.
Its argument is the version of systemd to act as."""

import ctypes as c
import os
import sys
import threading

sd = c.CDLL("libsystemd.so.0")


def await_release(reader: int) -> None:
    os.read(reader, 1)
    print("released", flush=True)


@c.CFUNCTYPE(c.c_int, c.c_void_p, c.c_void_p, c.c_void_p)
def on_call(address: int, _data: int, _error: int) -> int:
    call = c.c_void_p(address)
    if sd.sd_bus_message_is_method_call(call, b"org.freedesktop.login1.Manager", b"Inhibit") <= 0:
        return 0
    words = what, who, _why, mode = [c.c_char_p() for _ in range(4)]
    sd.sd_bus_message_read(call, b"ssss", *map(c.byref, words))
    if mode.value == b"block-weak" and int(sys.argv[1]) < 257:
        name = b"org.freedesktop.DBus.Error.InvalidArgs"
        sd.sd_bus_reply_method_errorf(call, name, b"Invalid mode specification block-weak")
        return 1
    reader, writer = os.pipe()
    sd.sd_bus_reply_method_return(call, b"h", writer)
    os.close(writer)
    print("held", *(word.value.decode() for word in (what, who, mode)), flush=True)
    threading.Thread(target=await_release, args=[reader], daemon=True).start()
    return 1


assert os.environ["DBUS_SYSTEM_BUS_ADDRESS"]
bus = c.c_void_p()
assert sd.sd_bus_open_system(c.byref(bus)) >= 0
assert sd.sd_bus_add_object(bus, None, b"/org/freedesktop/login1", on_call, None) >= 0
assert sd.sd_bus_request_name(bus, b"org.freedesktop.login1", c.c_uint64(0)) >= 0
print("ready", flush=True)
while (work := sd.sd_bus_process(bus, None)) >= 0:
    if work == 0:
        sd.sd_bus_wait(bus, c.c_uint64(2**64 - 1))
