"""The socket that the embedded server listens on, and the addresses by which others reach it."""

import errno
import ipaddress
import socket
import sys

import psutil

from fleet.operations.errors import OperatorError

EVERY_INTERFACE = "0.0.0.0"
IS_WINDOWS = sys.platform == "win32"
# Adapters of containers, virtual machines and VPNs, which a phone in the room is seldom on.
VIRTUAL_ADAPTERS = (
    *("docker", "br-", "veth", "virbr", "vmnet", "vmware", "vbox", "virtualbox"),
    *("tun", "tap", "utun", "wg", "tailscale", "zt"),
)


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        if not IS_WINDOWS:
            return socket.create_server((host, port), family=family)
        if host == EVERY_INTERFACE:
            # Windows would allow this beside a server on loopback, which would keep this computer's requests.
            _listen_alone("127.0.0.1", port, family).close()
        return _listen_alone(host, port, family)
    except OSError as error:
        # Windows answers "access denied" for a port that another holds alone.
        if error.errno == errno.EADDRINUSE or (IS_WINDOWS and isinstance(error, PermissionError)):
            raise OperatorError(
                "port-busy",
                f"Port {port} is in use. If FleetLife is already running, open {url_of('127.0.0.1', port)}; "
                "otherwise choose another port with --port.",
            ) from error
        raise OperatorError(
            "cannot-listen",
            f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another --host or --port.",
        ) from error


def _listen_alone(host: str, port: int, family: socket.AddressFamily) -> socket.socket:
    """Otherwise Windows lets a second server take one address of a port that the first has for all."""
    listener = socket.socket(family)
    try:
        listener.setsockopt(socket.SOL_SOCKET, getattr(socket, "SO_EXCLUSIVEADDRUSE"), 1)  # noqa: B009
        listener.bind((host, port))
        listener.listen()
    except OSError:
        listener.close()
        raise
    return listener


def room_addresses() -> list[str]:
    """This computer's IPv4 addresses, the one that a room's devices most likely share first."""
    adapters = psutil.net_if_stats()
    ranked = []
    for adapter, entries in psutil.net_if_addrs().items():
        for entry in entries:
            if entry.family == socket.AF_INET and adapter in adapters and adapters[adapter].isup:
                address = ipaddress.IPv4Address(entry.address)
                if not address.is_loopback:
                    virtual = adapter.lower().startswith(VIRTUAL_ADAPTERS)
                    # Routers and hotspots hand out 192.168 addresses by default.
                    ranked.append((virtual, address.is_link_local, address.packed[0] != 192, entry.address))
    return [address for *_rank, address in sorted(ranked)]


def url_host(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def url_of(host: str, port: int) -> str:
    return f"http://{url_host(host)}:{port}"
