"""Serve an app on the loopback address, from a thread."""

import asyncio
import errno
import logging
import secrets
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import uvicorn
from starlette.types import ASGIApp

from netrel.problems import InputError, Problem
from netrel.workbench.server.guards import LOOPBACK, Guards

_SECRET_BYTES = 16
_SECONDS_TO_FINISH = 1  # for the requests that are under way when it stops
_SECONDS_KEPT_ALIVE = 120


@contextmanager
def listening(app: ASGIApp, port: int = 0, tile_origin: Callable[[], str | None] = lambda: None) -> Iterator[str]:
    """Yield the address, with its secret, once it answers. Port 0 is any that is free."""
    with _bound(port) as listener:
        port, secret = listener.getsockname()[1], secrets.token_hex(_SECRET_BYTES)
        config = uvicorn.Config(
            Guards(app, port, secret, tile_origin),
            loop="asyncio",
            http="h11",
            ws="none",
            lifespan="off",
            workers=1,
            log_config=None,
            log_level="error",
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_keep_alive=_SECONDS_KEPT_ALIVE,
            timeout_graceful_shutdown=_SECONDS_TO_FINISH,
        )
        logging.getLogger("uvicorn.error").addFilter(_is_a_failure)
        server = uvicorn.Server(config)
        thread = threading.Thread(target=server.run, args=([listener],), name="workbench", daemon=True)
        thread.start()
        try:
            while not server.started:
                thread.join(0.005)
                if not thread.is_alive():
                    raise RuntimeError("The server did not start.")
            yield f"http://{LOOPBACK}:{port}/{secret}/"
        finally:
            server.should_exit = True
            thread.join(2 * _SECONDS_TO_FINISH)


@contextmanager
def until_stopped() -> Iterator[Callable[[], None]]:
    """Yield a function that waits. Ctrl-C or SIGTERM ends the block quietly. For the main thread."""
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with suppress(KeyboardInterrupt):
            yield _wait
    finally:
        signal.signal(signal.SIGTERM, before)


def _wait() -> None:
    while True:
        time.sleep(0.2)  # a signal that reaches another thread does not end the sleep


@contextmanager
def _bound(port: int) -> Iterator[socket.socket]:
    # asyncio turns Nagle's delay off only for a socket that names its protocol.
    with socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP) as listener:
        if sys.platform == "win32":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
        else:  # where this shares nothing, and only lets a restart have the same port at once
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        try:
            listener.bind((LOOPBACK, port))
            listener.listen()
        except OSError as error:
            why = "is in use" if error.errno == errno.EADDRINUSE else f"cannot be used ({error.strerror})"
            remedy = "Choose another, or leave out --port to get a free one."
            raise InputError([Problem(f"Port {port} {why}.", remedy, "--port")]) from None
        yield listener


def _is_a_failure(record: logging.LogRecord) -> bool:
    """A request that is cut short by stopping is none."""
    is_cancelled = (record.exc_info or [None])[0] is asyncio.CancelledError
    return not is_cancelled and "graceful shutdown" not in str(record.msg)
