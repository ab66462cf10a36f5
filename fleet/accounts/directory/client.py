"""Asking the directory. Import this only where one is set up: its library is an extra."""

import logging
import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import ldap3
from django.conf import settings
from ldap3.core.exceptions import LDAPException, LDAPInvalidCredentialsResult
from ldap3.utils.conv import escape_filter_chars

from analysis.messages import InputError, Message, gettext_noop
from fleet.accounts.directory.members import Person, plain_dn

TIMEOUT_SECONDS = 5
# Active Directory's rule for groups within groups. Other servers find nothing by a rule that they lack.
IN_CHAIN = "1.2.840.113556.1.4.1941"
# The bit of Active Directory's userAccountControl.
DISABLED = 2

logger = logging.getLogger(__name__)


class Directory:
    def __init__(self, connection: ldap3.Connection) -> None:
        self.connection = connection

    def person(self, name: str) -> Person | None:
        attribute = settings.LDAP_NAME_ATTRIBUTE
        wanted = [attribute, "displayName", "cn", "userAccountControl"]
        entries = self._search(f"({attribute}={escape_filter_chars(name)})", wanted)
        if len(entries) != 1:
            return None
        values = {
            key.lower(): [value.decode(errors="replace") for value in found]
            for key, found in entries[0]["raw_attributes"].items()
            if found
        }
        # A server's own match is looser than the lock on guessing, which counts by the name as typed.
        if name.lower() not in map(str.lower, values.get(attribute.lower(), [])):
            return None
        if int(values.get("useraccountcontrol", ["0"])[0]) & DISABLED:
            return None
        full_name = (values.get("displayname") or values.get("cn") or [""])[0]
        return Person(name.lower(), entries[0]["dn"], full_name, self._groups(entries[0]["dn"], name))

    def accepts(self, person: Person, password: str) -> bool:
        if not password:  # that would be an anonymous bind, which succeeds
            return False
        try:
            _bound(self.connection.server, person.dn, password).unbind()
        except LDAPInvalidCredentialsResult:
            return False
        return True

    def _groups(self, dn: str, name: str) -> list[str]:
        dn, name = escape_filter_chars(dn), escape_filter_chars(name.lower())
        query = f"(|(member={dn})(member:{IN_CHAIN}:={dn})(uniqueMember={dn})(memberUid={name}))"
        return sorted(plain_dn(entry["dn"]) for entry in self._search(query, [ldap3.NO_ATTRIBUTES]))

    def _search(self, query: str, attributes: list[str]) -> list[dict[str, Any]]:
        self.connection.search(settings.LDAP_BASE, query, attributes=attributes, time_limit=TIMEOUT_SECONDS)
        # ldap3 raises nothing for a search that was cut short, and a missing group would change a role.
        if self.connection.result["result"]:
            raise LDAPException(self.connection.result["description"])
        return [entry for entry in self.connection.response if entry["type"] == "searchResEntry"]


@contextmanager
def opened() -> Iterator[Directory]:
    """The first server that answers. Any fault is an InputError that holds its cause."""
    try:
        connection = _first_that_answers()
        try:
            yield Directory(connection)
        finally:
            with suppress(LDAPException):
                connection.unbind()
    except (LDAPException, OSError) as error:
        logger.error("The directory cannot be used: %s", error)
        template = gettext_noop("The directory cannot be used: %(cause)s")
        raise InputError(Message("directory-failing", template, {"cause": str(error)[:300]})) from error


def _first_that_answers() -> ldap3.Connection:
    def connect(url: str) -> ldap3.Connection:
        tls = ldap3.Tls(validate=ssl.CERT_REQUIRED, ca_certs_file=settings.LDAP_CA_FILE or None)
        server = ldap3.Server(url.rstrip("/"), tls=tls, get_info=ldap3.NONE, connect_timeout=TIMEOUT_SECONDS)
        return _bound(server, settings.LDAP_BIND_DN, settings.LDAP_BIND_PASSWORD)

    *others, last = settings.LDAP_URLS
    for url in others:
        try:
            return connect(url)
        except (LDAPException, OSError) as error:
            logger.warning("The directory at %s cannot be used: %s", url, error)
    return connect(last)


def _bound(server: ldap3.Server, dn: str, password: str) -> ldap3.Connection:
    connection = ldap3.Connection(
        server,
        dn or None,
        # As bytes, or ldap3 would normalise it, which changes Thai's ำ.
        password.encode() or None,
        auto_referrals=False,
        read_only=True,
        raise_exceptions=True,
        receive_timeout=TIMEOUT_SECONDS,
    )
    try:
        connection.open(read_server_info=False)
        if not (server.ssl or settings.LDAP_UNENCRYPTED or connection.start_tls(read_server_info=False)):
            raise LDAPException("the server refused StartTLS")
        connection.bind(read_server_info=False)
    except BaseException:
        if connection.socket:
            connection.socket.close()
        raise
    return connection
