import pytest

from calibration import events
from stackdaq.demo import demo
from tests.running import seconds_pass, short_plan, until


def active(running):
    return running.station.alarms.active_keys


def override(monkeypatch, running, channel, value):
    """The wire is tested elsewhere. This changes what the daemon takes off it."""
    bench = running.station.bench
    take, (column,) = bench.take_readings, running.station.layout.columns([channel])

    def overridden(second, values, flags):
        values[column] = value
        take(second, values, flags)

    monkeypatch.setattr(bench, "take_readings", overridden)


async def test_an_alarm_is_listed_until_it_is_both_gone_and_acknowledged_and_survives_a_restart(tmp_path):
    async with demo(data=tmp_path, speed=50) as running:
        await running.rig.ports["nox"].unplug()
        await until(lambda: "device-lost:nox" in active(running))
        await running.rig.ports["nox"].plug_in()
        await until(lambda: not active(running))
    async with demo(data=tmp_path) as running:
        (alarm,) = running.station.alarms.listed.values()
        running.station.alarms.acknowledge(alarm.id, "tablet 1")
        await running.station.recorder.synced()
        assert running.station.alarms.listed == {}
        assert [entry.by for entry in running.station.reader.events(types=["alarm_acknowledged"])] == ["tablet 1"]


@pytest.mark.parametrize(
    ("channel", "value", "key"),
    [
        ("line_temp", 150, "line-cold"),
        ("NOx", 60, "over-span:NOx"),
        ("NOx", 20, "frozen:NOx"),
        ("O2", 12.4, "diluent:O2"),
    ],
)
async def test_conditions(monkeypatch, channel, value, key):
    async with demo() as running:
        analytes = running.rig.plan["analyte"]
        plan = short_plan(running, analyte=analytes | {"O2": analytes["O2"] | {"expected": [5, 8]}})
        await running.station.open_test(plan, "tester")
        await seconds_pass(running.station, 20)
        assert active(running) == set()
        override(monkeypatch, running, channel, value)
        await until(lambda: active(running))
        assert active(running) == {key}


@pytest.mark.long
async def test_a_run_heading_for_its_limit_and_air_in_a_later_run(monkeypatch):
    async with demo() as running:
        analytes = running.rig.plan["analyte"]
        analytes = {"CO": analytes["CO"] | {"limit": {"ppm": 30}}, "O2": analytes["O2"]}
        plan = short_plan(running, analyte=analytes, stratification={"waived": "small"})
        test = await running.station.open_test(plan, "tester")
        running.station.autopilot.start("tester")
        await until(lambda: "permit:CO:ppm:over" in active(running))
        assert test.judge.logbook.run
        await until(lambda: running.station.autopilot.state == "off")
        await running.station.command(events.Sample(), "tester")
        override(monkeypatch, running, "O2", 9)
        await until(lambda: "diluent:O2" in active(running))


@pytest.mark.parametrize(("channels", "alarmed"), [(["NOx", "CO", "sample_flow"], False), (["sample_flow"], True)])
async def test_a_restart_says_if_the_rack_file_no_longer_fits_the_open_test(tmp_path, channels, alarmed):
    async with demo(data=tmp_path, channels=["NOx", "sample_flow"]) as running:
        await running.station.open_test(short_plan(running, "NOx", reference_o2_pct=None), "tester")
    async with demo(data=tmp_path, channels=channels) as running:
        texts = [each.text for each in running.station.alarms.listed.values() if each.key == "rack-changed"]
    assert ["no channel 'NOx'" in text for text in texts] == [True] * alarmed
