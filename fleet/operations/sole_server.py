"""One server to a laptop's data folder: two would share a log file, and upgrade the data under each other."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from fleet.operations.errors import OperatorError

# Beside the lock, not in it: on Windows a locked file cannot be read.
ADDRESS_FILE = "server.address"


class AlreadyServed(OperatorError):
    def __init__(self, folder: Path) -> None:
        try:
            self.url = (folder / ADDRESS_FILE).read_text(encoding="utf-8")
        except OSError:
            self.url = ""
        state = f"Open {self.url}" if self.url else "Wait until it has started"
        super().__init__(
            "folder-busy",
            f"The data folder {folder} is in use by another FleetLife. {state}, or stop it first.",
        )


@contextmanager
def sole_server(folder: Path) -> Iterator[None]:
    """The system drops the lock when its holder dies, so a crash blocks no later start."""
    lock = FileLock(folder / "server.lock", blocking=False)
    try:
        lock.acquire()
    except Timeout:
        raise AlreadyServed(folder) from None
    try:
        (folder / ADDRESS_FILE).unlink(missing_ok=True)
        yield
    finally:
        lock.release()


def announce(folder: Path, url: str) -> None:
    (folder / ADDRESS_FILE).write_text(url, encoding="utf-8")
