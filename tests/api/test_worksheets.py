import pytest

from methods.worksheets.registry import calculate, kinds
from stackdaq.demo import demo
from tests.methods.worksheets.sheets import example
from tests.running import client_of

CALCULATE = "/api/worksheets/calculate"


@pytest.fixture
async def client():
    async with demo() as running, client_of(running) as client:
        yield client


async def test_every_kind_is_listed_with_an_example_that_can_be_posted(client):
    listed = (await client.get("/api/worksheets")).json()
    assert [each["kind"] for each in listed] == list(kinds())
    for each in listed:
        assert each["title"] and each["group"] and each["schema"]["properties"]
        reply = await client.post(CALCULATE, json=each["example"])
        assert (reply.status_code, reply.json()["working"]) == (200, calculate(each["example"])["working"])

    assert (await client.get(f"/api/worksheets/{listed[0]['kind']}")).json() == listed[0]
    unknown = await client.get("/api/worksheets/titraton")
    assert (unknown.status_code, "'titration'" in unknown.json()["detail"]) == (404, True)


async def test_mistakes_come_by_key_and_no_file_is_read(client, tmp_path, monkeypatch):
    async def keys(**request):
        reply = await client.post(CALCULATE, headers={"Content-Type": "application/json"}, **request)
        assert reply.status_code == 422
        return [each["key"] for each in reply.json()["mistakes"]]

    assert await keys(json=example("gas-run", o2_pct=21, nox_pmm=1)) == ["o2_pct", "nox_pmm"]
    assert await keys(json={}) == ["kind"]
    assert await keys(content='{"kind": "gas-run", "nox_ppm": NaN, "o2_pct": 1e999}') == ["nox_ppm", "o2_pct"]
    assert await keys(content='{"kind": "\\ud800"}') == ["kind"]
    assert await keys(content="[1]") == await keys(content="{") == [""]

    monkeypatch.chdir(tmp_path)
    (tmp_path / "rows.csv").write_text("co2_pct,o2_pct\n8,6\n")
    assert await keys(json=example("orsat", analyses="rows.csv")) == ["analyses"]

    del client.headers["Authorization"]
    assert (await client.post(CALCULATE, json=example("orsat"))).status_code == 401
