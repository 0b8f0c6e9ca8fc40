"""A FUSE file system in which every name is the same file.

`fuse_server.py FOLDER FILE [lookup|read|exec]` mounts it, with a copy of FILE. With a third argument, the server leaves
the first such request unanswered until it gets SIGCONT. Run it in a mount namespace of its own.
"""

import ctypes
import errno
import os
import signal
import struct
import sys
from pathlib import Path

LOOKUP, FORGET, GETATTR, OPEN, READ, GETXATTR, INIT = 1, 2, 3, 14, 15, 22, 26
INTERRUPT, BATCH_FORGET, STATX = 36, 42, 52
ROOT, FILE = 1, 2
HEADER_SIZE, FOR_EXEC = 40, 0x20


def mount(folder: str) -> int:
    """Returns the fd from which the requests are read."""
    device = os.open("/dev/fuse", os.O_RDWR)
    options = f"fd={device},rootmode=40000,user_id=0,group_id=0"
    if ctypes.CDLL(None, use_errno=True).mount(b"test", folder.encode(), b"fuse", 0, options.encode()):
        raise OSError(ctypes.get_errno(), "cannot mount FUSE")
    return device


def attributes(node: int, size: int) -> bytes:
    """A struct fuse_attr."""
    mode = 0o40755 if node == ROOT else 0o100755
    return struct.pack("6Q10I", node, size, 8, 0, 0, 0, 0, 0, 0, mode, 1, 0, 0, 0, 4096, 0)


def receive(device: int) -> bytes:
    return os.read(device, 1 << 20)


def answer(device: int, request: bytes, content: bytes) -> None:
    """Only STATX gets ENOSYS, which stops the kernel from sending that kind of request again."""
    _, opcode, unique, node = struct.unpack_from("IIQQ", request)
    body = {
        INIT: struct.pack("4I2HI", 7, 22, 0, 0, 0, 0, 4096),
        LOOKUP: struct.pack("4Q2I", FILE, 0, 0, 0, 0, 0) + attributes(FILE, len(content)),
        GETATTR: struct.pack("Q2I", 0, 0, 0) + attributes(node, len(content)),
        OPEN: struct.pack("Q2I", 0, 0, 0),
    }.get(opcode, b"")
    if opcode == READ:
        _, offset, size = struct.unpack_from("QQI", request, HEADER_SIZE)
        body = content[offset : offset + size]
    if opcode not in (FORGET, BATCH_FORGET, INTERRUPT):
        error = {GETXATTR: -errno.ENODATA, STATX: -errno.ENOSYS}.get(opcode, 0)
        os.write(device, struct.pack("IiQ", 16 + len(body), error, unique) + body)


def kind_of(request: bytes) -> str | None:
    (opcode,) = struct.unpack_from("I", request, 4)
    if opcode == OPEN and struct.unpack_from("I", request, HEADER_SIZE)[0] & FOR_EXEC:
        return "exec"
    return {LOOKUP: "lookup", READ: "read"}.get(opcode)


def main(folder: str, file: str, stall_at: str = "") -> None:
    content = Path(file).read_bytes()
    device = mount(folder)
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGCONT])
    print("mounted", flush=True)
    while True:
        request = receive(device)
        if kind_of(request) == stall_at:
            stall_at = ""
            print("stalled", flush=True)
            signal.sigwait([signal.SIGCONT])
        answer(device, request, content)


if __name__ == "__main__":
    main(*sys.argv[1:])
