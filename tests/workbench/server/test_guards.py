import json
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from starlette.requests import Request
from starlette.responses import JSONResponse

from netrel.workbench.server.serving import listening
from tests.workbench.server.client import ask

JSON = {"Content_Type": "application/json"}
LINK = {"Sec_Fetch_Site": "cross-site", "Sec_Fetch_Mode": "navigate", "Sec_Fetch_Dest": "document"}
LIMIT = 262_144


@pytest.fixture(scope="module")
def running():
    state = SimpleNamespace(reached=[], tiles=None)

    async def app(scope, receive, send):
        state.reached.append(scope["path"])
        if scope["path"] == "/broken":
            raise ValueError("confidential")
        own = {"Content-Security-Policy": "sandbox", "Cache-Control": "max-age=60"} if scope["path"] == "/own" else {}
        seen = [scope["path"], scope["query_string"].decode(), len(await Request(scope, receive).body())]
        await JSONResponse([*seen, scope["client"][0]], headers=own)(scope, receive, send)

    with listening(app, 0, lambda: state.tiles) as state.address:
        state.port, state.secret = urlsplit(state.address).port, urlsplit(state.address).path.strip("/")
        yield state


@pytest.fixture
def server(running):
    running.reached, running.tiles = [], None
    return running


def assert_refused(server, answer, status):
    assert (answer.status, server.reached) == (status, [])
    assert answer.headers["content-type"].startswith("text/plain")
    assert answer.text.endswith(".")
    assert server.secret not in answer.text + str(answer.headers)


def policy(answer):
    (text,) = answer.headers.get_all("content-security-policy")
    return dict(rule.split(" ", 1) for rule in text.split("; "))


def test_the_app_sees_its_paths_without_the_secret_and_no_proxy(server):
    assert json.loads(ask(server.address).text) == ["/", "", 0, "127.0.0.1"]
    answer = ask(server.address, "node/A%201?x=1", "POST", b"{}", X_Forwarded_For="192.0.2.1", **JSON)
    assert json.loads(answer.text) == ["/node/A 1", "x=1", 2, "127.0.0.1"]
    assert ask(server.address, method="HEAD")[::2] == (200, "")


@pytest.mark.parametrize("path", ["/", "/state", "/{short}/", "/{whole}0/", "//{whole}/", "/x/../{whole}/", "/%C3%A9/"])
def test_the_whole_secret_must_come_first(server, path):
    answer = ask(server.address, path=path.format(whole=server.secret, short=server.secret[:-1]))
    assert_refused(server, answer, 403)


def test_the_address_without_its_last_slash_redirects(server):
    answer = ask(server.address.rstrip("/"))
    assert (answer.status, answer.headers["location"]) == (307, f"/{server.secret}/")


@pytest.mark.parametrize("host", ["other.test:{}", "127.0.0.1", "127.0.0.1:1", "localhost.other.test:{}", ""])
def test_another_host_is_refused(server, host):
    assert_refused(server, ask(server.address, Host=host.format(server.port)), 403)


@pytest.mark.parametrize("name", ["127.0.0.1", "localhost"])
def test_the_page_may_ask_under_both_names(server, name):
    host = f"{name}:{server.port}"
    own = {"Host": host, "Origin": f"http://{host}", "Sec_Fetch_Site": "same-origin"}
    assert ask(server.address, "edit", "POST", b"{}", Content_Type="Application/JSON; charset=utf-8", **own)[0] == 200


@pytest.mark.parametrize("origin", ["null", "http://other.test", "http://127.0.0.1:1", "https://127.0.0.1:{}", ""])
def test_another_origin_is_refused(server, origin):
    assert_refused(server, ask(server.address, Origin=origin.format(server.port)), 403)


@pytest.mark.parametrize(
    ("route", "method", "other"),
    [
        ("", "GET", {"Sec_Fetch_Mode": "no-cors", "Sec_Fetch_Dest": "script"}),
        ("", "GET", {"Sec_Fetch_Site": "same-site", "Sec_Fetch_Mode": "cors", "Sec_Fetch_Dest": "empty"}),
        ("", "GET", {"Sec_Fetch_Dest": "iframe"}),
        ("", "POST", JSON),
        ("state", "GET", {}),
    ],
)
def test_another_site_may_only_link_to_the_page(server, route, method, other):
    assert_refused(server, ask(server.address, route, method, **LINK | other), 403)
    assert ask(server.address, **LINK).status == 200


@pytest.mark.parametrize("kind", [None, "text/plain", "text/plain; application/json", "multipart/form-data"])
def test_a_post_must_be_json(server, kind):
    assert_refused(server, ask(server.address, "edit", "POST", b"{}", **{"Content_Type": kind} if kind else {}), 415)


@pytest.mark.parametrize("method", ["PUT", "DELETE", "OPTIONS", "TRACE"])
def test_other_methods_are_refused(server, method):
    assert_refused(server, ask(server.address, method=method), 405)


@pytest.mark.parametrize("sent", [lambda size: b" " * size, lambda size: iter([b" " * 1000, b" " * (size - 1000)])])
def test_a_body_has_a_limit_also_in_chunks(server, sent):
    for size in (LIMIT + 1, 20 * LIMIT):
        assert_refused(server, ask(server.address, "edit", "POST", sent(size), **JSON), 413)
    assert json.loads(ask(server.address, "edit", "POST", sent(LIMIT), **JSON).text)[2] == LIMIT


def test_a_websocket_is_not_granted(server):
    upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec_WebSocket_Key": "a" * 22 + "=="}
    assert ask(server.address, Sec_WebSocket_Version="13", **upgrade).status == 200


def test_every_answer_is_guarded(server):
    answers = [ask(server.address), ask(server.address, path="/"), ask(server.address[:-1])]
    answers.append(broken := ask(server.address, "broken"))
    assert broken.status == 500
    assert "confidential" not in broken.text
    for answer in answers:
        named = [answer.headers[name] for name in ("cache-control", "x-content-type-options", "referrer-policy")]
        assert named == ["no-store", "nosniff", "strict-origin"]
        assert "server" not in answer.headers
        assert policy(answer) == {
            **dict.fromkeys(("default-src", "base-uri", "form-action", "frame-ancestors"), "'none'"),
            **dict.fromkeys(("script-src", "style-src", "connect-src"), "'self'"),
            "img-src": "'self' data:",
        }


def test_a_policy_of_the_app_stays_but_cannot_allow_frames_or_caching(server):
    headers = ask(server.address, "own").headers
    assert headers.get_all("content-security-policy") == ["sandbox", "frame-ancestors 'none'"]
    assert headers.get_all("cache-control") == ["no-store"]


def test_tiles_are_allowed_only_while_they_are_on(server):
    server.tiles = "https://tiles.test"
    assert policy(ask(server.address))["img-src"] == "'self' data: https://tiles.test"
    assert "tiles.test" not in str(ask(server.address, path="/").headers)
    server.tiles = None
    assert policy(ask(server.address))["img-src"] == "'self' data:"
