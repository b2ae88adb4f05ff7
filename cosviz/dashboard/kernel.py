"""The kernel process behind a dashboard page: IPython without the tools for writing code."""

import sys

if __name__ == "__main__":
    # ipykernel and IPython load these when they can, and do without when the import fails.
    sys.modules.update(dict.fromkeys(["debugpy", "jedi"]))  # type: ignore[arg-type]

    from ipykernel.kernelapp import launch_new_instance

    launch_new_instance()
