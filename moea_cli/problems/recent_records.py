"""The records of a run's latest evaluations, in a hash table that kernels can use without calling Python."""

from typing import Protocol

import numpy as np

from moea_cli.native.intrinsics import copy_bytes, pointer, prefetch, row_address, signed, unsigned
from moea_cli.native.jit import Array, inline, kernel
from moea_cli.native.random import INCREMENT, mix

MOST_BYTES = 32 * 2**20
# A slot's low bits hold an entry's number. The rest are bits of its key's digest, which spare most looks at entries.
_NUMBER = 2**20 - 1


class Table(Protocol):
    # Addresses: of the entries, each a key and then its record, and of the slots, which are 0 while free.
    entries: int
    slots: int
    key_words: int
    record_words: int
    slot_count: int
    capacity: int
    size: int


@inline
def _entry(table: Table, held: int) -> int:
    return table.entries + 8 * ((held & _NUMBER) - 1) * (table.key_words + table.record_words)


@inline
def digest_of(table: Table, key: int) -> int:
    """Of the key at this address. Its slot is seldom in a cache, so a caller had best do something else meanwhile."""
    words, total = pointer(key, np.uint64), unsigned(0)
    for k in range(table.key_words):
        total += mix(words[k] + unsigned(k + 1) * INCREMENT)
    prefetch(table.slots + 4 * (signed(total) & (table.slot_count - 1)))
    return signed(total)


@inline
def _tag(digest: int) -> int:
    return (digest >> 32) & ~_NUMBER


@inline
def _slot_of(table: Table, key: int, digest: int) -> int:
    """The one that has the key, or else the free one that it would take."""
    words, slots, slot = pointer(key, np.uint64), pointer(table.slots, np.int32), digest & (table.slot_count - 1)
    while slots[slot]:
        if slots[slot] & ~_NUMBER == _tag(digest):
            other, k = pointer(_entry(table, slots[slot]), np.uint64), 0
            while k < table.key_words and other[k] == words[k]:
                k += 1
            if k == table.key_words:
                break
        slot = (slot + 1) & (table.slot_count - 1)
    return slot


@inline
def recall(table: Table, key: int, digest: int, out: int) -> bool:
    """Copies the key's record, if there is one. Both are given by address."""
    held = pointer(table.slots, np.int32)[_slot_of(table, key, digest)]
    if held:
        copy_bytes(out, _entry(table, held) + 8 * table.key_words, 8 * table.record_words)
    return held != 0


@inline
def keep(table: Table, key: int, digest: int, found: int) -> None:
    """A full table starts again."""
    slots = pointer(table.slots, np.int32)
    if table.size == table.capacity:
        table.size = 0
        for slot in range(table.slot_count):
            slots[slot] = 0
    slot = _slot_of(table, key, digest)
    if not slots[slot]:
        table.size += 1
        slots[slot] = _tag(digest) | table.size
    copy_bytes(_entry(table, slots[slot]), key, 8 * table.key_words)
    copy_bytes(_entry(table, slots[slot]) + 8 * table.key_words, found, 8 * table.record_words)


@kernel
def _recall_rows(table: Array, keys: Array, records: Array, known: Array) -> None:
    for row in range(len(keys)):
        key = row_address(keys, row)
        known[row] = recall(table[0], key, digest_of(table[0], key), row_address(records, row))


@kernel
def _keep_rows(table: Array, keys: Array, records: Array) -> None:
    for row in range(len(keys)):
        key = row_address(keys, row)
        keep(table[0], key, digest_of(table[0], key), row_address(records, row))


class RecentRecords:
    """Keys are so many words, and records so many doubles. `table` is an array of one struct with those fields."""

    def __init__(self, table: Array, key_words: int, record_words: int) -> None:
        self._table, self._key_words, self._record_words = table, key_words, record_words
        table["key_words"], table["record_words"] = key_words, record_words
        self._allocate(min(max(1, MOST_BYTES // (8 * (key_words + record_words + 2))), _NUMBER))

    def _allocate(self, capacity: int) -> None:
        self._entries = np.empty((capacity, self._key_words + self._record_words), dtype=np.uint64)
        self._slots, table = np.zeros(1 << (2 * capacity - 1).bit_length(), dtype=np.int32), self._table
        table["entries"], table["slots"] = self._entries.ctypes.data, self._slots.ctypes.data
        table["slot_count"], table["capacity"], table["size"] = len(self._slots), capacity, 0

    def forget(self) -> None:
        """Frees the memory, but for one record."""
        self._allocate(1)

    def recall_rows(self, keys: Array) -> tuple[Array, Array]:
        """A record for each key, and a mask of those that are known."""
        records, known = np.empty((len(keys), self._record_words)), np.empty(len(keys), dtype=np.bool_)
        _recall_rows(self._table, keys, records, known)
        return records, known

    def keep_rows(self, keys: Array, records: Array) -> None:
        _keep_rows(self._table, keys, records)

    def _as_row(self, key: bytes) -> Array:
        return np.frombuffer(key, dtype=np.uint64).reshape(1, self._key_words).copy()

    def get(self, key: bytes) -> bytes | None:
        records, known = self.recall_rows(self._as_row(key))
        return records.tobytes() if known[0] else None

    def put(self, key: bytes, found: bytes) -> None:
        """Without any mark that follows the numbers."""
        self.keep_rows(self._as_row(key), np.frombuffer(found, count=self._record_words)[None].copy())
