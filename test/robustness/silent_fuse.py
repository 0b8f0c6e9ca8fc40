"""Serves one file through FUSE, sends an fd of it to the socket that is named, and then never answers again.

Run it in a mount namespace of its own, with the socket's path and an empty folder as its arguments.
"""

import os
import select
import signal
import socket
import sys

from fuse_server import answer, mount, receive


def main(address: str, folder: str) -> None:
    device = mount(folder)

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
        answer(device, receive(device), bytes(4096))
    print("silent", flush=True)
    signal.pause()


main(*sys.argv[1:])
