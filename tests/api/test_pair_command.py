"""What `stackdaq pair` prints. Nothing here listens or connects."""

import json

import pytest

from api.access import CODE_FOLDER
from daemon.rack import build_rack
from methods.schema import InputError
from stackdaq import pairing
from tests.api.test_access import DEVICE


@pytest.fixture
def printed(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(pairing, "own_addresses", lambda: ["192.0.2.10", "198.51.100.7"])

    def pair(role, **server):
        (tmp_path / "data" / CODE_FOLDER).mkdir(parents=True)
        pairing.pair(build_rack({"server": server, "device": DEVICE}, tmp_path), role)
        return capsys.readouterr().out

    return pair


def test_on_the_trailers_network_it_gives_a_code_and_each_address(printed, tmp_path):
    text = printed("observer", listen="0.0.0.0:8470")
    (terms,) = (tmp_path / "data" / CODE_FOLDER).iterdir()
    assert "▀" in text and "http://192.0.2.10:8470/#pair=" in text and "http://198.51.100.7:8470/#pair=" in text
    assert "0.0.0.0" not in text and json.loads(terms.read_text())["role"] == "observer"


def test_on_loopback_it_gives_the_cure(printed):
    text = printed("operator")
    assert "http://127.0.0.1:8470/#pair=" in text and 'listen = "0.0.0.0:8470"' in text


def test_with_tls_and_a_name_the_link_uses_both(printed):
    text = printed("operator", listen="0.0.0.0:8470", hosts=["rig.example"], tls={"certificate": "c", "key": "k"})
    assert "https://rig.example:8470/#pair=" in text


def test_before_the_daemon_has_run_it_says_so(tmp_path):
    with pytest.raises(InputError, match="stackdaq run"):
        pairing.pair(build_rack({"device": DEVICE}, tmp_path), "operator")
