"""A class's server as students see it: behind a proxy, and inside a course site's page."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

_ADDRESS = re.compile(
    r"https?://([a-z0-9.-]+|\[[0-9a-f:]+\])(:\d{1,5})?(/[\w.~-]+)*/?", re.I | re.A
)


@dataclass(frozen=True)
class PublicAddress:
    """An ``origin``, such as https://example.edu, and a path that starts and ends with a slash."""

    origin: str
    prefix: str = "/"

    @classmethod
    def read(cls, text: str, option: str) -> "PublicAddress":
        if not _ADDRESS.fullmatch(text):
            raise ValueError(
                f"{option} cannot be {text!r}. Give an address such as https://example.edu/lab/, "
                "with no ? or # part."
            )
        parts = urlsplit(text)
        usual_port = ":443" if parts.scheme == "https" else ":80"
        host = parts.netloc.lower().removesuffix(usual_port)
        return cls(f"{parts.scheme}://{host}", f"{parts.path.rstrip('/')}/")

    @property
    def is_secure(self) -> bool:
        return self.origin.startswith("https:")

    def __str__(self) -> str:
        return self.origin + self.prefix


def embedding_sites(given: Sequence[str], public: PublicAddress | None) -> list[str]:
    """Return the origins that may show the lessons in a frame."""
    if given and not (public and public.is_secure):
        raise ValueError(
            "--embed-in needs an https:// --public-url, since browsers keep nobody logged in to a "
            "plain HTTP page inside another site."
        )
    return [PublicAddress.read(site, "--embed-in").origin for site in given]


def proxy_settings(public: PublicAddress, sites: Sequence[str]) -> dict[str, Any]:
    """Return Tornado's settings."""
    headers = {
        "Content-Security-Policy": " ".join(["frame-ancestors 'self'", *sites]),
        # Otherwise nginx holds a lesson's words back until its last cell has run.
        "X-Accel-Buffering": "no",
    }
    # Not every proxy passes on the Host header, with which a page's origin is otherwise compared.
    return {"allow_origin": public.origin, "headers": headers}


def accept_prefix(application: Any, prefix: str) -> None:
    """Route each request alike, whether the proxy has taken the prefix off its path or not."""
    find_handler = application.find_handler
    stem = prefix.rstrip("/")

    def find(request: Any, **options: Any) -> Any:
        if f"{request.path}/".startswith(prefix):
            request.path = request.path.removeprefix(stem) or "/"
        else:
            # Redirects are made from this, and must lead back through the proxy.
            request.uri = stem + request.uri
        return find_handler(request, **options)

    application.find_handler = find


def keep_logins_in_frames(provider: Any) -> None:
    """Set the login cookie in the one form that browsers accept inside another site's page."""

    def set_login_cookie(handler: Any, user: Any) -> None:
        name = provider.get_cookie_name(handler)
        value = handler.create_signed_value(name, provider.user_to_cookie(user)).decode()
        # Python's own cookies know "Partitioned" only from 3.14.
        flags = "HttpOnly; Secure; SameSite=None; Partitioned"
        handler.add_header("Set-Cookie", f"{name}={value}; Path={handler.base_url}; {flags}")

    provider.set_login_cookie = set_login_cookie
