"""One server for a whole class: preheated kernels, a cap on them, and nothing but the lessons."""

import hashlib
import ipaddress
import logging
import os
import secrets
import shutil
import signal
import socket
import sys
import tempfile
import warnings
from collections.abc import AsyncIterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from frexplore.dashboard import proxy
from frexplore.dashboard.notebooks import copy_notebooks
from frexplore.dashboard.seats import Seats
from frexplore.dashboard.servers import NO_RESTARTS, TEMPLATE, THREADED, prepare_kernels

HAND_INS = Path("frexplore-hand-ins")


def _fill(folder: Path, own_lessons: Path | None) -> set[str]:
    """Copy the lessons to serve, and return the notebooks' names."""
    if own_lessons is None:
        copy_notebooks(folder)
    else:
        # An instructor's own notebook may need the data or modules that lie beside it.
        for path in own_lessons.glob("[!.]*"):
            if path.is_file():
                shutil.copy(path, folder)
    return {path.name for path in folder.glob("*.ipynb")}


def _host(address: str) -> str:
    """Return what visitors type to reach a server that listens on an address."""
    if ipaddress.ip_address(address).is_unspecified:
        return socket.gethostname()
    return f"[{address}]" if ":" in address else address


def token_for(address: str, chosen: str | None, has_proxy: bool = False) -> str:
    """Return the token that visitors need. Only a server for this computer alone may go without."""
    try:
        is_private = ipaddress.ip_address(address).is_loopback and not has_proxy
    except ValueError:
        raise ValueError(
            f"{address!r} is not an IP address. Use 0.0.0.0 to listen on every network."
        ) from None
    if chosen is not None and not (
        len(chosen) >= 8 and chosen.isascii() and chosen.replace("-", "").isalnum()
    ):
        raise ValueError("A token needs at least 8 characters: letters, digits and hyphens.")
    return chosen or ("" if is_private else secrets.token_hex(12))


def serve_workshop(
    address: str,
    port: int,
    token: str | None,
    most_kernels: int,
    idle_minutes: float,
    preheat: Sequence[str],
    ready: int = 1,
    own_lessons: Path | None = None,
    hand_ins: Path = HAND_INS,
    public_url: str | None = None,
    embed_in: Sequence[str] = (),
) -> None:
    """Serve the lessons until interrupted, starting with ``ready`` kernels for each of ``preheat``."""
    public = proxy.PublicAddress.read(public_url, "--public-url") if public_url else None
    sites = proxy.embedding_sites(embed_in, public)
    token = token_for(address, token, has_proxy=public is not None)
    os.environ |= {f"{library}_NUM_THREADS": "1" for library in THREADED}
    os.environ["FREXPLORE_SHARED"] = "1"  # Pages then report to the board, and offer to hand in.
    prepare_kernels()
    # A shell starts its background jobs with interrupts ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    from traitlets.config import Config
    from voila.tornado.handler import TornadoVoilaHandler

    from frexplore.classroom.course import course
    from frexplore.classroom.hand_ins import HandIns
    from frexplore.classroom.room import Room
    from frexplore.classroom.routes import routes
    from frexplore.dashboard import forking
    from frexplore.dashboard.application import Application

    board_secret, reports = secrets.token_hex(16), HandIns(hand_ins)

    class Page(TornadoVoilaHandler):
        has_left = False

        def on_connection_close(self) -> None:
            self.has_left = True

        async def get_generator(self, path: str | None = None) -> AsyncIterator[str]:
            if path not in lessons:
                self.set_status(404)
                yield self.render_template("404.html", status_code=404)
                return
            seats: Seats = self.settings["seats"]
            async with seats.taken() as seat:
                if seat is None:
                    self.set_status(503)
                    self.set_header("Retry-After", "20")
                    yield self.render_template("full.html")
                    return
                async for piece in super().get_generator(path):
                    yield piece
                if self.has_left:
                    await seats.free(seat)

    class Workshop(Application):
        def replacements(self) -> dict[type, type]:
            return {TornadoVoilaHandler: Page}

        def init_settings(self) -> dict[str, Any]:
            settings = super().init_settings()
            # The pools have their first filling. Topping them up would slow the class's arrival.
            for pool in getattr(self.kernel_manager, "kernel_pools_config", {}).values():
                pool["pool_size"] = min(pool["pool_size"], 1)
            # With no token, only the Host header tells this computer's pages from a stranger's.
            settings["allow_remote_access"] = bool(token)
            if token:
                # Students then stay logged in if the server is restarted with the same token.
                settings["cookie_secret"] = hashlib.sha256(f"cookie {token}".encode()).digest()
            # Jupyter's own login page is about `jupyter server list` and setting passwords.
            settings["jinja2_env"].loader.searchpath[:0] = self.template_paths[:1]
            if public:
                settings |= proxy.proxy_settings(public, sites)
                self.identity_provider.secure_cookie = public.is_secure
            if sites:
                proxy.keep_logins_in_frames(self.identity_provider)
            return settings | {"seats": Seats(self.kernel_manager, most_kernels)}

        def init_handlers(self) -> list[Any]:
            if public:
                proxy.accept_prefix(self.app, public.prefix)
            room = Room(course(Path(folder)))
            return routes(room, reports, board_secret, self.class_address) + super().init_handlers()

        def stop(self) -> None:
            # Voilà's own version first finishes starting every kernel that it had meant to.
            # Pages and kernels that are cut off half way would each log a traceback.
            logging.disable()
            warnings.simplefilter("ignore")
            forking.ForkingProvisioner.close()
            for kernel in self.kernel_manager.list_kernel_ids():
                with suppress(OSError, AttributeError):
                    self.kernel_manager.get_kernel(kernel).provisioner.process.kill()
            shutil.rmtree(self.connection_dir, ignore_errors=True)

        def own_address(self) -> str:
            return f"http://{_host(address)}:{self.port}/"

        def home(self) -> str:
            return str(public or self.own_address())

        def class_address(self) -> str:
            return f"{self.home()}?token={token}" if token else self.home()

        def launch_browser(self) -> None:
            # Voilà calls this once it is listening.
            if public:
                print(f"The proxy must pass {public} on to {self.own_address()}")
            print(
                f"Give your class this address: {self.class_address()}\n"
                f"Keep this one to yourself, for the board: {self.home()}board/{board_secret}\n"
                f"Reports that are handed in go to {reports.folder}\n"
                f"There is room for {most_kernels} open lessons. Press Ctrl+C to stop.",
                flush=True,
            )

    # A folder of its own means that there is no other file to reach.
    with (
        tempfile.TemporaryDirectory(prefix="frexplore-") as folder,
        tempfile.TemporaryDirectory(prefix="frexplore-jobs-") as jobs,
    ):
        os.environ["FREXPLORE_JOBS"] = jobs
        lessons = _fill(Path(folder), own_lessons)
        idle_seconds = max(1, round(60 * idle_minutes))
        pools = {name: {"pool_size": ready if name in preheat else 0} for name in lessons}
        options = [f"--Voila.token={token}"] if token else []
        if public:
            # A proxy looks for the server on one port only.
            options += [
                f"--Voila.base_url={public.prefix}",
                "--Voila.server_url=/",
                "--Voila.port_retries=0",
            ]
        # Windows cannot fork, and macOS's own libraries do not survive it.
        if sys.platform == "linux":
            options.append(f"--KernelProvisionerFactory.default_provisioner_name={forking.NAME}")
        Workshop.launch_instance(
            [
                folder,
                TEMPLATE,
                NO_RESTARTS,
                f"--Voila.ip={address}",
                f"--port={port}",
                *options,
                "--PasswordIdentityProvider.allow_password_change=False",
                "--Voila.open_browser=True",
                "--Voila.log_level=ERROR",
                f"--VoilaConfiguration.preheat_kernel={bool(preheat)}",
                "--VoilaConfiguration.allow_template_override=NO",
                "--VoilaConfiguration.allow_theme_override=NO",
                "--VoilaConfiguration.file_denylist=.*",
                f"--MappingKernelManager.cull_idle_timeout={idle_seconds}",
                f"--MappingKernelManager.cull_interval={min(60, idle_seconds // 3 + 1)}",
                "--MappingKernelManager.cull_connected=True",
            ],
            config=Config(VoilaKernelManager={"kernel_pools_config": pools}),
        )
