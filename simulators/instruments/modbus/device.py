"""A Modbus server for any map of registers, status bits and relays."""

import struct
from collections.abc import Iterable

from simulators.instruments.modbus.framing import FRAMINGS
from simulators.instruments.modbus.registers import Bit, Register
from simulators.instruments.relays import Relays
from simulators.wire.faults import Fault
from simulators.wire.instrument import Instrument, Readings, flip_bit

ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE, DEVICE_FAILURE = 1, 2, 3, 4
COIL_ON, COIL_OFF = 0xFF00, 0x0000
TABLES = {1: "coil", 2: "discrete", 3: "holding", 4: "input"}


class Refusal(Exception):
    """Becomes an exception reply."""

    def __init__(self, code: int) -> None:
        self.code = code


class ModbusDevice(Instrument):
    def __init__(
        self,
        layout: Iterable[Register | Bit] = (),
        readings: Readings | None = None,
        *,
        address: int = 1,
        framing: str = "tcp",
        relays: Relays | None = None,
        first_relay_coil: int = 0,
        most_registers: int = 125,
        gaps_read_zero: bool = False,
    ) -> None:
        """A read that touches an address outside `layout` is refused, unless `gaps_read_zero`."""
        super().__init__(readings)
        self.address = address
        self.relays = relays or Relays(0)
        self._framing = FRAMINGS[framing]
        self._relay_coils = range(first_relay_coil, first_relay_coil + self.relays.count)
        self._most_registers = most_registers
        self._gaps_read_zero = gaps_read_zero
        self._bits: dict[tuple[str, int], Bit] = {}
        self._registers: dict[tuple[str, int], Register] = {}
        for entry in layout:
            if isinstance(entry, Bit):
                self._bits[entry.table, entry.address] = entry
            else:
                self._registers |= {(entry.table, entry.address + n): entry for n in range(entry.words)}

    def take_request(self, heard: bytearray) -> bytes | None:
        return self._framing.take(heard)

    def is_addressed(self, request: bytes) -> bool:
        return self._framing.unwrap(request)[0] == self.address

    def answer(self, request: bytes) -> bytes:
        message = self._framing.unwrap(request)
        function, data = message[1], message[2:]
        try:
            reply = bytes([function]) + self._perform(function, data)
        except Refusal as refusal:
            reply = bytes([function | 0x80, refusal.code])
        return self._framing.wrap(message[:1] + reply, request)

    def corrupt(self, reply: bytes) -> bytes:
        return flip_bit(reply, self._framing.fragile_byte)

    def _perform(self, function: int, data: bytes) -> bytes:
        if function not in (1, 2, 3, 4, 5, 6, 15, 16):
            raise Refusal(ILLEGAL_FUNCTION)
        if len(data) < 4:
            raise Refusal(ILLEGAL_VALUE)
        start, count = struct.unpack(">HH", data[:4])
        values = data[5:]
        match function:
            case 1 | 2 if 1 <= count <= 2000:
                mask = sum(self._read_bit(TABLES[function], start + n) << n for n in range(count))
                return _counted(mask.to_bytes((count + 7) // 8, "little"))
            case 3 | 4 if 1 <= count <= self._most_registers:
                return _counted(self._read_registers(TABLES[function], start, start + count))
            case 5:
                self._write_coil(start, count)
            case 6:
                self._write_registers(start, data[2:4])
            case 15 if count and len(values) == (count + 7) // 8:
                self._write_relays(start, count, int.from_bytes(values, "little"))
            case 16 if count and len(values) == 2 * count:
                self._write_registers(start, values)
            case _:
                raise Refusal(ILLEGAL_VALUE)
        return data[:4]

    def _read_bit(self, table: str, address: int) -> bool:
        if table == "coil" and address in self._relay_coils:
            return self.relays[address - self._relay_coils.start]
        if bit := self._bits.get((table, address)):
            return bool(self.setting(bit.name))
        if self._gaps_read_zero:
            return False
        raise Refusal(ILLEGAL_ADDRESS)

    def _read_registers(self, table: str, address: int, end: int) -> bytes:
        data = b""
        while address < end:
            if register := self._registers.get((table, address)):
                # A read may begin or end in the middle of a value, as one that is off by one does.
                words = self._pack(register)[2 * (address - register.address) : 2 * (end - register.address)]
            elif self._gaps_read_zero:
                words = b"\0\0"
            else:
                raise Refusal(ILLEGAL_ADDRESS)
            data += words
            address += len(words) // 2
        return data

    def _pack(self, register: Register) -> bytes:
        packed = register.pack((self.setting if register.is_setting else self.read)(register.name))
        if packed is None:
            raise Refusal(DEVICE_FAILURE)
        return packed

    def _write_registers(self, address: int, data: bytes) -> None:
        while data:
            register = self._registers.get(("holding", address))
            if not (register and register.is_setting and register.address == address):
                raise Refusal(ILLEGAL_ADDRESS)
            size = 2 * register.words
            if len(data) < size:
                raise Refusal(ILLEGAL_VALUE)
            self._store(register.name, register.unpack(data[:size]))
            address, data = address + register.words, data[size:]

    def _store(self, name: str, value: float) -> None:
        self.readings[name] = value

    def _write_coil(self, address: int, value: int) -> None:
        if value not in (COIL_ON, COIL_OFF):
            raise Refusal(ILLEGAL_VALUE)
        self._write_relays(address, 1, value == COIL_ON)

    def _write_relays(self, start: int, count: int, mask: int) -> None:
        if start not in self._relay_coils or start + count - 1 not in self._relay_coils:
            raise Refusal(ILLEGAL_ADDRESS)
        shift = start - self._relay_coils.start
        written = (1 << count) - 1 << shift
        if self.fault is not Fault.STUCK_RELAY:
            self.relays.switch_all(self.relays.mask & ~written | mask << shift & written)


def _counted(data: bytes) -> bytes:
    return bytes([len(data)]) + data
