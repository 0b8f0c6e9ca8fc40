"""A launched program that starts a helper for each line on the socket at fd 3. The line names the kind of helper.

A helper connects to the display and sends the connection back, with a pipe. It lives until that pipe is closed.
"""
import ctypes
import os
import signal
import socket

PR_SET_NO_NEW_PRIVS = 38

control = socket.socket(fileno=3)
path = os.path.join(os.environ.get("XDG_RUNTIME_DIR", ""), os.environ["WAYLAND_DISPLAY"])


def lose_parent():
    parent = os.getpid()
    if os.fork():
        os._exit(0)
    while os.getppid() == parent:
        os.sched_yield()


def be_helper(kind):
    if kind in ("detached", "escaped"):
        os.setsid()
    if kind in ("orphan", "escaped"):
        lose_parent()
    if kind == "confined":
        ctypes.CDLL(None).prctl(PR_SET_NO_NEW_PRIVS, *map(ctypes.c_ulong, (1, 0, 0, 0)))
    connection = socket.socket(socket.AF_UNIX)
    connection.connect(path)
    waiting, release = os.pipe()
    socket.send_fds(control, [path.encode()], [connection.fileno(), release])
    os.close(release)
    control.close()
    if kind != "hasty":
        os.read(waiting, 1)


signal.signal(signal.SIGCHLD, signal.SIG_IGN)
for line in open(3, closefd=False):
    if os.fork() == 0:
        try:
            be_helper(line.strip())
        finally:
            os._exit(0)
