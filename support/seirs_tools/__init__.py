"""The `seirs` command. Neither of the other two packages imports this one."""

import sys

# If JupyterLab is installed, nbformat would spend two seconds on loading this checker of addresses, and never use it.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
