"""The server's socket. It is claimed before the data loads, and accepts connections only afterwards."""

import errno
import os
import socket

from reasoning.errors import ScopsError


class PortError(ScopsError):
    """An address that cannot be listened on."""


class Port:
    def __init__(self, host: str, number: int) -> None:
        self._host, self._number = host, number
        try:
            found = socket.getaddrinfo(host, number, type=socket.SOCK_STREAM)
            # Where a name has both kinds of address, clients are surest to try IPv4.
            family, kind, protocol, _, address = min(found, key=lambda each: each[0] != socket.AF_INET)
            self._socket = socket.socket(family, kind, protocol)
            self._reuse(True)
            self._socket.bind(address)
            self._reuse(False)
        except (OSError, UnicodeError) as error:
            raise self._error(error) from None

    @property
    def url(self) -> str:
        """Where a client on this machine finds the server."""
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self._host, self._host)
        return f"http://{f'[{host}]' if ':' in host else host}:{self._socket.getsockname()[1]}"

    def listen(self) -> socket.socket:
        try:
            self._reuse(True)
            self._socket.listen()
        except OSError as error:
            raise self._error(error) from None
        return self._socket

    def _reuse(self, allowed: bool) -> None:
        """On, it lets a restart pass over closing connections. Off, no second server can bind meanwhile."""
        if os.name == "posix":
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, allowed)

    def _error(self, error: Exception) -> PortError:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            return PortError(
                f"Port {self._number} on {self._host} is in use. Stop what uses it, or choose another --port."
            )
        cause = getattr(error, "strerror", None) or "that is no host name"
        return PortError(
            f"Cannot listen on {self._host}, port {self._number}: {cause}. See --host and --port."
        )
