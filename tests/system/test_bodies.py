"""Requests that break off or overrun, sent to the real server."""

import json
import socket
from urllib.parse import urlsplit

import pytest

from tests.support import case, token_of

TABLE = b"Name,Rm,Re\nCut A,1080,905.5\nCut B,600,400\n"


def status_of(server, line, headers, body, user="admin"):
    """Sends exactly these bytes, and then no more."""
    address = urlsplit(server.address)
    fields = {"Host": "test", "Authorization": f"Bearer {token_of(user)}"} | headers
    head = "".join(f"{name}: {value}\r\n" for name, value in fields.items())
    with socket.create_connection((address.hostname, address.port), timeout=60) as connection:
        connection.sendall(f"{line} HTTP/1.1\r\n{head}\r\n".encode() + body)
        connection.shutdown(socket.SHUT_WR)
        return int(connection.recv(4096).split()[1])


def chunk(content):
    return b"%x\r\n%s\r\n" % (len(content), content)


FORM = b'--b\r\nContent-Disposition: form-data; name="file"\r\n\r\n' + TABLE + b"\r\n--b--\r\n"
CHUNKED = {"Transfer-Encoding": "chunked"}
MULTIPART = {"Content-Type": "multipart/form-data; boundary=b"}


@pytest.mark.parametrize(
    ("headers", "body"),
    [
        ({"Content-Length": len(TABLE)}, TABLE[:24]),
        (MULTIPART | {"Content-Length": len(FORM)}, FORM[:-27]),
        (MULTIPART | {"Content-Length": len(FORM) + 1}, FORM),
        (CHUNKED, chunk(TABLE)[:28]),
        (CHUNKED, chunk(TABLE[:24])),
        (CHUNKED, chunk(TABLE[:24]) + b"zz\r\n"),
    ],
)
def test_an_import_that_is_cut_short_stores_nothing(server, headers, body):
    assert status_of(server, "POST /api/v1/materials/import", headers, body) == 400
    assert server.api("GET", "/materials/Cut A").status_code == 404


def test_a_whole_chunked_body_is_read(server):
    body = chunk(TABLE[:24]) + chunk(TABLE[24:]) + chunk(b"")
    assert status_of(server, "POST /api/v1/materials/import?dry_run=true", CHUNKED, body) == 200


def test_nothing_is_approved_or_revoked_by_a_request_whose_body_never_came(server):
    saved = {"title": "Shaft", "kind": "safety-factor", "input": case()}
    version = f"/analyses/{server.api('POST', '/analyses', saved, user='engineer').json()['id']}/versions/1"
    server.api("POST", f"{version}/submit", user="engineer")
    promised = {"Content-Type": "application/json", "Content-Length": 40}
    assert status_of(server, f"POST /api/v1{version}/approve", promised, b"", "qa") == 400
    assert server.api("GET", version).json()["status"] == "submitted"
    (token,) = server.api("GET", "/users/reader/tokens").json()["items"]
    assert status_of(server, f"DELETE /api/v1/users/reader/tokens/{token['id']}", promised, b"") == 400
    assert server.api("GET", "/me", user="reader").status_code == 200


@pytest.mark.parametrize(("size", "status"), [(2**20, 200), (2**20 + 1, 413)])
def test_a_chunked_body_past_its_limit_is_not_cut_off(server, size, status):
    body = chunk(json.dumps(case()).encode().ljust(size)) + chunk(b"")
    headers = CHUNKED | {"Content-Type": "application/json"}
    assert status_of(server, "POST /api/v1/calculations/safety-factor", headers, body) == status
