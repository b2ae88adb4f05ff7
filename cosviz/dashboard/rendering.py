"""Run one notebook in a new kernel, with Voila's executor, and ask its panels for their first views."""

import asyncio
import json
import logging
import os
import sys
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any
from uuid import uuid4

import psutil
import zmq
from ipykernel.kernelspec import get_kernel_dict
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from nbclient.exceptions import DeadKernelError
from voila.app import Voila
from voila.execute import VoilaExecutor

from cosviz.dashboard import notebooks
from cosviz.dashboard.options import Options

# Many kernels share the cores, and each BLAS thread reserves buffers of its own.
ONE_BLAS_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1")
# A notebook that takes longer than this no longer keeps others from starting.
SECONDS_OF_A_TURN = 10
# A view that takes longer comes over the page's own connection, with a progress bar.
SECONDS_FOR_A_FIRST_VIEW = 4
SECONDS_BETWEEN_WAKINGS = 0.5
SECONDS_BETWEEN_LOOKS = 0.25


class OwnPython(KernelSpecManager):
    """Every kernel is this Python, whichever kernels the user has registered."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        launch = [sys.executable, "-P", "-m", "cosviz.dashboard.kernel", "-f", "{connection_file}"]
        return KernelSpec(**get_kernel_dict() | {"argv": launch})


class Rendering:
    """A notebook and its kernel. It starts to run at once; its outputs are there when `task` is done."""

    def __init__(self, voila: Voila, options: Options, name: str, turn: asyncio.Semaphore) -> None:
        self.name = name
        self.kernel_id = str(uuid4())
        self.failed = False
        self._voila, self._options, self._path = voila, options, options.folder / name
        self._delay_file = Path(voila.connection_dir, f"delay-{self.kernel_id}.json")
        self._stamp = notebooks.stamp(self._path)
        self._stamps_beside = notebooks.stamps_beside(options.folder)
        self.notebook = notebooks.read(self._path)
        self._executor = VoilaExecutor(self.notebook, parent=voila, allow_errors=True, show_tracebacks=True)
        # It would report a page that was left while it loaded as a kernel's death.
        self._executor.log = logging.Logger(name, logging.CRITICAL)
        self._launch: asyncio.Future[None] | None = None
        self.task = asyncio.create_task(self._render(turn))

    @property
    def widgets(self) -> Mapping[str, Any]:
        """Each widget's state when the last cell ended, by its id."""
        return self._executor.widget_state

    @property
    def lost(self) -> bool:
        """Whether the notebook has run, but has no kernel to answer for it."""
        return self.task.done() and (self.failed or self.kernel_id not in self._voila.kernel_manager)

    @property
    def delay(self) -> tuple[str, float] | None:
        """What holds the kernel up, and how far that is."""
        with suppress(OSError, ValueError):
            return None if self.lost else tuple(json.loads(self._delay_file.read_bytes()))
        return None

    @property
    def megabytes(self) -> float:
        with suppress(psutil.Error, AttributeError):  # not started yet, or gone
            process = psutil.Process(self._executor.km.provisioner.pid)
            # On Windows a virtual environment's python.exe only starts the real one.
            family = [process, *process.children()] if os.name == "nt" else [process]
            return sum(each.memory_info().rss for each in family) / 1e6
        return 0

    @property
    def is_edited(self) -> bool:
        return notebooks.stamp(self._path) != self._stamp

    @property
    def is_current(self) -> bool:
        """Whether neither the notebook nor any module or data beside it has changed."""
        return not self.is_edited and notebooks.stamps_beside(self._options.folder) == self._stamps_beside

    async def first_view(self, model_id: str, parameters: Mapping[str, str]) -> str:
        """Asked as a browser would ask, so the link meets the same checks. Empty if there is none in time."""
        client = self._executor.kc
        request = {"action": "first_view", "arguments": [parameters], "ticket": uuid4().hex}
        content = {"comm_id": model_id, "data": {"method": "custom", "content": request}}
        client.shell_channel.send(client.session.msg("comm_msg", content))
        with suppress(TimeoutError):
            async with asyncio.timeout(SECONDS_FOR_A_FIRST_VIEW) as limit:
                while client.channels_running:
                    if self.delay:
                        limit.reschedule(asyncio.get_running_loop().time() + SECONDS_FOR_A_FIRST_VIEW)
                    try:
                        message = await client.get_iopub_msg(timeout=SECONDS_BETWEEN_LOOKS)
                    except Empty:
                        continue
                    reply = message["content"].get("data", {}).get("content")
                    if isinstance(reply, dict) and reply.get("ticket") == request["ticket"]:
                        return str(reply.get("html", ""))
        return ""

    def hand_over(self) -> None:
        """From here on only the browser speaks to the kernel."""
        if client := self._executor.kc:
            client.stop_channels()

    async def close(self) -> None:
        kernels = self._voila.kernel_manager
        self.task.cancel()
        await asyncio.wait([self.task, self._launch or self.task])
        self.hand_over()
        if self.kernel_id in kernels:
            # A page's kernel has nothing to save, and one that is computing would keep us waiting.
            await kernels.shutdown_kernel(self.kernel_id, now=True)

    async def _render(self, turn: asyncio.Semaphore) -> None:
        async with asyncio.TaskGroup() as tasks, turn:
            running, end = tasks.create_task(self._run()), time.monotonic() + SECONDS_OF_A_TURN
            while not (running.done() or self.delay) and time.monotonic() < end:
                await asyncio.wait([running], timeout=SECONDS_BETWEEN_LOOKS)

    async def _run(self) -> None:
        kernels = self._voila.kernel_manager
        try:
            self._launch = asyncio.ensure_future(self._start_kernel())
            # Shielded, because a launch that is cut short leaves a process that nobody knows of.
            await asyncio.shield(self._launch)
            self._executor.km = kernels.get_kernel(self.kernel_id)
            await self._executor.async_start_new_kernel_client()
            # Seats are cleared by connection, not by activity, for which each reply would be read twice.
            kernels.stop_watching_activity(self.kernel_id)
            for position, cell in enumerate(self.notebook.cells):
                await self._execute(cell, position)
            self._executor.km.execution_state = "idle"
        except Exception as error:
            self.failed = True
            # nbclient takes being cancelled for the kernel's death.
            if not self.task.cancelling():
                cause = "Python ended" if isinstance(error, DeadKernelError) else repr(error)
                print(f"{self.name} did not run to its end: {cause}", file=sys.stderr)

    async def _execute(self, cell: Any, position: int) -> None:
        """The executor answers an Output widget on the socket that it waits on, which can lose a wake-up.

        Both ends are therefore woken until the cell is done.
        """
        client = self._executor.kc

        async def wake() -> None:
            while True:
                await asyncio.sleep(SECONDS_BETWEEN_WAKINGS)
                client.kernel_info()
                client.shell_channel.socket.get(zmq.EVENTS)

        waking = asyncio.create_task(wake())
        try:
            await self._executor.execute_cell(cell, None, position, store_history=False)
        finally:
            waking.cancel()

    async def _start_kernel(self) -> None:
        environment = {
            **ONE_BLAS_THREAD,
            **os.environ,
            # An empty IPython folder keeps the user's start-up files and extensions out.
            "IPYTHONDIR": str(Path(self._voila.connection_dir, "ipython")),
            "PLOTLY_RENDERER": "plotly_mimetype",
            "VOILA_KERNEL_ID": self.kernel_id,
            "COSVIZ_PAGE": str(self._path),
            "COSVIZ_PAGE_DELAY": str(self._delay_file),
            "COSVIZ_PAGE_IS_PUBLIC": "1" * self._options.is_public,
            "COSVIZ_PAGE_MEGABYTES": str(self._options.max_memory),
        }
        await self._voila.kernel_manager.start_kernel(kernel_id=self.kernel_id, path="", env=environment)
