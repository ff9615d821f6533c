import asyncio
import http.client
import re
import socket
import threading
from contextlib import closing
from urllib.parse import urlsplit

import psutil
import pytest
from starlette.responses import PlainTextResponse
from uvicorn.protocols.http.h11_impl import H11Protocol

from netrel import InputError
from netrel.workbench.server.serving import listening
from tests.workbench.server.client import ask

HELLO = PlainTextResponse("hello")


def own_listeners(port):
    process = psutil.Process()
    connections = (getattr(process, "net_connections", None) or process.connections)()
    return [one.laddr.ip for one in connections if one.status == "LISTEN" and one.laddr.port == port]


def test_it_listens_on_loopback_until_the_block_ends_and_can_start_again_with_a_new_secret(capfd):
    with listening(HELLO) as first:
        port = int(re.fullmatch(r"http://127\.0\.0\.1:(\d+)/[0-9a-f]{32}/", first)[1])
        assert ask(first, Connection="close").text == "hello"
        assert own_listeners(port) == ["127.0.0.1"]
    assert own_listeners(port) == []
    with listening(HELLO, port) as second:
        assert (ask(first).status, ask(second).status) == (403, 200)
    assert capfd.readouterr() == ("", "")


def test_a_port_is_not_shared():
    with listening(HELLO) as address, pytest.raises(InputError, match=r"--port: Port \d+ is in use"):
        listening(HELLO, urlsplit(address).port).__enter__()


def test_small_answers_are_not_held_back(monkeypatch):
    accepted, made = [], H11Protocol.connection_made

    def note(protocol, transport):
        accepted.append(transport.get_extra_info("socket").getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY))
        made(protocol, transport)

    monkeypatch.setattr(H11Protocol, "connection_made", note)
    with listening(HELLO) as address:
        ask(address)
    assert list(map(bool, accepted)) == [True]


def test_it_stops_quietly_in_the_middle_of_a_request(caplog):
    arrived = threading.Event()

    async def endless(scope, receive, send):
        arrived.set()
        await asyncio.Event().wait()

    with listening(endless) as address:
        connection = http.client.HTTPConnection("127.0.0.1", urlsplit(address).port, timeout=20)
        connection.request("GET", urlsplit(address).path)
        assert arrived.wait(20)
    with closing(connection):
        assert connection.getresponse().status == 500
    assert not caplog.records
