import pytest

from daemon.rack import build_rack
from methods.schema import InputError

LEAST = {"broker": "mqtts://127.0.0.1", "trailer": "t1"}


def settings(folder, **more):
    return build_rack({"mqtt": LEAST | more}, folder).settings.mqtt


def test_the_scheme_gives_the_usual_port(tmp_path):
    secure, plain = settings(tmp_path), settings(tmp_path, broker="mqtt://[::1]", prefix="acme/field")
    assert (secure.port, secure.topic, secure.credentials(tmp_path).tls.check_hostname) == (8883, "stackdaq/t1", True)
    assert (plain.host, plain.port, plain.topic, plain.credentials(tmp_path).tls) == (
        "::1",
        1883,
        "acme/field/t1",
        None,
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_password_file_saved_by_notepad_is_read(tmp_path, encoding):
    (tmp_path / "secret").write_bytes("grün 7 \r\n\r\n".encode(encoding))
    assert settings(tmp_path, username="t1", password_file="secret").credentials(tmp_path).password == "grün 7"


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"broker": "127.0.0.1:1883"}, "mqtt.broker: this is not a broker's address"),
        ({"broker": "mqtt://127.0.0.1:99999"}, "mqtt.broker: this is not a broker's address"),
        ({"broker": "mqtt://a..b"}, "mqtt.broker: this is not a broker's address"),
        ({"broker": "mqtt://t1:271828@127.0.0.1"}, "give the address alone"),
        ({"trailer": "Trailer #2"}, "mqtt.trailer: it goes into topics"),
        ({"prefix": "acme/+"}, "mqtt.prefix: use only"),
        ({"username": "t1", "password": 271828}, "mqtt.password: should be text"),
        ({"password": "271828"}, "needs a `username`"),
        ({"username": "t1", "pasword": "271828"}, "Did you mean 'password'?"),
        ({"username": "t1", "password": "271828", "password_file": "two"}, "Keep one"),
        ({"username": "t1", "password_file": "absent"}, "cannot be read"),
        ({"username": "t1", "password_file": "two"}, "on one line"),
        ({"broker": "mqtt://127.0.0.1", "ca_file": "two"}, "mqtts://"),
        ({"ca_file": "two"}, "mqtt.ca_file"),
        ({"certificate": "absent"}, "mqtt.certificate"),
        ({"key": "two"}, "needs its `certificate`"),
        ({"history_days": -1}, "mqtt.history_days"),
    ],
)
def test_a_mistake_names_its_key_and_never_the_password(tmp_path, more, words):
    (tmp_path / "two").write_text("t1\n271828\n")
    with pytest.raises(InputError) as raised:
        settings(tmp_path, **more).credentials(tmp_path)
    assert words in str(raised.value)
    assert "271828" not in str(raised.value)


def test_a_rack_loads_for_someone_who_cannot_read_its_secrets(tmp_path):
    assert settings(tmp_path, username="t1", password_file="absent", ca_file="absent").username == "t1"
    assert "271828" not in repr(settings(tmp_path, username="t1", password="271828"))
