"""fatigue-service: fatigue checks of machine parts, with a record that shows tampering.

The public interface is the HTTP API, the ``fatigue-service`` command, the ``FATIGUE_*`` settings, and two
Python names: ``service.__version__`` and ``service.app.create_app``. Everything else is internal.
"""

__version__ = "1.0.0"
__all__ = ["__version__"]
