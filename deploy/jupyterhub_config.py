"""JupyterHub for a class: everyone who logs in gets a cosviz dashboard of their own, and no way to run code.

    pip install 'cosviz[hub]' && npm install --global configurable-http-proxy
    COSVIZ_CLASS_PASSWORD=... jupyterhub --config deploy/jupyterhub_config.py

Students log in with a name of their choice and the class password. docs/serving.md says what to change
for real accounts, HTTPS or several machines.
"""

import os
import sys
from pathlib import Path

c = get_config()  # noqa: F821 (JupyterHub provides it)

c.JupyterHub.bind_url = os.environ.get("COSVIZ_HUB_URL", "http://127.0.0.1:8000")

# The names are no identity: whoever has the password can take any of them. So nobody is an admin.
password = os.environ.get("COSVIZ_CLASS_PASSWORD", "")
if len(password) < 8:
    sys.exit("Set COSVIZ_CLASS_PASSWORD to the password for the class, of 8 characters or more.")
c.JupyterHub.authenticator_class = "shared-password"
c.SharedPasswordAuthenticator.user_password = password
c.Authenticator.allow_all = True
# A name becomes part of a folder's path.
c.Authenticator.username_pattern = r"^[a-z0-9][a-z0-9._-]{0,39}$"

# All dashboards run under the hub's own account. That is sound only while the command is `cosviz serve`,
# which runs no code for its visitor: do not put JupyterLab here.
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = str(Path.cwd() / "homes" / "{username}")
c.Spawner.cmd = [sys.executable, "-m", "cosviz", "serve", "--hub"]
# Six pages at once for each user, and no idle kernels.
c.Spawner.args = ["--max-viewers", "6", "--preheat", "0"]
# One cache of compiled search code for all, also where the install folder is read-only.
c.Spawner.environment = {"NUMBA_CACHE_DIR": os.environ.get("NUMBA_CACHE_DIR", str(Path.cwd() / "compiled"))}
# The very first start compiles that code.
c.Spawner.http_timeout = 300

c.JupyterHub.active_server_limit = 40
c.JupyterHub.shutdown_on_logout = True

# Stop the server of a user who has had no page open for a quarter of an hour.
c.JupyterHub.services = [
    {"name": "idle-culler", "command": [sys.executable, "-m", "jupyterhub_idle_culler", "--timeout=900"]}
]
c.JupyterHub.load_roles = [
    {
        "name": "idle-culler",
        "services": ["idle-culler"],
        "scopes": ["list:users", "read:users:activity", "read:servers", "delete:servers"],
    }
]
