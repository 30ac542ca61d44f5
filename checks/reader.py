#!/usr/bin/env python3
"""A second reader of regrow shares, written from docs/format.md and docs/scheme.md alone.

Usage: reader.py SHARE... > secret

Takes k shares of format 1 or 2, or those of enough groups, binary or in undamaged text form, and prints
their ids on standard error.
It is neither constant-time nor streaming. Needs the packages blake3 and cryptography.
"""

import re
import sys
from dataclasses import dataclass
from datetime import date
from math import gcd
from pathlib import Path

from blake3 import blake3
from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

MAGIC = b"\x89regrow"
PERFECT, UNCONDITIONAL, COMPACT = range(3)
SEGMENT = 65536
ALPHABET = "QPZRY9X8GF2TVDW0S3JN54KHCE6MUA7L"
BCH = (0x19DC500CE73FDE210, 0x1BFAE00DEF77FE529, 0x1FBD920FFFE7BEE52,
       0x1739640BDEEE3FDAD, 0x07729A039CFC75F5A)
FORBIDDEN = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
DEGREES = sorted(3**a * 5**b * 17**c for a in range(9) for b in range(7) for c in range(4))

# GF(256): EXP[i] is 3^i, and TIMES[c] is the translation table that multiplies by c.
EXP = [1]
while len(EXP) < 255:
    EXP.append(EXP[-1] ^ EXP[-1] << 1 ^ (0x11B if EXP[-1] & 0x80 else 0))
LOG = {x: i for i, x in enumerate(EXP)}
TIMES = [bytes(c and x and EXP[(LOG[c] + LOG[x]) % 255] for x in range(256)) for c in range(256)]

Row = list[bytes]


class Refused(Exception):
    """The input is not k good shares of one set."""


def need(condition: object, cause: str) -> None:
    if not condition:
        raise Refused(cause)


def derive(purpose: str, x: bytes) -> bytes:
    return blake3(x, derive_key_context="regrow v1 " + purpose).digest()


def mac(key: bytes, x: bytes) -> bytes:
    return blake3(x, key=key).digest()


def u64(x: int) -> bytes:
    return x.to_bytes(8, "little")


def power(x: int, e: int) -> int:
    return EXP[LOG[x] * e % 255]


def scale(c: int, symbol: bytes) -> bytes:
    return symbol.translate(TIMES[c])


def add(*symbols: bytes) -> bytes:
    total = 0
    for symbol in symbols:
        total ^= int.from_bytes(symbol)
    return total.to_bytes(len(symbols[0]))


def rotate(symbol: bytes, j: int, m: int) -> bytes:
    """Multiply by z^j."""
    turns, shift = divmod(j, m)
    split = len(symbol) // m * (m - shift)
    return scale(power(3, turns + 1), symbol[split:]) + scale(power(3, turns), symbol[:split])


def evaluate(coefficients: Row, p: int) -> bytes:
    return add(*(scale(power(p, i), c) for i, c in enumerate(coefficients)))


def interpolate(values: dict[int, bytes]) -> Row:
    """The coefficients of the polynomial with these values, by Newton's method."""
    xs, c = list(values), list(values.values())
    for j in range(1, len(c)):
        for i in reversed(range(j, len(c))):
            c[i] = scale(power(xs[i] ^ xs[i - j], -1), add(c[i], c[i - 1]))
    for j in reversed(range(len(c) - 1)):
        for i in range(j, len(c) - 1):
            c[i] = add(c[i], scale(xs[j], c[i + 1]))
    return c


def cut(data: bytes, size: int) -> Row:
    return [data[i : i + size] for i in range(0, len(data), size)]


class Code:
    """A product-matrix code. Its matrix M is kept as a list of columns."""

    def __init__(self, k: int, d: int, msr: bool) -> None:
        self.k, self.d, self.msr = k, d, msr
        self.alpha = d - k + 1 if msr else d
        self.t = k * self.alpha if msr else k * (2 * d - k + 1) // 2
        self.v = d - 2 * k + 2 if msr else 0

    def point(self, seat: int) -> int:
        return power(3, self.v + seat - 1)

    def share(self, matrix: list[Row], seat: int) -> Row:
        return [evaluate(column, self.point(seat)) for column in matrix]

    def message(self, matrix: list[Row]) -> Row:
        if self.msr:
            return [y for i in range(self.k) for y in self.share(matrix, i + 1)]
        return [matrix[c][r] for r in range(self.k) for c in range(r, self.d)]

    def solve(self, shares: dict[int, Row]) -> list[Row]:
        """Find M from the shares of k seats."""
        rows = {self.point(seat): row for seat, row in shares.items()}
        zero = bytes(len(next(iter(rows.values()))[0]))
        return self.solve_msr(rows, zero) if self.msr else self.solve_mbr(rows, zero)

    def solve_mbr(self, rows: dict[int, Row], zero: bytes) -> list[Row]:
        k, d = self.k, self.d
        right = [interpolate({p: row[c] for p, row in rows.items()}) for c in range(k, d)]
        left = []
        for c in range(k):
            below = [column[c] for column in right]
            rest = {p: add(row[c], evaluate([zero] * k + below, p)) for p, row in rows.items()}
            left.append(interpolate(rest) + below)
        return left + [column + [zero] * (d - k) for column in right]

    def solve_msr(self, rows: dict[int, Row], zero: bytes) -> list[Row]:
        alpha = self.alpha
        rows = rows | {power(3, i): [zero] * alpha for i in range(self.v)}
        phi_s1, phi_s2 = {}, {}
        for a in list(rows)[:alpha]:
            p, q = {}, {}
            for b in rows.keys() - {a}:
                ab, ba = evaluate(rows[a], b), evaluate(rows[b], a)
                q[b] = scale(power(power(a, alpha) ^ power(b, alpha), -1), add(ab, ba))
                p[b] = add(ab, scale(power(a, alpha), q[b]))
            phi_s1[a], phi_s2[a] = interpolate(p), interpolate(q)
        return [interpolate({a: row[c] for a, row in phi_s1.items()})
                + interpolate({a: row[c] for a, row in phi_s2.items()}) for c in range(alpha)]


@dataclass
class Stripe:
    code: Code
    hiding: bool
    u: int
    c: int
    lanes: int

    def payload(self, matrix: list[Row]) -> bytes:
        y, m = self.code.message(matrix), self.u
        if not self.hiding:
            return b"".join(y)
        nodes = (pow(256, i, 255 * m) for i in range(self.c))
        return b"".join(add(*(rotate(x, j * e, m) for j, x in enumerate(y))) for e in nodes)


def layout(code: Code, hiding: bool, w: int, size: int) -> list[Stripe]:
    """The stripes of a payload of this size."""
    u, c = (next(m for m in DEGREES if m >= code.t), w) if hiding else (1, code.t)
    lanes = max([-(-2560 // u)] + [2**e for e in range(20) if code.t * u * 2**e <= 2**19])
    full, rest = divmod(size, c * u * lanes)
    counts = [lanes] * full + ([-(-rest // (c * u))] if rest else [])
    return [Stripe(code, hiding, u, c, count) for count in counts]


def from_text(data: bytes) -> bytes:
    blocks = re.findall(rb"-BEGIN REGROW [A-Z ]*-+([^-]*)-+END REGROW", data)
    need(len(blocks) == 1, "neither a binary share nor one block of text")
    values = [ALPHABET.find(chr(c)) for c in b"".join(blocks[0].upper().split())]
    need(values and -1 not in values, "the text is empty or has a stray character")
    bits = []
    for i, word in enumerate(cut(bytes(values), 60)):
        r, last = 1, 60 * (i + 1) >= len(values)
        for v in [i >> 15 & 31, i >> 10 & 31, i >> 5 & 31, i & 31, int(last), *word]:
            top, r = r >> 60, r % 2**60 << 5 ^ v
            for b, g in enumerate(BCH):
                r ^= g * (top >> b & 1)
        need(r == 0 and len(word) > 13, f"line {i + 1} of the block fails its check")
        bits += [f"{v:05b}" for v in word[:-13]]
    size, padding = divmod(5 * len(bits), 8)
    number = int("".join(bits), 2)
    need(padding < 5 and number % 2**padding == 0, "the text is wrongly padded")
    return (number >> padding).to_bytes(size)


class Cursor:
    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, 0

    def take(self, size: int) -> bytes:
        self.at += size
        need(self.at <= len(self.data), "a field runs past the end")
        return self.data[self.at - size : self.at]

    def number(self, size: int = 1) -> int:
        return int.from_bytes(self.take(size), "little")

    def text(self, size: int = 1) -> bytes:
        raw = self.take(self.number(size))
        text = raw.decode(errors="replace")
        need(text.encode() == raw and not FORBIDDEN.search(text), "a text is not plain UTF-8")
        return raw


def record_hash(kind: int, version: int, body: bytes) -> bytes:
    return derive("record", MAGIC + bytes([kind, version]) + len(body).to_bytes(4, "little") + body)


def digests(h: bytes, chunks: Row) -> Row:
    return [mac(h, data + u64(i) + b"\0")[:24] for i, data in enumerate(chunks)]


def fingerprint(h: bytes, chunks: Row, length: int) -> bytes:
    return mac(h, b"".join(digests(h, chunks)) + u64(length) + b"\1")[:24]


class Pact:
    """A policy of groups, with the commitments to their parts and to the whole."""

    def __init__(self, body: Cursor) -> None:
        start, self.needed = body.at, body.number()
        self.parts = []
        for _ in range(body.number()):
            body.text()
            k, n = body.number(), body.number()
            need(1 <= k <= n, "a group cannot be met")
            for _ in range(2 * n):
                body.text()
            self.parts.append(body.take(32))
        need(1 <= self.needed <= len(self.parts) <= 16, "the policy cannot be met")
        self.whole, self.length = body.take(32), body.number(8)
        self.id = derive("pact", body.data[start : body.at])


class Share:
    """One share, checked in full, but for the fingerprint of a spare seat after a reshare."""

    def __init__(self, data: bytes) -> None:
        file = Cursor(data if data.startswith(MAGIC) else from_text(data))
        magic, kind, version = file.take(7), file.number(), file.number()
        need(magic == MAGIC and kind in (1, 14), "not a share")
        need((kind, version) in ((1, 1), (1, 2), (14, 1)), "made by a newer regrow")
        self.solo = kind == 14
        self.version = 2 if self.solo else version
        self.pact: Pact | None = None
        self.group = 0
        body = file.take(file.number(4))
        h = record_hash(kind, version, body)
        need(file.take(8) == h[:8], "the header is damaged")
        self.read_header(Cursor(body))

        end = 8 + (0 if self.mode == UNCONDITIONAL else 24 * self.seats)
        size = end + 32 * self.committed + 8
        chunks = Cursor(file.take(max(0, len(file.data) - file.at - size)))
        fields = file.take(size - 8)
        need(file.take(8) == mac(h, fields + b"\2")[:8], "the trailer is damaged or cut off")
        self.length, self.prints = int.from_bytes(fields[:8], "little"), cut(fields[8:end], 24)
        self.commitment = fields[end:]
        need(not self.pact or (self.commitment, self.length)
             == (self.pact.parts[self.group], self.pact.length + 64), "not held to its group's part")
        self.set_id = derive("set id" + " 2" * (self.version - 1), self.charter + fields)[:16]
        # Any k shares hold the secret, which bounds the length before stripes are listed.
        need(self.length <= self.k * len(chunks.data), "the secret's length does not fit")

        if self.mode == COMPACT:
            self.sealed = self.length + 16 * (self.length // SEGMENT + 1)
            self.stripes = layout(self.code, True, self.w, 96)
            self.stripes += layout(self.bare, False, self.w, self.sealed)
        else:
            self.stripes = layout(self.code, True, self.w, self.length + 64)
        sizes = [s.code.alpha * s.u * s.lanes for s in self.stripes]
        need(sum(sizes) + 24 * len(sizes) == len(chunks.data), "the file has the wrong length")
        pairs = [(chunks.take(size), chunks.take(24)) for size in sizes]
        self.chunks = [chunk for chunk, _ in pairs]
        for i, digest in enumerate(digests(h, self.chunks)):
            need(digest == pairs[i][1], f"chunk {i} is damaged")
        self.by_pieces = bool(self.prints) and self.epoch > 0 and self.seat > self.n
        if self.prints and not self.by_pieces:
            own = fingerprint(h, self.chunks, self.length)
            need(own == self.prints[self.seat - 1], "forged: the fingerprint does not fit")

    def read_header(self, body: Cursor) -> None:
        k, d, n, spare, w, code, mode = body.take(7)
        need(code <= 1 and mode <= COMPACT, "made by a newer regrow")
        seats, msr = n + spare, Code(k, d, True)
        msr_fits = msr.v >= 0 and seats + msr.v <= 255 // gcd(msr.alpha, 255)
        self.code, self.bare = Code(k, d, code == 1), Code(k, d, msr_fits)
        need((k, d, spare, w, code, mode) == (1, 1, 0, 1, 0, PERFECT) if self.solo else
             2 <= k <= d <= n <= seats <= 255 and (d < seats or k == n)
             and 1 <= w <= d - k + 1 and self.code.t <= 4096
             and (code == 0 or msr_fits and mode != COMPACT), "the parameters are impossible")
        self.k, self.d, self.n, self.seats, self.w, self.mode = k, d, n, seats, w, mode
        body.text()
        names = [body.text() for _ in range(body.number())]
        need(not names or len(names) == n and 0 < max(map(len, names)) <= 128,
             "the holders' names do not fit")
        body.take(16)
        self.epoch = body.number(4)
        body.take(32 if self.epoch else 0)
        self.committed = 0
        self.proven = False
        self.seal_id = b""
        if self.version == 2:
            self.read_details(body)
            self.committed = body.number()
            allowed = [0] if mode == UNCONDITIONAL else [0, 1] if self.epoch else [1]
            need(self.committed in allowed, "the commitment does not fit the mode")
            need(not self.proven or self.committed and self.epoch, "it cannot be proven")
        need(not self.pact or mode == PERFECT, "a group is of another mode")
        need(not self.solo or self.pact and not self.epoch, "a solo share is of no group")
        self.charter = body.data[: body.at]
        self.seat = body.number()
        need(1 <= self.seat <= seats, "the seat does not exist")
        need(body.at == len(body.data), "bytes are left over in the header")

    def read_details(self, body: Cursor) -> None:
        last, is_box = 0, False
        while number := body.number():
            need(number <= 8, "made by a newer regrow")
            need(number > last, "the details are out of order")
            last = number
            if number == 1:
                try:
                    date(body.number(2), body.number(), body.number())
                except ValueError:
                    raise Refused("the date does not exist") from None
            elif number == 2:
                need(0 < len(body.text()) <= 128, "the owner does not fit")
            elif number == 3:
                need(0 < len(body.text(2)) <= 1024, "the note does not fit")
            elif number == 6:
                self.pact, self.group = Pact(body), body.number()
                need(self.group < len(self.pact.parts), "the group does not exist")
            elif number == 7:
                self.proven = True
            elif number == 5:
                is_box = True
            elif number == 8:
                need(is_box, "only a box has a seal")
                self.seal_id = body.take(16)
            elif number == 4:
                contacts = [body.text() for _ in range(body.number())]
                need(len(contacts) == self.n and any(contacts), "the contacts do not fit")

    def fits(self, matrices: list[list[Row]], seat: int) -> bool:
        """Whether this issued seat's share, encoded again, has its fingerprint."""
        chunks = [b"".join(s.code.share(matrix, seat)) for s, matrix in zip(self.stripes, matrices)]
        h = record_hash(1, self.version, self.charter + bytes([seat]))
        return fingerprint(h, chunks, self.length) == self.prints[seat - 1]

    def spare_fingerprint(self, matrices: list[list[Row]]) -> bytes:
        """Hash the fingerprints of the pieces that its sponsors would send to this seat."""
        prints = b""
        for helper in range(1, (self.d if self.version == 1 else self.n) + 1):
            h = record_hash(2, self.version, self.charter + bytes([self.seat, helper, 0]))
            piece = [evaluate(s.code.share(matrix, helper), s.code.point(self.seat))
                     for s, matrix in zip(self.stripes, matrices)]
            prints += fingerprint(h, piece, self.length)
        return derive("spare fingerprint", prints)[:24]


def untag(payload: bytes, length: int) -> bytes:
    key, secret, tag = payload[:32], payload[32 : 32 + length], payload[32 + length : 64 + length]
    need(mac(key, secret + u64(length)) == tag, "the tag is wrong: a share is false")
    return secret


def decrypt(key: bytes, ciphertext: bytes) -> bytes:
    cipher, segments = AESGCM(key), cut(ciphertext, SEGMENT + 16)
    nonces = (u64(i) + bytes([0, 0, 0, i == len(segments) - 1]) for i in range(len(segments)))
    try:
        return b"".join(cipher.decrypt(nonce, x, None) for nonce, x in zip(nonces, segments))
    except InvalidTag:
        raise Refused("the ciphertext fails its tag: a share is false") from None


def combine(shares: list[Share]) -> bytes:
    """Decode from the first k shares, and check all of them against the result."""
    first = shares[0]
    need(all(x.set_id == first.set_id for x in shares), "the shares are of different sets")
    need(len({x.seat for x in shares}) == len(shares), "a seat is given twice")
    need(len(shares) >= first.k, f"{first.k} shares are needed, not {len(shares)}")
    matrices = []
    for i, stripe in enumerate(first.stripes):
        rows = {x.seat: cut(x.chunks[i], stripe.u * stripe.lanes) for x in shares}
        matrices.append(stripe.code.solve(dict(list(rows.items())[: first.k])))
        need(all(stripe.code.share(matrices[i], seat) == row for seat, row in rows.items()),
             f"the shares disagree in stripe {i}: one is false")
    for x in shares:
        need(not x.by_pieces or x.spare_fingerprint(matrices) == x.prints[x.seat - 1],
             f"forged: the fingerprint of seat {x.seat} does not fit")
    payloads = [stripe.payload(matrix) for stripe, matrix in zip(first.stripes, matrices)]
    if first.mode == COMPACT:
        tagged, ciphertext = payloads[0][:96], b"".join(payloads[1:])[: first.sealed]
        secret, rest = decrypt(untag(tagged, 32), ciphertext), derive("ciphertext", ciphertext)
    else:
        tagged = b"".join(payloads)[: first.length + 64]
        secret, rest = untag(tagged, first.length), b""
    if first.committed:
        ends = bytes([first.mode]) + u64(first.length) + tagged[:32] + tagged[-32:]
        need(derive("commitment", ends + rest) == first.commitment,
             "the result is not what the dealer committed to")
    elif first.prints and first.epoch:
        fitting = sum(first.fits(matrices, seat + 1) for seat in range(first.n))
        need(fitting >= min(first.n, 2 * first.k - 1), "too few holders' fingerprints fit the result")
    return secret


def combine_groups(pact: Pact, shares: list[Share]) -> bytes:
    need(all(x.pact and x.pact.id == pact.id for x in shares), "the shares are of different secrets")
    groups = [[x for x in shares if x.group == i] for i in range(len(pact.parts))]
    parts = {i + 1: combine(own) for i, own in enumerate(groups) if own and len(own) >= own[0].k}
    need(len(parts) >= pact.needed, f"{pact.needed} groups are needed, not {len(parts)}")
    payload = interpolate(dict(list(parts.items())[: pact.needed]))[0]
    ends = bytes([PERFECT]) + u64(pact.length) + payload[:32] + payload[-32:]
    need(derive("commitment", ends) == pact.whole, "the result is not what the dealer committed to")
    return untag(payload, pact.length)


def load(path: str) -> Share:
    try:
        return Share(Path(path).read_bytes())
    except Refused as cause:
        raise Refused(f"{path}: {cause}") from None


def main() -> None:
    try:
        need(sys.argv[1:], "usage: reader.py SHARE... > secret")
        shares = [load(path) for path in sys.argv[1:]]
        pact = shares[0].pact
        secret = combine_groups(pact, shares) if pact else combine(shares)
        print("set", shares[0].set_id.hex("-", 4), file=sys.stderr)
        if shares[0].committed:
            name = pact.id if pact else shares[0].commitment
            print("secret id", name[:16].hex("-", 2), file=sys.stderr)
        sys.stdout.buffer.write(secret)
        sys.stdout.buffer.flush()
    except (Refused, OSError) as cause:
        sys.exit(f"reader.py: {cause}")


if __name__ == "__main__":
    main()
