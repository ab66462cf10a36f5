"""`fleetlife serve`: the web application on an embedded server."""

import argparse
import ipaddress
import signal
import socket
import sys
import threading
import webbrowser
from contextlib import nullcontext

from django.conf import settings
from django.db import transaction
from waitress import create_server

from fleet.cli.project import load_settings, open_project, tell
from fleet.config.data_folder import goes_with_python, unredirected_folder
from fleet.operations.errors import OperatorError
from fleet.operations.network import EVERY_INTERFACE, listen, room_addresses, url_host, url_of
from fleet.operations.sole_server import AlreadyServed, announce, sole_server

THREADS = 16
# Forty browsers open six connections each, and Windows can watch no more than 512.
CONNECTIONS = 480


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=port_number, default=8000, help="default: 8000; 0 takes any free port")
    reach = parser.add_mutually_exclusive_group()
    reach.add_argument(
        "--host", default="127.0.0.1", help="address to listen on (default: this computer only)"
    )
    reach.add_argument("--room", action="store_true", help="serve the other devices on this network too")
    parser.add_argument("--samples", action="store_true", help="on the first start, load the sample logs")
    parser.add_argument("--open", action="store_true", help="open FleetLife in the browser")
    parser.add_argument(
        "--prepare", action="store_true", help="upgrade the database, make the first administrator, and exit"
    )


def port_number(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError("give a number from 0 to 65535")
    return int(text)


def run(arguments: argparse.Namespace) -> int:
    if arguments.prepare:
        _prepare(arguments.samples)
        return 0
    if arguments.room and not room_addresses():
        raise OperatorError(
            "no-network",
            "This computer is on no network. Join the room's, or turn on a hotspot, and try again.",
        )
    load_settings()
    try:
        with sole_server(settings.DATA_DIR) if settings.EMBEDDED else nullcontext():
            _start(arguments)
    except AlreadyServed as running:
        if not (arguments.open and running.url) or arguments.room:
            raise
        print(f"FleetLife is already running, at {running.url}")
        webbrowser.open(running.url)
    return 0


def _start(arguments: argparse.Namespace) -> None:
    # The port first: a start that cannot serve must not upgrade the data under one that is serving.
    with listen(EVERY_INTERFACE if arguments.room else arguments.host, arguments.port) as listener:
        _prepare(arguments.samples)
        url, lines = _open_to(listener, arguments.host)
        announce(settings.DATA_DIR, url)
        if goes_with_python(settings.DATA_DIR):
            lines.append(
                "Windows will delete your data if the Microsoft Store's Python is removed or reset.\n"
                f"Stop FleetLife, and move the data folder to {unredirected_folder()}"
            )
        if arguments.open:
            # Some systems wait for the browser to close. Its request waits at the listener meanwhile.
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
        _serve(listener, lines)


def _prepare(with_samples: bool) -> None:
    open_project(upgrade_server=True)
    from fleet.accounts import people
    from fleet.audit.trail import at_the_command_line
    from fleet.jobs.running import run_waiting_jobs

    if people.administrators().exists():
        return
    # One transaction, so that an interrupted first start is still the first next time.
    with at_the_command_line(), transaction.atomic():
        administrator, password = people.create_first_administrator()
        if with_samples:
            from fleet.imports.samples import load_samples

            tell("Loading the sample logs.")
            load_samples(administrator)
    print(
        "\nSign in as the administrator. The password is shown only this once.\n"
        f"  User name: {administrator.username}\n"
        f"  Password:  {password}\n",
        flush=True,
    )
    if with_samples:
        run_waiting_jobs()


def _open_to(listener: socket.socket, chosen_host: str) -> tuple[str, list[str]]:
    """Allow the names by which the listener is reached, and return its address and the lines to print."""
    bound, port = listener.getsockname()[:2]
    address = ipaddress.ip_address(bound)
    if address.is_unspecified:
        own, shared = ("::1", []) if address.version == 6 else ("127.0.0.1", room_addresses())
    else:
        own, shared = chosen_host, [] if address.is_loopback else [chosen_host]
    settings.ALLOWED_HOSTS += [url_host(host) for host in (own, *shared)]
    urls = [url_of(host, port) for host in shared]
    settings.PUBLIC_URL = settings.PUBLIC_URL or next(iter(urls), "")
    lines = [f"FleetLife is at {url_of(own, port)}"]
    if settings.PUBLIC_URL:
        lines.append(f"Other devices open {settings.PUBLIC_URL}")
    lines += [
        f"  or, on another of this computer's networks, {url}" for url in urls if url != settings.PUBLIC_URL
    ]
    return url_of(own, port), lines


def _serve(listener: socket.socket, announcement: list[str]) -> None:
    from fleet.config.wsgi import application

    _allow_open_files(4 * CONNECTIONS)
    server = create_server(
        application,
        sockets=[listener],
        threads=THREADS,
        connection_limit=CONNECTIONS,
        # A phone that has left the room gives up its connections soon.
        channel_timeout=30,
        cleanup_interval=10,
        asyncore_use_poll=True,
        # Django decides whether to believe a proxy: see SECURE_PROXY_SSL_HEADER.
        clear_untrusted_proxy_headers=False,
        ident="FleetLife",
    )
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    print(*announcement, f"Data folder: {settings.DATA_DIR}", "Press Ctrl+C to stop.", sep="\n", flush=True)
    server.run()


def _allow_open_files(wanted: int) -> None:
    """macOS starts a process with room for 256, fewer than a room's connections."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if soft != resource.RLIM_INFINITY and soft < wanted:
            granted = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
            resource.setrlimit(resource.RLIMIT_NOFILE, (granted, hard))
