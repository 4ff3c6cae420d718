import zipfile

from reports.verify.verify import verify
from stackdaq.demo import CREW, demo
from tests.reports.package.job import certificate_pdf
from tests.running import client_of, seconds_pass, short_plan


async def test_a_package_with_its_certificate_is_fetched_while_polling_goes_on(tmp_path):
    async with demo(speed=20) as running, client_of(running) as client:
        station = running.station
        await station.open_test(short_plan(running, "NOx", job={"name": '../"Unit" 1\r\nX: y'}), CREW)
        scan = certificate_pdf() + b" " * 2**21
        for _ in range(2):
            attached = await client.post("/api/tests/1/certificates?cylinder=MID", content=scan)
        assert (await client.get("/api/tests/1/certificates")).json() == [attached.json() | {"by": "local script"}]
        await seconds_pass(station, 3)
        asked = station.clock.now()
        reply = await client.get("/api/tests/1/package")
        await station.recorder.synced()
        times = station.reader.frames(["NOx"], asked, station.clock.now()).times.tolist()
    assert times == list(range(asked, asked + len(times))) != []
    assert reply.headers["content-disposition"].endswith('-Unit-1-X-y-test-1.zip"')
    (tmp_path / "package.zip").write_bytes(reply.content)
    assert verify(tmp_path / "package.zip").tests[0]["id"] == 1
    with zipfile.ZipFile(tmp_path / "package.zip") as archive:
        assert archive.read(f"certificates/{attached.json()['file']}") == scan


async def test_what_is_no_certificate_is_refused():
    async with demo(speed=20) as running, client_of(running) as client:
        await running.open_test()
        for cylinder, content, status, words in (
            ("MID", b"25.3 ppm", 422, "PDF, JPEG or PNG"),
            ("MIDD", certificate_pdf(), 422, "Did you mean 'MID'"),
        ):
            reply = await client.post("/api/tests/1/certificates", params={"cylinder": cylinder}, content=content)
            assert (reply.status_code, words in reply.json()["detail"]) == (status, True)
        assert (await client.get("/api/tests/2/package")).status_code == 404
