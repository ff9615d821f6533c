"""Ask a server that a test has started."""

import http.client
from contextlib import closing
from typing import NamedTuple
from urllib.parse import urlsplit


class Answer(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    text: str


def ask(address, route="", method="GET", body=None, *, path=None, **headers):
    """`route` comes after the secret, and `path` takes the place of both. Write Sec_Fetch_Site for Sec-Fetch-Site."""
    parts = urlsplit(address)
    with closing(http.client.HTTPConnection(parts.hostname, parts.port, timeout=20)) as connection:
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request(method, path or parts.path + route, body, named)
        response = connection.getresponse()
        return Answer(response.status, response.headers, response.read().decode())
