"""Settings, which all come from the environment."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

import platformdirs

from service.errors import SetupError


@dataclass(frozen=True)
class Settings:
    database_url: str = field(repr=False)
    admin_token: str | None = field(default=None, repr=False)
    public_read: bool = False
    proxies: int = 0
    public_url: str | None = None
    session_hours: int = 12

    @property
    def default_url(self) -> str:
        """Where the service is, for a command that cannot see it running."""
        return self.public_url or "http://127.0.0.1:8000"

    @property
    def sub_path(self) -> str:
        """Such as ``/tools/fatigue``, or empty."""
        return urlsplit(self.public_url or "").path.rstrip("/")

    @classmethod
    def from_environment(cls) -> "Settings":
        public_url = os.environ.get("FATIGUE_PUBLIC_URL", "").rstrip("/")
        if public_url and not public_url.startswith(("http://", "https://")):
            raise SetupError("FATIGUE_PUBLIC_URL must start with https:// or http://.")
        return cls(
            database_url=os.environ.get("FATIGUE_DATABASE_URL") or _default_database(),
            admin_token=os.environ.get("FATIGUE_ADMIN_TOKEN") or None,
            public_read=bool(_whole("FATIGUE_PUBLIC_READ", 0, 0, 1)),
            proxies=_whole("FATIGUE_PROXIES", 0, 0, 9),
            public_url=public_url or None,
            session_hours=_whole("FATIGUE_SESSION_HOURS", 12, 1, 720),
        )


def _whole(name: str, default: int, low: int, high: int) -> int:
    text = os.environ.get(name, "").strip()
    if text and not (text.isdecimal() and low <= int(text) <= high):
        raise SetupError(f"{name} must be a whole number from {low} to {high}, not '{text}'.")
    return int(text) if text else default


def _default_database() -> str:
    path = platformdirs.user_data_path("fatigue-service") / "fatigue.sqlite3"
    former = Path(unquote(str(path).partition("?")[0]))  # where 1.0.0 put it, if the path holds a % or a ?
    return f"sqlite:///{quote(str(former if former.is_file() else path))}"


def bundled(folder: str) -> Path:
    """``migrations`` or ``seed_data``: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    inside = package / "_bundled" / folder
    return inside if inside.is_dir() else package.parent / folder
