import pytest

from daemon.rack import read_rack
from methods.schema import InputError

RACK = """# stack at 300 °F
[device.analog]
model = "modbus"
link = "tcp://127.0.0.1:5020"
address = 1
channel.CO = { table = "input", register = 0, type = "float32", unit = "ppm" }
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_file_saved_by_notepad_loads(tmp_path, encoding):
    (tmp_path / "rack.toml").write_bytes(RACK.replace("\n", "\r\n").encode(encoding))
    rack = read_rack(tmp_path / "rack.toml")
    assert ([channel.name for channel in rack.channels], rack.data) == (["CO"], tmp_path / "data")


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("[server]\nlistn = 'x'", "server.listn: there is no such key. Did you mean 'listen'?"),
        ("[server]\nlisten = '8470'", "server.listen: '8470' is not an address and a port"),
        ("[server]\nprofiles = 'mine'", "server.profiles: there is no folder"),
        ("[server]\ndata = ' '", "server.data: this names no folder"),
        ("[manifold]\ndevice = 'analgo'\nsystem_valve = 7", "Did you mean 'analog'?"),
        ("[alarms.limit.C0]\nhigh = 5", "alarms.limit.C0: there is no channel"),
        (RACK.replace("analog", "other"), "has a channel of this name too"),
        ("name = “curly”", "line 7"),
        ("#" * 2**20, "over the limit of 1 MiB"),
    ],
    ids=range(9),
)
def test_a_mistake_names_the_file_and_the_key(tmp_path, more, words):
    (tmp_path / "rack.toml").write_text(RACK + more)
    with pytest.raises(InputError) as raised:
        read_rack(tmp_path / "rack.toml")
    assert str(raised.value).startswith(str(tmp_path / "rack.toml"))
    assert words in str(raised.value)


@pytest.mark.parametrize(("name", "encoding"), [("Котёл", "cp1251"), ("锅炉", "gbk"), ("보일러", "cp949")])
def test_a_name_in_another_code_page_is_refused_and_not_garbled(tmp_path, name, encoding):
    rack = tmp_path / "rack.toml"
    rack.write_bytes(RACK.replace("channel.CO", f'channel."{name}"').encode(encoding))
    with pytest.raises(InputError, match=r"line 6.*Save the file as UTF-8"):
        read_rack(rack)
    rack.write_bytes(f"# {name}\n{RACK}".encode(encoding))
    assert [channel.name for channel in read_rack(rack).channels] == ["CO"]
