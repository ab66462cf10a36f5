"""A real OpenLDAP server on loopback, with a certificate of its own and made-up members."""

import os
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

import ldap3
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from tests.operations.installs import free_port
from tests.support import require

BASE = "dc=example,dc=org"
MANAGER, SECRET = f"cn=manager,{BASE}", "the manager's password"
CONFIGURATION = """
include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
include /etc/ldap/schema/inetorgperson.schema
include /etc/ldap/schema/nis.schema
# As Active Directory has it.
attributetype (1.2.840.113556.1.4.8 NAME 'userAccountControl' SYNTAX 1.3.6.1.4.1.1466.115.121.1.27)
# Like Active Directory, take a name with no password for an anonymous bind.
allow bind_anon_dn
modulepath /usr/lib/ldap
moduleload back_mdb
TLSCertificateFile "{folder}/server.pem"
TLSCertificateKeyFile "{folder}/server.key"
database mdb
dbnosync
directory "{folder}"
suffix "{base}"
rootdn "{manager}"
rootpw "{secret}"
access to attrs=userPassword by anonymous auth
access to * by users read
"""


def write_certificate(path: Path):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=localhost")
    days = (now - timedelta(days=1), now + timedelta(days=1))
    builder = x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number(), *days)
    builder = builder.add_extension(x509.SubjectAlternativeName([x509.DNSName("localhost")]), critical=False)
    pem = serialization.Encoding.PEM
    path.write_bytes(builder.sign(key, hashes.SHA256()).public_bytes(pem))
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.with_suffix(".key").write_bytes(secret)


class Slapd:
    def __init__(self, folder):
        self.port, self.tls_port, self.certificate = free_port(), free_port(), folder / "server.pem"

    def connect(self):
        server = ldap3.Server("127.0.0.1", self.port, get_info=ldap3.NONE)
        self.manager = ldap3.Connection(server, MANAGER, SECRET, auto_bind=True, raise_exceptions=True)
        self.manager.add(BASE, ["dcObject", "organization"], {"o": "Example"})

    def add_person(self, name, password, full_name="Test user", **more):
        dn = f"cn={ldap3.utils.dn.escape_rdn(full_name)}+uid={name},{BASE}"
        values = {"sn": "Test", "userPassword": password.encode()} | more
        self.manager.add(dn, ["inetOrgPerson", "extensibleObject"], values)
        return dn

    def add_group(self, name, *members):
        self.manager.add(f"cn={name},{BASE}", "groupOfNames", {"member": [MANAGER, *members]})

    def remove_group(self, name):
        self.manager.delete(f"cn={name},{BASE}")

    def empty(self):
        self.manager.search(BASE, "(objectClass=*)", ldap3.LEVEL)
        for entry in list(self.manager.response):
            self.manager.delete(entry["dn"])


@contextmanager
def running_slapd(folder):
    program = shutil.which("slapd", path=os.pathsep.join([os.environ["PATH"], "/usr/sbin"]))
    require(program and Path("/etc/ldap/schema").is_dir(), "Debian's slapd")
    slapd = Slapd(folder)
    write_certificate(slapd.certificate)
    configuration = folder / "slapd.conf"
    configuration.write_text(CONFIGURATION.format(folder=folder, base=BASE, manager=MANAGER, secret=SECRET))
    addresses = f"ldap://127.0.0.1:{slapd.port} ldaps://127.0.0.1:{slapd.tls_port}"
    with subprocess.Popen([program, "-d", "none", "-f", configuration, "-h", addresses]) as process:
        try:
            for _ in range(300):
                with socket.socket() as probe:
                    if process.poll() is not None or not probe.connect_ex(("127.0.0.1", slapd.port)):
                        break
                time.sleep(0.1)
            slapd.connect()
            yield slapd
            slapd.manager.unbind()
        finally:
            process.terminate()
