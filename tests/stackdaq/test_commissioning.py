"""`stackdaq probe` and `stackdaq init`, through the command line and on real ports."""

import asyncio
import json
import re
import time
import tomllib
from urllib.parse import urlsplit

import pytest
import tomli_w
from typer.testing import CliRunner

from calibration.plan_check import read_plan
from daemon.files import read_toml
from daemon.gas.rack_fit import misfits
from daemon.rack import build_rack, read_rack
from methods.schema import InputError
from simulators.instruments.clink import Thermo
from simulators.instruments.modbus.device import ModbusDevice
from simulators.instruments.modbus.registers import Register
from simulators.instruments.modbus.waveshare import WaveshareRelay
from simulators.rig import serve
from simulators.trailer import UNITS, Trailer
from simulators.wire.faults import Fault
from simulators.wire.ports import SerialPort, TcpPort
from stackdaq.cli import app
from tests.drivers.bench import PATIENT_S, register
from tests.running import program

NOX = {"model": "thermo-42i", "channel": {"NOx": "nox"}}


async def stackdaq(*arguments):
    """In a thread, so that the simulators go on answering."""
    return await asyncio.to_thread(CliRunner().invoke, app, list(map(str, arguments)), catch_exceptions=False)


def rack_file(folder, tables=None, **devices):
    devices = {name: {"timeout_s": PATIENT_S} | table for name, table in devices.items()}
    (folder / "rack.toml").write_text(tomli_w.dumps({"device": devices} | (tables or {})))
    return folder / "rack.toml"


async def test_probe_reads_the_whole_simulated_trailer(tmp_path):
    now = time.time()
    trailer = Trailer(lambda: now)

    async def stream():
        while True:
            rig.tick()
            await asyncio.sleep(0.05)

    async with serve(trailer, tmp_path) as rig:
        rack = rack_file(tmp_path, {"manifold": rig.rack["manifold"]}, **rig.rack["device"])
        ticker = asyncio.create_task(stream())
        result = await stackdaq("probe", rack, "--json")
        ticker.cancel()
    channels = json.loads(result.stdout)["channels"]
    assert result.exit_code == 0
    assert {"NOx", "CO", "O2", "stack_temp", "sample_flow", "dh"} <= channels.keys()
    for name, reading in channels.items():
        truth = pytest.approx(trailer.read(name), rel=1e-3)
        assert reading == {"value": truth, "unit": UNITS[name], "flags": [], "time": reading["time"]}


async def test_mbpoll_reads_the_simulated_meter_box(tmp_path):
    trailer = Trailer(time.time)
    async with serve(trailer, tmp_path) as rig:
        table = rig.rack["device"]["meter_box"]
        options = f"-1 -0 -B -o 10 -t 3:float -r {table['channel']['dh']['register']} -p {urlsplit(table['link']).port}"
        mbpoll = await asyncio.create_subprocess_exec(
            program("mbpoll"), *options.split(), "127.0.0.1", stdout=asyncio.subprocess.PIPE
        )
        printed, _ = await mbpoll.communicate()
    assert float(printed.split()[-1]) == pytest.approx(trailer.read("dh"))


async def test_probe_explains_each_failure_and_exits_with_1(tmp_path):
    analyzer, zeroing = Thermo("42i", {"nox": 21.5}, address=7), Thermo("48i", {"co": 0.1})
    zeroing.gas_mode = "zero"
    box = ModbusDevice([Register("holding", 0, "dh")], {"dh": 1.5})
    async with SerialPort(tmp_path / "bus", analyzer) as bus, TcpPort(box) as box_port, TcpPort(zeroing) as co_port:
        channels = {"dh": register(0, table="holding"), "dp": register(40001, table="holding")}
        rack = rack_file(
            tmp_path,
            nox=NOX | {"link": bus.link, "timeout_s": 0.05},
            co={"model": "thermo-48i", "link": co_port.link, "channel": {"CO": "co"}},
            box={"model": "modbus", "link": box_port.link, "channel": channels},
            gone=NOX | {"link": f"serial://{tmp_path}/unplugged", "channel": {"NO": "no"}},
        )
        plain, as_json = await stackdaq("probe", rack), await stackdaq("probe", rack, "--json")
        one = await stackdaq("probe", rack, "--json", "--device", "co")
    assert (plain.exit_code, as_json.exit_code) == (1, 1)
    for words in "`address`", "9600 baud", "zero mode", "40001 or 30001 is register 0", "/dev/serial/by-id":
        assert words in plain.stdout and words in as_json.stdout
    assert {name: (each["value"], each["flags"]) for name, each in json.loads(as_json.stdout)["channels"].items()} == {
        "NOx": (None, ["no-reply"]),
        "CO": (None, ["analyzer-calibrating"]),
        "dh": (1.5, []),
        "dp": (None, ["fault"]),
        "NO": (None, ["no-reply"]),
    }
    assert list(json.loads(one.stdout)["channels"]) == ["CO"]


async def test_probe_shows_a_float_in_all_four_byte_orders(tmp_path):
    async with TcpPort(ModbusDevice([Register("input", 0, "CO", order="CDAB")], {"CO": 123.456})) as port:
        rack = rack_file(tmp_path, co={"model": "modbus", "link": port.link, "channel": {"CO": register(0)}})
        result = await stackdaq("probe", rack)
    lines = result.stdout.splitlines()
    at = next(number for number, line in enumerate(lines) if "DCBA" in line)
    shown = dict(zip(lines[at].split(), lines[at + 2].split(), strict=True))
    assert (list(shown)[1:], shown["CDAB"]) == (["ABCD", "CDAB", "BADC", "DCBA"], "123.456")


async def test_probe_reads_the_valves_and_switches_none(tmp_path):
    board, manifold = WaveshareRelay(), {"manifold": {"device": "panel", "system_valve": 7}}
    board.relays.switch(2, True)
    async with SerialPort(tmp_path / "port", board) as port:
        rack = rack_file(tmp_path, manifold, panel={"model": "modbus", "link": port.link})
        result = await stackdaq("probe", rack)
        assert (result.exit_code, board.relays.closed) == (0, [2])
        assert "open valves: 2" in result.stdout
        assert {request[1] for request in port.bus.requests} == {1}
    assert (await stackdaq("probe", rack)).exit_code == 1


async def test_a_users_own_profile_is_listed_read_and_kept_in_a_trace(tmp_path):
    (tmp_path / "profiles").mkdir()
    profile = 'order = "CDAB"\n[reading.oven]\ntable = "input"\nregister = 6\ndevice_unit = "°C"\nunit = "°F"\n'
    (tmp_path / "profiles/hot-box.toml").write_text(profile, "cp1252")
    async with TcpPort(ModbusDevice([Register("input", 6, "t", order="CDAB")], {"t": 120})) as port:
        table = {"model": "hot-box", "link": port.link, "channel": {"filter": "oven"}}
        rack = rack_file(tmp_path, {"server": {"profiles": "profiles"}}, box=table)
        probed = await stackdaq("probe", rack, "--json")
        await stackdaq("probe", rack, "--trace", tmp_path / "trace.toml")
    assert json.loads(probed.stdout)["channels"]["filter"]["value"] == pytest.approx(248)
    listed = json.loads((await stackdaq("probe", rack, "--models", "--json")).stdout)["models"]
    assert (listed["hot-box"]["readings"], listed["cai-600-ndir"]["readings"]) == (["oven"], ["K1", "K2", "K3"])
    (tmp_path / "profiles/hot-box.toml").write_text(profile.replace("register", "regster"), "utf-8")
    with pytest.raises(InputError, match=r"profile\.hot-box\.reading\.oven\.regster: .*'register'"):
        await stackdaq("probe", rack)
    assert (await stackdaq("probe", "--replay", tmp_path / "trace.toml")).exit_code == 0


async def test_a_trace_replays_with_no_instrument_and_a_changed_value_shows(tmp_path):
    analyzer, path = Thermo("42i", {"nox": 21.5}), tmp_path / "nox.toml"
    analyzer.inject(Fault.NAN, 1)
    async with SerialPort(tmp_path / "port", analyzer) as port:
        rack = rack_file(tmp_path, nox=NOX | {"link": port.link})
        assert (await stackdaq("probe", rack, "--trace", path, "--polls", 2)).exit_code == 0
        with pytest.raises(InputError, match="left alone"):
            await stackdaq("probe", rack, "--trace", rack)
    polls = read_toml(path)["poll"]
    assert [poll["channel"]["NOx"] for poll in polls] == [{"flags": ["FAULT"]}, {"value": 21.5, "flags": []}]
    assert polls[0]["wire"][0].endswith("> aa 6e 6f 78 0d")
    assert (await stackdaq("probe", "--replay", path)).exit_code == 0
    path.write_text(path.read_text().replace("21.5", "22.5"))
    result = await stackdaq("probe", "--replay", path)
    assert result.exit_code == 1 and "Poll 2, NOx" in result.stdout
    with pytest.raises(InputError, match="poll: this key is missing"):
        await stackdaq("probe", "--replay", rack)


async def test_init_writes_a_rack_and_a_plan_that_fit_each_other(tmp_path):
    assert (await stackdaq("init", tmp_path / "job")).exit_code == 0
    rack = read_rack(tmp_path / "job/rack.toml")
    assert list(misfits(read_plan(read_toml(tmp_path / "job/plan.toml")), rack)) == []
    assert {urlsplit(device.link.name).hostname for device in rack.devices} == {"127.0.0.1"}


async def test_the_examples_in_the_comments_load_too(tmp_path):
    def uncommented(name):
        lines = (tmp_path / name).read_text("utf-8").splitlines()
        is_example = re.compile(r"# (\[|[\w.]+ = )").match
        return tomllib.loads("\n".join(line[2:] if is_example(line) else line for line in lines))

    await stackdaq("init", tmp_path)
    (tmp_path / "profiles").mkdir()
    rack, plan = build_rack(uncommented("rack.toml"), tmp_path), read_plan(uncommented("plan.toml"))
    assert rack.relays and plan.analyte["NOx"].limit and list(misfits(plan, rack)) == []


async def test_init_never_overwrites(tmp_path):
    (tmp_path / "rack.toml").write_text("mine")
    await stackdaq("init", tmp_path)
    assert (tmp_path / "plan.toml").exists()
    (tmp_path / "plan.toml").write_text("mine too")
    with pytest.raises(InputError, match="left alone"):
        await stackdaq("init", tmp_path)
    assert [(tmp_path / name).read_text() for name in ("rack.toml", "plan.toml")] == ["mine", "mine too"]


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [
        ("run_minutes", "run_minuts", r"plan\.toml: run_minuts: .*'run_minutes'"),
        ('method = "10"', 'method = "10"\nchannel = "COO"', r"plan\.toml: analyte\.CO\.channel: .*'CO'"),
    ],
)
async def test_a_mistake_in_the_plan_names_its_key_and_the_nearest_spelling(tmp_path, right, wrong, words):
    await stackdaq("init", tmp_path)
    rack, plan = tmp_path / "rack.toml", tmp_path / "plan.toml"
    rack.write_text(re.sub("tcp://127.0.0.1:", f"serial://{tmp_path}/", rack.read_text()))
    plan.write_text(plan.read_text().replace(right, wrong))
    with pytest.raises(InputError, match=words):
        await stackdaq("probe", rack, "--plan", plan)


@pytest.mark.parametrize(
    "save",
    [
        *(lambda text, each=each: text.encode(each) for each in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        lambda text: text.encode() + b"# 250 \xb0F\r\n",
        lambda text: text.replace(" = ", "\N{NO-BREAK SPACE}= ").encode(),
    ],
    ids=["bom", "utf-16", "utf-16-unmarked", "cp1252", "mixed", "pasted"],
)
async def test_a_file_as_people_save_it_reads_like_a_clean_one(tmp_path, save):
    await stackdaq("init", tmp_path)
    path = tmp_path / "rack.toml"
    clean = read_rack(path)
    path.write_bytes(save(path.read_text().replace("degF", "°F").replace("\n", "\r\n")))
    assert read_rack(path).channels == clean.channels
