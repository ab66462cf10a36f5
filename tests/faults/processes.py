"""A process that a test may kill, freeze and start again."""

import subprocess
import time
from contextlib import suppress

import psutil

PATIENCE_SECONDS = 180


def wait_for(condition, what):
    """The condition's first true value."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.05)
    return value


class Service:
    def __init__(self, name, command, ready, folder, env):
        """`ready` is what it prints once it serves."""
        self.name, self.command, self.ready, self.folder, self.env = name, command, ready, folder, env
        self.log_path = folder / f"{name}.log"
        self.log_path.touch()
        self.process, self.log_start = None, 0

    @property
    def is_running(self):
        return self.process is not None and self.process.poll() is None

    def log(self, start=None):
        """From this byte on, or else since the latest start."""
        return self.log_path.read_bytes()[self.log_start if start is None else start :].decode(
            errors="replace"
        )

    def log_end(self):
        return self.log_path.stat().st_size

    def launch(self):
        if not self.is_running:
            self.log_start = self.log_end()
            with self.log_path.open("ab") as log:
                output = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
                self.process = psutil.Popen(self.command, cwd=self.folder, env=self.env, **output)

    def start(self):
        self.launch()
        wait_for(lambda: self.ready in self.log() or not self.is_running, f"{self.name} to start")
        assert self.is_running, self.log()

    def children(self):
        return {child.pid for child in self.process.children() if lives(child)}

    def kill(self):
        """With its children, and with no chance to tidy up."""
        if self.is_running:
            self.process.suspend()  # so that it starts no new child meanwhile
            for process in [*self.process.children(recursive=True), self.process]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            self.process.wait()


def lives(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False
