"""Register images of gas analyzers. A status bit is set by giving 1 as the reading of its name."""

import math
from collections.abc import Mapping
from functools import partial

from simulators.instruments.modbus.device import ModbusDevice
from simulators.instruments.modbus.registers import Bit, Register, setting
from simulators.wire.instrument import Readings, Source

# fmt: off
# The held_ registers keep a value from the last calibration, and look like readings.
TELEDYNE_VALUES = {
    "T100": {"held_so2": 18, "so2": 22, "so2_range_2": 24, "stability": 26, "cell_temp": 30,
             "pressure": 34, "box_temp": 36, "flow": 50, "o2": 100, "co2": 200},
    "T200": {"held_nox": 18, "nox": 30, "nox_range_2": 32, "no": 34, "no_range_2": 36, "no2": 38,
             "no2_range_2": 40, "stability": 42, "ozone_flow": 46, "cell_pressure": 48, "cell_temp": 50,
             "converter_temp": 58, "flow": 62, "pressure": 64, "box_temp": 66, "o2": 200, "co2": 300},
    "T300": {"held_co": 14, "co": 18, "co_range_2": 20, "stability": 22, "bench_temp": 24,
             "wheel_temp": 28, "pressure": 34, "box_temp": 36, "flow": 54, "o2": 100, "co2": 200},
}
TELEDYNE_BITS = {
    "T100": {"reset_warning": 8, "invalid": 15, "zero_mode": 16, "span_mode": 17, "multipoint_mode": 18,
             "system_ok": 19, "flow_warning": 20, "o2_calibration": 100},
    "T200": {"flow_warning": 6, "reset_warning": 10, "invalid": 17, "zero_mode": 18, "span_mode": 19,
             "multipoint_mode": 20, "system_ok": 21, "o2_calibration": 200},
    "T300": {"reset_warning": 7, "invalid": 14, "zero_mode": 15, "span_mode": 16, "multipoint_mode": 17,
             "system_ok": 18, "flow_warning": 20, "o2_calibration": 100},
}
THERMO_VALUES = {
    "42i": {"no": 1, "no2": 3, "nox": 5, "low_no": 11, "low_no2": 13, "low_nox": 15, "high_no": 21,
            "high_no2": 23, "high_nox": 25, "range": 31, "internal_temp": 35, "chamber_temp": 37,
            "cooler_temp": 39, "converter_temp": 41, "pressure": 49, "flow": 51, "pmt_volts": 53,
            "ozonator_flow": 71},
    "48i": {"co": 1, "low_co": 3, "high_co": 5, "range": 7, "ratio": 9, "internal_temp": 15,
            "bench_temp": 17, "pressure": 25, "flow": 27},
    "43i": {"so2": 1, "low_so2": 7, "high_so2": 13, "range": 19, "internal_temp": 21, "chamber_temp": 23,
            "pressure": 31, "flow": 33, "pmt_volts": 35},
}
THERMO_BITS = {
    "42i": {"remote": 2, "service": 3, "units": 4, "zero_mode": 5, "span_mode": 6, "no_mode": 7,
            "nox_mode": 8, "alarm": 11, "pressure_alarm": 28, "flow_alarm": 29, "ozone_flow_alarm": 30,
            "sample_mode": 36},
    "48i": {"autorange": 1, "remote": 2, "service": 3, "units": 4, "zero_mode": 5, "span_mode": 6,
            "sample_mode": 7, "alarm": 8, "flow_alarm": 14},
    "43i": {"service": 2, "zero_mode": 4, "span_mode": 5, "sample_mode": 6, "alarm": 9},
}
# fmt: on
SERVOMEX_CHANNELS = ("I1", "I2", "I3", "I4", "D1", "D2", "D3", "D4", "E1", "E2")
SERVOMEX_STATES = ("fault", "maintenance", "calibrating", "warming_up", *(f"alarm_{n}" for n in "1234"))


def teledyne(model: str, readings: Readings, *, address: int = 1, framing: str = "tcp") -> ModbusDevice:
    """SO2 and NOx are in ppb, CO in ppm, O2 and CO2 in %."""
    layout: list[Register | Bit] = [Register("input", at, name) for name, at in TELEDYNE_VALUES[model].items()]
    layout += [Bit("discrete", at, name) for name, at in TELEDYNE_BITS[model].items()]
    return ModbusDevice(layout, {"system_ok": 1, **readings}, address=address, framing=framing, gaps_read_zero=True)


def thermo(
    model: str,
    readings: Readings,
    *,
    address: int = 1,
    framing: str = "tcp",
    offset: int = 0,
    order: str = "CDAB",
) -> ModbusDevice:
    """Thermo's manuals disagree on whether register 1 is wire address 1 (`offset` 0) or 0 (`offset` -1)."""
    layout: list[Register | Bit] = []
    for name, at in THERMO_VALUES[model].items():
        layout += [Register(table, at + offset, name, order=order) for table in ("input", "holding")]
    for name, at in THERMO_BITS[model].items():
        layout += [Bit(table, at + offset, name) for table in ("coil", "discrete")]
    return ModbusDevice(layout, {"sample_mode": 1, **readings}, address=address, framing=framing, gaps_read_zero=True)


def servomex(
    labels: Mapping[str, tuple[str, str]],
    readings: Readings,
    *,
    address: int = 1,
    framing: str = "rtu",
    min_gap_s: float = 0.0,
) -> ModbusDevice:
    """`labels` gives each fitted channel its name and unit. States are named such as `I1_warming_up`.

    A real 4100 loses requests that come less than 50 ms after its last reply; `min_gap_s` plays that.
    """
    layout: list[Register | Bit] = [Bit("discrete", 1000, "fault"), Bit("discrete", 1001, "maintenance")]
    text: dict[str, Source] = {}
    for index, channel in enumerate(SERVOMEX_CHANNELS):
        name, unit = labels.get(channel, ("||||||", ""))
        label = f"{name:<6.6}{unit:^3.3}\0".encode("latin-1")
        layout.append(Register("input", 7 * index, channel, no_reading=0.0))
        for word in range(5):
            layout.append(setting(7 * index + 2 + word, f"{channel}_label_{word}", table="input"))
            text[f"{channel}_label_{word}"] = int.from_bytes(label[2 * word : 2 * word + 2])
        layout += [Bit("discrete", 8 * index + n, f"{channel}_{state}") for n, state in enumerate(SERVOMEX_STATES)]

    device = ModbusDevice(layout, {**text, **readings}, address=address, framing=framing)
    for channel in SERVOMEX_CHANNELS:
        device.readings.setdefault(f"{channel}_fault", partial(lambda each: math.isnan(device.read(each)), channel))
    device.min_gap_s = min_gap_s
    return device
