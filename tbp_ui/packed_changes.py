"""Write a what-if's changes as one short word for an address, and read them back."""

import base64
import json
import zlib
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from tbp.experiments import Change, WhatIf, key_of
from tbp_core.day import InputError
from tbp_ui.storage.home import cache

LOST_CHANGES = "The changes in this link are damaged, or are not on this computer."
MOST_LETTERS, MOST_CHANGES, MOST_BYTES = 1500, 60, 100_000
"""A word holds no more, so that it passes proxies and a stranger's link cannot ask for much."""

_WHOLE, _KEPT = "z1.", "k1."
"""A word has the changes themselves, or their key in the cache. The digit is the format."""


def pack_changes(changes: Sequence[Change]) -> str:
    """Return the word for these changes, which is empty for none.

    Changes that are too long for an address go into the cache, and the word only names them.
    """
    if not changes:
        return ""
    word, text = _packed(tuple(changes))
    if len(word) <= MOST_LETTERS and len(changes) <= MOST_CHANGES and len(text) <= MOST_BYTES:
        return word
    name = key_of(word)
    cache().fetch(key_of(_KEPT, name), lambda: {"text": np.frombuffer(text, np.uint8)})
    return _KEPT + name


def unpack_changes(word: str) -> list[Change]:
    """Return the changes that a word stands for, or none if it cannot be read."""
    try:
        if word.startswith(_KEPT) and (kept := cache().get(key_of(_KEPT, word[len(_KEPT) :]))):
            return _read(kept["text"].tobytes())
        if word.startswith(_WHOLE):
            data = base64.urlsafe_b64decode(word[len(_WHOLE) : MOST_LETTERS] + "==")
            reader = zlib.decompressobj()
            changes = _read(reader.decompress(data, MOST_BYTES))
            return changes if reader.eof and len(changes) <= MOST_CHANGES else []
    except (ValueError, InputError, zlib.error):
        pass
    return []


@lru_cache(maxsize=16)
def _packed(changes: tuple[Change, ...]) -> tuple[str, bytes]:
    tables = [change.as_table() for change in changes]
    text = json.dumps({"changes": tables}, separators=(",", ":"), default=np.generic.item).encode()
    return _WHOLE + base64.urlsafe_b64encode(zlib.compress(text, 9)).decode().rstrip("="), text


def _read(text: bytes) -> list[Change]:
    changes = list(WhatIf.from_json(text, "the address").changes)
    json.dumps(json.loads(text), ensure_ascii=False).encode()  # half a character cannot be shown
    return changes
