"""Which encoding a text file is in, and whether Windows-1252 would garble it."""

import codecs
import re

NOT_TEXT = "is not text in a known encoding; save it as CSV in UTF-8"
NOT_WESTERN = "is in neither UTF-8 nor Windows-1252; save it as CSV in UTF-8"

# Nearly any bytes decode as Windows-1252. These give away another script, or UTF-8 mixed in.
_RUNS = re.compile(rb"[\xc0-\xff]{4}|[\xa1-\xff]{6}|[a-z]\xc3[\xa0-\xbf]")

# East Asian encodings spend two bytes on a character, of which the second may be ASCII.
_EAST_ASIAN = ("cp932", "cp949", "cp950", "gbk", "euc_jp")
_WORD = re.compile(rb"[\x40-\x7e\x80-\xff]{4,}")
_TWO_CHARACTERS = re.compile(rb"(?:[\x81-\xfe][\x40-\x7e\x80-\xfe]){2}")
_JOINER = re.compile("[–—…·•’\xa0@\\[-`{-~]|(?<=[A-Za-zÀ-ÿ])[\xad\xb4]")
_RARE_LETTER = re.compile("[ŠŒŽšœžŸ]")
_WESTERN_WORD = re.compile(
    "[“\u2018„\u201a«»\u2039¿¡°]{0,2}(?:[A-Za-zÀ-ÖØ-öø-ÿŠŒŽšœžŸ]*|.)[”“\u2018«»\u203a°ºª²³®™€]{0,2}"
)


def encodings_for(data: bytes) -> list[str]:
    """Those to try, by how the file begins."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return ["utf-32"]
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ["utf-16"]
    if b"\0" in data[:2]:
        return ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    return ["utf-8-sig", "cp1252"]


def foreign_at(data: bytes) -> int | None:
    """Where bytes that are not UTF-8 show that they are not Windows-1252 either."""
    if run := _RUNS.search(data):
        return run.start()
    western = set()
    for word in _WORD.finditer(data):
        if not word[0].isascii() and word[0] not in western:
            if _is_east_asian(word[0]):
                return word.start()
            western.add(word[0])
    return None


def _is_east_asian(word: bytes) -> bool:
    """It reads as such, while as Western text it has signs in the midst of its letters."""
    if not _TWO_CHARACTERS.search(word):
        return False
    text = word.decode("cp1252", "replace")
    stranded = _RARE_LETTER.search(text) and not re.search("[A-Za-z]", text)
    if not stranded and all(map(_WESTERN_WORD.fullmatch, _JOINER.split(text))):
        return False
    return any("\N{REPLACEMENT CHARACTER}" not in word.decode(e, "replace") for e in _EAST_ASIAN)
