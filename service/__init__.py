"""fatigue-service: fatigue checks of machine parts, with a record that shows tampering.

The public interface is the HTTP API, the ``fatigue-service`` command, the ``FATIGUE_*`` settings, and two
Python names: ``service.__version__`` and ``service.app.create_app``. Everything else is internal.
"""

import os

__version__ = "1.1.0"
__all__ = ["__version__"]

# Before anything imports Arrow: its own allocator keeps what each thread has freed, a gigabyte or more a worker.
os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
