import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families

from api.app import build_app
from calibration import events
from daemon.rack import build_rack
from daemon.station import running as station_running
from stackdaq.demo import demo
from tests.daemon.office.fleet import NO_ANALYZER, NOON, GivenClock, record_for
from tests.running import client_of, seconds_pass


def samples(reply):
    families = text_string_to_metric_families(reply.text)
    return {
        (each.name, *(value for _, value in sorted(each.labels.items()))): each.value
        for family in families
        for each in family.samples
    }


async def test_off_loopback_metrics_need_a_token_and_healthz_tells_nothing(tmp_path):
    name = 'CO "wet" \\'
    device = NO_ANALYZER | {"channel": {name: NO_ANALYZER["channel"]["CO"]}}
    rack = build_rack({"server": {"listen": "0.0.0.0:8470"}, "device": {"co": device}}, tmp_path)
    # The application is called in-process. Nothing listens.
    async with station_running(rack, GivenClock(NOON)) as station:
        transport = httpx.ASGITransport(build_app(station))
        async with httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1:8470") as client:
            replies = [await client.get("/healthz")]
            await record_for(station, 10)
            replies += [await client.get("/healthz")]
            assert (await client.get("/metrics")).status_code == 401
            token = {"Authorization": f"Bearer {(rack.data / 'operator.token').read_text()}"}
            found = samples(await client.get("/metrics", headers=token))
            station.clock.resume_after(NOON + 60)
            replies += [await client.get("/healthz")]
    assert [(each.status_code, each.text) for each in replies] == [
        (503, "failing\n"),
        (200, "ok\n"),
        (503, "failing\n"),
    ]
    assert found["stackdaq_last_stored_timestamp_seconds",] == NOON + 10
    assert found["stackdaq_reading_flag", name, "no-reply"] == found["stackdaq_alarm_active", "device-lost:co"] == 1
    assert found["stackdaq_device_errors_total", "co"] == found["stackdaq_device_polls_total", "co"] > 0
    assert "stackdaq_reading" not in {key[0] for key in found}


async def test_metrics_give_stack_gas_and_never_calibration_gas():
    async with demo(speed=50) as running, client_of(running) as client:
        await seconds_pass(running.station, 5)
        sampling, now = samples(await client.get("/metrics")), running.station.clock.now()
        true_o2 = running.trailer.true_average("O2", now - 3, now)
        test = await running.open_test()
        await running.station.command(events.Gas(cylinder="MID", path="direct"), "tester")
        await seconds_pass(running.station, 3)
        calibrating = samples(await client.get("/metrics"))
    assert sampling["stackdaq_reading", "O2", "%"] == pytest.approx(true_o2, abs=0.5)
    assert [key[1] for key in sampling if key[0] == "stackdaq_info"] == ["simulated"]
    assert ("stackdaq_reading", "O2", "%") not in calibrating
    assert calibrating["stackdaq_reading_flag", "O2", "calibration"] == calibrating["stackdaq_test_open",] == 1
    assert calibrating["stackdaq_valve_open", str(test.judge.plan.cylinder["MID"].valve)] == 1
