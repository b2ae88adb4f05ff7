"""JupyterLab on this machine, with this Python as its kernel, asking no other host for anything."""

import logging
import signal
import sys
from pathlib import Path

from ipykernel.kernelspec import RESOURCES, get_kernel_dict
from jupyter_client.kernelspec import NATIVE_KERNEL_NAME, KernelSpec, KernelSpecManager
from jupyterlab.labapp import LabApp
from traitlets.config import Config

from cosviz.dashboard import addresses
from cosviz.dashboard.connection import PromptConnection, encrypt_tcp
from cosviz.dashboard.options import Options, page_names


class _OwnPythonFirst(KernelSpecManager):
    """The notebooks ask for "python3", which the user may have registered for another environment."""

    def _get_kernel_spec_by_name(self, kernel_name: str, resource_dir: str) -> KernelSpec:
        if kernel_name == NATIVE_KERNEL_NAME:
            return KernelSpec(resource_dir=RESOURCES, **get_kernel_dict())
        return super()._get_kernel_spec_by_name(kernel_name, resource_dir)


def serve_lab(folder: Path, port: int, *, open_browser: bool) -> None:
    """Serve until Ctrl-C or SIGTERM."""
    # JupyterLab cannot be handed a socket, so we find a free port and let go of it again.
    with addresses.listen(Options.host, port) as free:
        port = free.getsockname()[1]
    config = Config()
    encrypt_tcp(config)
    config.ServerApp.update(
        ip=Options.host,
        port=port,
        root_dir=str(folder),
        open_browser=open_browser,
        allow_root=True,
        kernel_spec_manager_class=_OwnPythonFirst,
        kernel_websocket_connection_class=PromptConnection,
        log_level=logging.ERROR,
    )
    config.LabApp.update(
        default_url=f"/lab/tree/{page_names()[0]}",
        open_browser=open_browser,
        news_url=None,
        check_for_updates_class="jupyterlab.NeverCheckForUpdate",
        extension_manager="readonly",
        log_level=logging.ERROR,
    )
    server = LabApp.make_serverapp(config=config, jpserver_extensions={"jupyterlab": True})
    server.initialize(argv=[], starter_extension=LabApp.name)
    # Jupyter's own answer to Ctrl-C is a question, which the quiet log would leave half asked.
    signal.signal(signal.SIGINT, signal.getsignal(signal.SIGTERM))
    link = addresses.links(Options.host, server.port, server.identity_provider.token)[0]
    server.io_loop.add_callback(_announce, link, folder)
    server.start()


def _announce(link: str, folder: Path) -> None:
    print("JupyterLab is at", link, flush=True)
    print(f"Your notebooks are in {folder}. Press Ctrl-C to stop.", file=sys.stderr)
