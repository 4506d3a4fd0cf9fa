"""A real RabbitMQ of the tests' own. It and its port mapper listen on loopback only."""

import os
import shutil
import signal
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

from gateways.benches import free_port

# Debian's /usr/sbin/rabbitmq-server changes to the package's own user and folders.
SERVER = Path("/usr/lib/rabbitmq/bin/rabbitmq-server")


def is_installed():
    return SERVER.exists() and bool(shutil.which("epmd"))


@contextmanager
def rabbitmq(folder):
    """Gives its port."""
    port, mapper_port = free_port(), free_port()
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "plugins").write_text("[].")
    (folder / "rabbitmq.conf").write_text(f"listeners.tcp.1 = 127.0.0.1:{port}\ndisk_free_limit.absolute = 1MB\n")
    env = os.environ | {
        "HOME": str(folder),
        "ERL_EPMD_ADDRESS": "127.0.0.1",
        "ERL_EPMD_PORT": str(mapper_port),
        "RABBITMQ_NODENAME": f"test{port}@localhost",
        "RABBITMQ_DIST_PORT": str(free_port()),
        "RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS": "+S 1 +sbwt none +sbwtdcpu none +sbwtdio none -start_epmd false -kernel inet_dist_use_interface {127,0,0,1}",
        "RABBITMQ_CONFIG_FILE": str(folder / "rabbitmq.conf"),
        "RABBITMQ_CONF_ENV_FILE": str(folder / "none"),
        "RABBITMQ_ENABLED_PLUGINS_FILE": str(folder / "plugins"),
        "RABBITMQ_MNESIA_BASE": str(folder / "data"),
        "RABBITMQ_LOG_BASE": str(folder / "log"),
    }
    processes = []
    try:
        with (folder / "output").open("wb") as log:
            for words in (["epmd", "-address", "127.0.0.1", "-port", str(mapper_port)], [SERVER]):
                processes.append(
                    subprocess.Popen(
                        words, env=env, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True
                    )
                )
        _wait_for(port, processes[-1], folder / "output")
        yield port
    finally:
        for process in reversed(processes):
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def _wait_for(port, server, log):
    end = time.monotonic() + 120
    while server.poll() is None and time.monotonic() < end:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    raise AssertionError(f"RabbitMQ did not start:\n{log.read_text()[-3000:]}")
