"""A parcel's file: a signed label, and the compressed contents that the label names by their hash.

    FleetLife parcel 1
    the label, as one line of JSON
    the Ed25519 signature of those two lines, in hexadecimal
    the contents, as gzipped JSON

No database. Whether the signer is to be trusted is for `receiving.py`.
"""

import gzip
import hashlib
import io
import json
import zlib
from dataclasses import asdict, dataclass
from datetime import date, datetime
from typing import Any, NoReturn

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from analysis.messages import InputError, Message, gettext_noop

EXTENSION = ".parcel"
MAX_CONTENTS_BYTES = 300 * 2**20
_NAME, _FORMAT = b"FleetLife parcel ", b"1"
_LONGEST_LABEL = 4096

_NOT_A_PARCEL = gettext_noop("“%(file)s” is not a FleetLife parcel. A log goes under Uploads.")
_DAMAGED = gettext_noop(
    "“%(file)s” has been damaged or altered since it was made, so nothing in it is used. Ask for a new copy."
)
_NEWER = gettext_noop(
    "“%(file)s” was made by a newer FleetLife. Upgrade this one, then add the parcel again."
)
_TOO_LARGE = gettext_noop("“%(file)s” holds more than a parcel may: %(limit)s MB once it is unpacked.")


@dataclass(frozen=True)
class Label:
    site: str
    kind: str
    # The squadron's name, the workshop's mark, or the key of the site that a parts list is for.
    subject: str
    title: str
    # Higher for each later parcel: the time in microseconds, or more if the clock has gone back.
    number: int
    made_at: str
    made_by: str
    marking: str = ""
    key: str = ""
    sha256: str = ""


def new_private_key() -> str:
    return Ed25519PrivateKey.generate().private_bytes_raw().hex()


def public_key_of(private_key: str) -> str:
    return (
        Ed25519PrivateKey.from_private_bytes(bytes.fromhex(private_key)).public_key().public_bytes_raw().hex()
    )


def fingerprint(public_key: str) -> str:
    """Short enough to read out on the telephone."""
    digest = hashlib.sha256(bytes.fromhex(public_key)).hexdigest().upper()
    return " ".join(digest[at : at + 4] for at in range(0, 32, 4))


def seal(label: Label, contents: dict[str, Any], private_key: str) -> bytes:
    text = json.dumps(
        contents, ensure_ascii=False, separators=(",", ":"), allow_nan=False, default=_moment
    ).encode()
    if len(text) > MAX_CONTENTS_BYTES:
        raise too_large(label.title)
    body = gzip.compress(text, compresslevel=6, mtime=0)
    signed = asdict(label) | {"key": public_key_of(private_key), "sha256": hashlib.sha256(body).hexdigest()}
    head = _NAME + _FORMAT + b"\n" + json.dumps(signed).encode() + b"\n"
    signature = Ed25519PrivateKey.from_private_bytes(bytes.fromhex(private_key)).sign(head)
    return head + signature.hex().encode() + b"\n" + body


def _moment(value: date) -> str:
    return value.isoformat()


def verified_label(parcel: bytes, file_name: str) -> Label:
    """The label, if every byte is as the holder of its key made it."""
    if not parcel.startswith(_NAME):
        raise InputError(Message("not-a-parcel", _NOT_A_PARCEL, {"file": file_name}))
    try:
        first, line, signature, body = parcel.split(b"\n", 3)
        values = json.loads(line[:_LONGEST_LABEL])
        key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(values["key"]))
        key.verify(signed := bytes.fromhex(signature.decode()), b"%s\n%s\n" % (first, line))
        if signed.hex().encode() != signature or hashlib.sha256(body).hexdigest() != values["sha256"]:
            raise InvalidSignature
        if first != _NAME + _FORMAT:
            raise newer(file_name)
        return _checked(Label(**values))
    except InputError:
        raise
    except (InvalidSignature, ValueError, KeyError, TypeError, RecursionError) as error:
        raise InputError(Message("parcel-damaged", _DAMAGED, {"file": file_name})) from error


def _checked(label: Label) -> Label:
    """Anyone can sign a label, and it is shown before its signer is known."""
    texts = [value for name, value in asdict(label).items() if name != "number"]
    if not all(isinstance(each, str) and len(each) <= 200 and each.isprintable() for each in texts):
        raise ValueError("text")
    if (
        type(label.number) is not int
        or not 0 <= label.number < 2**63
        or label.key != bytes.fromhex(label.key).hex()
    ):
        raise ValueError("number")
    made_at = datetime.fromisoformat(label.made_at)
    if made_at.tzinfo is None or not 1970 <= made_at.year < 9000:
        raise ValueError("time")
    return label


def contents_of(parcel: bytes, file_name: str) -> Any:
    """Only of a parcel that is verified, and from a known site."""
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(parcel.split(b"\n", 3)[3])) as body:
            text = body.read(MAX_CONTENTS_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError("not gzip") from error
    if len(text) > MAX_CONTENTS_BYTES:
        raise too_large(file_name)
    return json.loads(text, parse_constant=_no_constant)


def _no_constant(name: str) -> NoReturn:
    raise ValueError(name)


def newer(file_name: str) -> InputError:
    return InputError(Message("parcel-newer", _NEWER, {"file": file_name}))


def too_large(name: str) -> InputError:
    return InputError(
        Message("parcel-too-large", _TOO_LARGE, {"file": name, "limit": MAX_CONTENTS_BYTES // 2**20})
    )
