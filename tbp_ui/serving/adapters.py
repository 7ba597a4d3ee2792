"""List the addresses at which a class may reach this computer. Nothing is sent to find them."""

import re
import socket
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv4Network

import psutil

LOOPBACK, EVERY_ADDRESS = "127.0.0.1", "0.0.0.0"

_VIRTUAL_NAME = re.compile(
    r"^(u?tun|tap|wg|ppp|ipsec|gpd|zt|feth|ham|br-|bridge|virbr|veth|vnic|lx[cd]|cni|podman|awdl|llw)"
    r"|vpn|virtual|docker|vmnet|vmware|vbox|tailscale|zerotier|wireguard|nordlynx|warp|bluetooth"
    r"|hamachi|\*",  # Windows puts a star in the name of its hotspot
    re.IGNORECASE,
)
# Windows calls many virtual adapters "Ethernet 2", so only their makers give them away: VirtualBox,
# VMware's host side, Cisco, Fortinet, Palo Alto, and OpenVPN's TAP.
_VIRTUAL_MAKERS = ("0a0027", "005056c0", "00059a", "00090f", "025041", "00ff")
_USUAL_NAME = re.compile(r"wl|wi-?fi|en|eth", re.IGNORECASE)
_OVERLAYS = IPv4Network("100.64.0.0/10")


@dataclass(frozen=True)
class Adapter:
    """An adapter is one of this computer's ways into a network, with its address there."""

    name: str
    address: str
    doubt: str = ""
    """It says why a class is unlikely to be on that network, if it is."""

    def __str__(self) -> str:
        return f"{self.name} ({self.doubt})" if self.doubt else self.name


def adapters_for(listening_at: str) -> list[Adapter]:
    """List the adapters that lead to a server, the likeliest first. There is at least one."""
    if listening_at != EVERY_ADDRESS:
        return [Adapter("--address", listening_at)]
    return sorted(_connected(), key=_unlikeliness) or [
        Adapter("This computer alone", LOOPBACK, "no network")
    ]


def _connected() -> list[Adapter]:
    try:
        states, everything = psutil.net_if_stats(), psutil.net_if_addrs()
    except OSError:
        return []
    found = []
    for name, entries in everything.items():
        if name in states and not states[name].isup:
            continue
        hardware = next((one.address for one in entries if one.family == psutil.AF_LINK), "")
        virtual = (
            bool(_VIRTUAL_NAME.search(name))
            or re.sub("[:-]", "", hardware).lower().startswith(_VIRTUAL_MAKERS)
            or (name in states and "pointopoint" in states[name].flags)
        )
        for entry in entries:
            if entry.family == socket.AF_INET and not IPv4Address(entry.address).is_loopback:
                tunnel = virtual or entry.netmask == "255.255.255.255"
                found.append(Adapter(name, entry.address, _doubt(entry.address, virtual=tunnel)))
    return found


def _doubt(address: str, *, virtual: bool) -> str:
    if IPv4Address(address).is_link_local:
        return "no network"
    return "VPN or virtual" if virtual else ""


def _unlikeliness(adapter: Adapter) -> tuple[bool, ...]:
    address = IPv4Address(adapter.address)
    return (
        address.is_link_local,
        bool(adapter.doubt),
        address in _OVERLAYS,
        address.packed[-1] == 1,  # a laptop is the router only of a network inside itself
        not _USUAL_NAME.match(adapter.name),
    )
