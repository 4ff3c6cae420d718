"""Prints the link that pairs a tablet."""

import fcntl
import socket
import struct
from contextlib import suppress
from ipaddress import ip_address

import segno

from api.access import CODE_LIFE_S, Role, issue_code
from daemon.rack import Rack
from methods.schema import InputError

_GET_INTERFACE_ADDRESS = 0x8915  # SIOCGIFADDR

LOOPBACK_CURE = (
    "The daemon listens on this PC only, so no tablet can reach this link; a browser here can.\n"
    'For tablets, set listen = "0.0.0.0:{port}" under [server] in the rack file, restart the daemon, and pair again.'
)


def pair(rack: Rack, role: Role) -> None:
    server = rack.settings.server
    try:
        code = issue_code(rack.data, role)
    except FileNotFoundError:
        raise InputError("the daemon has never run here. Start `stackdaq run` first.", source=str(rack.data)) from None
    except OSError as error:
        raise InputError(f"{error.strerror}. Run this as the daemon's user.", source=str(rack.data)) from None
    hosts = own_addresses() if server.host in ("0.0.0.0", "::") else [server.host]
    if not hosts:
        raise InputError("This PC has no network address. Join it to the trailer's network, and pair again.")
    first, *others = (f"{server.url(host)}#pair={code}" for host in [*server.hosts, *hosts])
    if not server.loopback_only:
        segno.make(first).terminal(compact=True)
    print(f"{first}\nThis link pairs one device as an {role}, within {CODE_LIFE_S // 60} minutes.")
    if others:
        print("If the tablet is on another of this PC's networks:", *others, sep="\n  ")
    if server.loopback_only:
        print(LOOPBACK_CURE.format(port=server.port))


def own_addresses() -> list[str]:
    """IPv4, with Wi-Fi and Ethernet ahead of bridges and tunnels. It asks the kernel, and sends nothing."""
    found = []
    with socket.socket() as handle:
        for _, name in sorted(socket.if_nameindex(), key=lambda each: not each[1].startswith(("wl", "en", "eth"))):
            with suppress(OSError):
                reply = fcntl.ioctl(handle, _GET_INTERFACE_ADDRESS, struct.pack("256s", name.encode()))
                found.append(socket.inet_ntoa(reply[20:24]))
    return [address for address in found if not ip_address(address).is_loopback]
