import math
import struct

import pytest

from simulators import playback

READ_FOUR_REGISTERS = bytes.fromhex("0001 0000 0006 01 04 0000 0004")


async def test_each_row_stands_until_the_next_and_nothing_is_made_up(clock, connect):
    rows = [(10, {"stack": 739.0, "dh": 0.75}), (70, {"stack": 741.5})]
    start = clock.time
    async with playback.serve(rows, {"stack": "degF", "dh": "inH2O"}, clock, until_s=130) as played:
        channel = played.rack["device"]["playback"]["channel"]["dh"]
        assert channel == {"table": "input", "register": 2, "type": "float32", "unit": "inH2O"}
        reader, write = await connect(played.port)
        for seconds, expected in [
            (9, (math.nan, math.nan)),
            (10, (739.0, 0.75)),
            (69.9, (739.0, 0.75)),
            (70, (741.5, math.nan)),
            (130, (math.nan, math.nan)),
        ]:
            clock.time = start + seconds
            write(READ_FOUR_REGISTERS)
            reply = await reader.readexactly(17)
            assert struct.unpack(">ff", reply[9:]) == pytest.approx(expected, nan_ok=True)
