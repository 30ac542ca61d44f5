#!/usr/bin/env python3
"""A second reader of a box's seal, written from docs/format.md alone.

Usage: seal_reader.py SHARE BOX

Checks that BOX is whole and bears the seal that SHARE names, and prints its time in milliseconds since 1970.
It needs no key, and opens nothing. Needs the packages blake3 and cryptography.
"""

import re
import sys
from base64 import b64decode, b64encode
from pathlib import Path

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from reader import Cursor, Refused, cut, derive, load, need, u64

CHUNK = 65536 + 16
BODY = rb"(?:[A-Za-z0-9+/]{64}\n)*[A-Za-z0-9+/]{0,63}\n"
HEADER = re.compile(
    rb"age-encryption\.org/v1\n(-> mlkem768x25519 [A-Za-z0-9+/]+\n" + BODY + rb")"
    rb"-> regrow-seal-1 ([A-Za-z0-9+/]{43})\n(" + BODY + rb")--- [A-Za-z0-9+/]{43}\n"
)


def unbase64(text: bytes) -> bytes:
    text = text.replace(b"\n", b"")
    need(len(text) % 4 != 1, "the header is damaged")
    data = b64decode(text + b"=" * (-len(text) % 4))
    need(b64encode(data).rstrip(b"=") == text, "the header is damaged")
    return data


def root(leaves: list[bytes]) -> bytes:
    if len(leaves) == 1:
        return leaves[0]
    left = 1 << (len(leaves) - 1).bit_length() - 1
    return derive("box run", root(leaves[:left]) + root(leaves[left:]))[:24]


def runs(payload: bytes) -> list[bytes]:
    chunks = cut(payload[16:], CHUNK)
    chunks[0] = payload[:16] + chunks[0]
    leaves = [derive("box chunk", chunk)[:24] for chunk in chunks]
    size = 1
    while size * 1024 < len(leaves):
        size *= 2
    return [root(leaves[i : i + size]) for i in range(0, len(leaves), size)]


def check(seal_id: bytes, box: bytes) -> int:
    header = HEADER.match(box)
    if not header:
        raise Refused("it has not the header of a sealed box")
    recipient, key, body = header[1], unbase64(header[2]), Cursor(unbase64(header[3]))
    need(derive("seal id", key)[:16] == seal_id, "it is sealed by another key")
    time, nonce, length, signature = body.number(8), body.take(16), body.number(8), body.take(64)
    payload = box[header.end() :]
    need(len(payload) == length >= 32 and payload[:16] == nonce, "it is cut off or damaged")
    hashes = b"".join(runs(payload))
    padded = hashes.ljust(1024 * 24, b"\0") if length > 16 + 16 * CHUNK else hashes
    need(body.data[body.at :] == padded, "it is damaged")
    digest = derive("box runs", nonce + u64(length) + hashes + recipient)
    try:
        Ed25519PublicKey.from_public_bytes(key).verify(signature, derive("box seal", u64(time) + digest))
    except InvalidSignature:
        raise Refused("its signature does not hold") from None
    return time


def main() -> None:
    try:
        need(len(sys.argv) == 3, "usage: seal_reader.py SHARE BOX")
        seal_id = load(sys.argv[1]).seal_id
        need(seal_id, "this share's set has no seal")
        print(check(seal_id, Path(sys.argv[2]).read_bytes()))
    except (Refused, OSError) as cause:
        sys.exit(f"seal_reader.py: {cause}")


if __name__ == "__main__":
    main()
