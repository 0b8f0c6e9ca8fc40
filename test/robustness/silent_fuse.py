"""Serves one file through FUSE, sends an fd of it to the socket that is named, and then never answers again.

Run it in a mount namespace of its own, with the socket's path and an empty folder as its arguments.
"""

import ctypes
import os
import select
import signal
import socket
import struct
import sys

LOOKUP, FORGET, GETATTR, OPEN, INIT = 1, 2, 3, 14, 26
ROOT, FILE = 1, 2


def attributes(node: int) -> bytes:
    """A struct fuse_attr."""
    mode = 0o40755 if node == ROOT else 0o100666
    return struct.pack("6Q10I", node, 4096, 8, 0, 0, 0, 0, 0, 0, mode, 1, 0, 0, 0, 4096, 0)


def answer(device: int) -> None:
    """Every request succeeds. An answer of ENOSYS would stop the kernel from sending that kind again."""
    _, opcode, unique, node = struct.unpack_from("IIQQ", os.read(device, 1 << 20))
    bodies = {
        INIT: struct.pack("4I2HI", 7, 22, 0, 0, 0, 0, 4096),
        LOOKUP: struct.pack("4Q2I", FILE, 0, 0, 0, 0, 0) + attributes(FILE),
        GETATTR: struct.pack("Q2I", 0, 0, 0) + attributes(node),
        OPEN: struct.pack("Q2I", 0, 0, 0),
    }
    body = bodies.get(opcode, b"")
    if opcode != FORGET:
        os.write(device, struct.pack("IiQ", 16 + len(body), 0, unique) + body)


def main(address: str, folder: str) -> None:
    device = os.open("/dev/fuse", os.O_RDWR)
    options = f"fd={device},rootmode=40000,user_id=0,group_id=0"
    if ctypes.CDLL(None, use_errno=True).mount(b"silent", folder.encode(), b"fuse", 0, options.encode()):
        raise OSError(ctypes.get_errno(), "cannot mount FUSE")

    # Another process opens the file, because this one could not exit while it held both the file and its server's fd.
    opener = os.fork()
    if opener == 0:
        os.close(device)
        with socket.socket(socket.AF_UNIX) as receiver:
            receiver.connect(address)
            socket.send_fds(receiver, [b"!"], [os.open(f"{folder}/file", os.O_RDWR)])
        os._exit(0)

    ended = os.pidfd_open(opener)
    while ended not in select.select([device, ended], [], [])[0]:
        answer(device)
    print("silent", flush=True)
    signal.pause()


main(*sys.argv[1:])
