"""Writes the two statistical tables of the crate.

Usage: train.py FOLDER...

Each FOLDER holds UTF-8 texts named LANGUAGE.txt, as extract_texts.py writes them, and counts
equally however long its texts are. src/legacy/model.rs describes the format of languages.bin.
"""

import math
import struct
import sys
import unicodedata
from collections import Counter
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

SOURCE = Path(__file__).parent.parent / "src"
LATIN = ("af br ca cs cy da de en eo es et eu fi fo fr ga gd gl hr hu is it lb lt lv mt nl no pl "
         "pt ro sk sl sq sv tr vi").split()
# Blends stand in for languages without a model, and for text that mixes several.
BLENDS = {"western": "ca da de es fi fr ga is it nl pt sv", "central": "cs hr hu pl ro sk sl"}
OTHER_ALPHABETS = "ar be bg el fa he he_visual mk ru sr th uk ur".split()
CJK = "ja ko zh zh_Hant".split()

# What the code pages write in place of letters that they lack.
SUBSTITUTES = str.maketrans("șțی", "şţي")
VIETNAMESE_TONES = "\u0300\u0301\u0303\u0309\u0323"
BOUNDARY, FOREIGN = 0, 1
LONGEST_TEXT = 600_000
RAREST_LETTER = 4e-5
FOREIGN_SHARE = 2**-11
UNIGRAM_SHARE = 0.06
RAREST_CJK = 2**-15


def eighths_of_bits(probability: float) -> int:
    return min(255, round(-8 * math.log2(probability)))


def split_tones(letter: str) -> str:
    parts = unicodedata.normalize("NFD", letter)
    base = "".join(part for part in parts if part not in VIETNAMESE_TONES)
    return unicodedata.normalize("NFC", base) + "".join(p for p in parts if p in VIETNAMESE_TONES)


def as_in_code_page(language: str, text: str) -> str:
    text = text.replace("İ", "i").lower().translate(SUBSTITUTES)
    if language == "vi":
        # windows-1258 has some letters whole, and writers use them or do not.
        fewest = (c if c.encode("cp1258", "ignore") else split_tones(c) for c in text)
        return "".join(fewest) + "".join(map(split_tones, text))
    return text[::-1] if language == "he_visual" else text


def shares(counters: list[Counter[T]]) -> dict[T, float]:
    total: dict[T, float] = {}
    for counter in counters:
        size = counter.total() * len(counters)
        for item, count in counter.items():
            total[item] = total.get(item, 0) + count / size
    return total


def is_letter(character: str) -> bool:
    return unicodedata.category(character)[0] in "LM" and character not in "ªºµ"


def letter_pairs(language: str, texts: list[str]) -> tuple[str, bytes]:
    texts = [as_in_code_page(language, text) for text in texts]
    latin = language not in OTHER_ALPHABETS
    seen = shares([Counter(text) for text in texts])
    own = {c for c, share in seen.items() if is_letter(c) and share > RAREST_LETTER
           and ("LATIN" in unicodedata.name(c) or c in VIETNAMESE_TONES) == latin}
    alphabet = "".join(sorted(own | set("abcdefghijklmnopqrstuvwxyz" if latin else "")))
    index = {c: alphabet.find(c) + 2 if is_letter(c) else BOUNDARY for c in seen}
    coded = [[index[c] for c in text] for text in texts]
    pairs = shares([Counter(p for p in zip(t, t[1:]) if p != (BOUNDARY, BOUNDARY)) for t in coded])

    symbols = range(len(alphabet) + 2)
    unigram = [sum(pairs.get((a, b), 0) for a in symbols) + RAREST_LETTER for b in symbols]
    unigram[FOREIGN] = FOREIGN_SHARE
    costs = bytearray()
    for first in symbols:
        row = [pairs.get((first, second), 0) for second in symbols]
        # The rarer a letter, the less its observed followers are trusted.
        trust = (1 - UNIGRAM_SHARE) / (sum(row) + 2e-4)
        rest = 1 - trust * sum(row)
        costs.extend(eighths_of_bits(trust * row[s] + rest * unigram[s]) for s in symbols)
    return alphabet, bytes(costs)


def characters(texts: list[str]) -> tuple[str, bytes]:
    seen = shares([Counter(c for c in text if not c.isascii()) for text in texts])
    alphabet = "".join(sorted(c for c, share in seen.items() if share > RAREST_CJK))
    return alphabet, bytes(eighths_of_bits(0.9 * seen[c]) for c in alphabet)


def record(language: str, folders: list[Path]) -> bytes:
    names = BLENDS.get(language, language.removesuffix("_visual")).split()
    files = (folder / f"{name}.txt" for folder in folders for name in names)
    texts = [file.read_text("utf-8")[:LONGEST_TEXT] for file in files if file.exists()]
    if not texts:
        sys.exit(f"no text for {language} in the folders given\n\n{__doc__}")
    alphabet, costs = characters(texts) if language in CJK else letter_pairs(language, texts)
    fields = (language.encode(), alphabet.encode(), costs)
    return b"".join(struct.pack("<H", len(field)) + field for field in fields)


def common_cjk() -> bytes:
    """A bit for each code point from U+4E00 that a national standard lists as common."""
    first_levels = (("gb2312", 0xB0A1, 0xD7F9), ("euc_jp", 0xB0A1, 0xCFD3),
                    ("big5", 0xA440, 0xC67E), ("euc_kr", 0xB0A1, 0xC8FE))
    bits = bytearray((0xD7A8 - 0x4E00) // 8)
    for codec, first, last in first_levels:
        for code in range(first, last + 1):
            character = code.to_bytes(2).decode(codec, "replace")
            if len(character) == 1 and 0x4E00 <= ord(character) < 0xD7A8:
                bits[(ord(character) - 0x4E00) // 8] |= 1 << ord(character) % 8
    return bytes(bits)


def main(folders: list[Path]) -> None:
    records = (record(language, folders) for language in [*LATIN, *BLENDS, *OTHER_ALPHABETS, *CJK])
    (SOURCE / "legacy/languages.bin").write_bytes(b"".join(records))
    (SOURCE / "shape/common_cjk.bin").write_bytes(common_cjk())


if __name__ == "__main__":
    main([Path(argument) for argument in sys.argv[1:]])
