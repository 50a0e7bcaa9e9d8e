"""Writes the two statistical tables of the crate.

Usage: train.py FOLDER...

Each FOLDER holds UTF-8 texts named LANGUAGE.txt, as extract_texts.py writes them, and counts
equally however long its texts are. src/legacy/language.rs describes the format of languages.bin.
"""

import math
import re
import struct
import sys
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
Pairs = dict[tuple[str, str], float]

SOURCE = Path(__file__).parent.parent / "src"
LATIN = ("af br ca cs cy da de en eo es et eu fi fo fr ga gd gl hr hu is it lb lt lv mt nl no pl "
         "pt ro sk sl sq sv tr vi").split()
# Blends stand in for languages without a model, and for text that mixes several.
BLENDS = {"western": "ca da de es fi fr ga is it nl pt sv", "central": "cs hr hu pl ro sk sl"}
OTHER_ALPHABETS = "ar ar_visual be bg el fa he he_visual ja_kana kk mk ru sr th uk ur".split()
CJK = "ja ko zh zh_Hant".split()
# Other ways to write a language, and the texts that they are counted from.
SOURCES = {"ar_visual": "ar", "he_visual": "he", "ja_kana": "ja ja_kana ja_kana"}

# What the code pages write in place of letters that they lack.
SUBSTITUTES = str.maketrans("șțی", "şţي")
VIETNAMESE_TONES = "\u0300\u0301\u0303\u0309\u0323"
BOUNDARY, FOREIGN = " ", "?"
STROKES = str.maketrans("łđøæœıħß", "ldoaoihs")
VOWELS = "aeiouyаеиоуыэюяієαεηιουω"
LONGEST_TEXT = 600_000
RAREST_LETTER = 4e-5
FOREIGN_SHARE = 2**-11
# The share of each chance that comes from groups of letters and not from the pair itself.
SMOOTHING, BLEND_SMOOTHING = 0.03, 0.35
# The least share of an accented letter in a blend.
BLEND_LETTER = 0.001
RARE_PAIR = 0.05
LONE_SHARE = 0.002
DAMPING = 0.7
RAREST_CJK = 2**-15


def eighths_of_bits(probability: float) -> int:
    return min(255, round(-8 * math.log2(probability)))


def split_tones(letter: str) -> str:
    parts = unicodedata.normalize("NFD", letter)
    base = "".join(part for part in parts if part not in VIETNAMESE_TONES)
    return unicodedata.normalize("NFC", base) + "".join(p for p in parts if p in VIETNAMESE_TONES)


def half_width(text: str) -> str:
    """The words of kana, in half-width katakana. Shorter runs are mostly endings and particles."""
    narrow = {ord(unicodedata.normalize("NFKC", chr(c))): c for c in range(0xFF66, 0xFFA0)}
    narrow |= {code - 0x60: c for code, c in narrow.items() if 0x30A1 <= code <= 0x30F6}
    words = dict.fromkeys(re.findall("[ァ-ー]{2,}|(?<![一-鿿])[ぁ-ゖ]{3,}", text))
    return unicodedata.normalize("NFD", " ".join(words)).translate(narrow)


def as_in_code_page(language: str, text: str) -> str:
    text = text.replace("İ", "i").lower().translate(SUBSTITUTES)
    if language == "vi":
        # windows-1258 has some letters whole, and writers use them or do not.
        fewest = (c if c.encode("cp1258", "ignore") else split_tones(c) for c in text)
        return "".join(fewest) + "".join(map(split_tones, text))
    if language == "ja_kana":
        return half_width(text)
    return text[::-1] if language.endswith("_visual") else text


def shares(counters: Sequence[Mapping[T, float]]) -> dict[T, float]:
    total: dict[T, float] = {}
    for counter in counters:
        size = sum(counter.values()) * len(counters)
        for item, count in counter.items():
            total[item] = total.get(item, 0) + count / size
    return total


def is_letter(character: str) -> bool:
    return unicodedata.category(character)[0] in "LM" and character not in "ªºµ"


def words_of(text: str) -> dict[str, float]:
    """The weight of each word. A guess counts a word once, so the common ones are damped."""
    letters = "".join(c for c in set(text) if is_letter(c))
    counts = Counter(re.findall(f"[{letters}]+", text))
    return {word: count**DAMPING for word, count in counts.items()}


def family(letter: str) -> str:
    """The letter without its accents."""
    return unicodedata.normalize("NFD", letter.translate(STROKES))[0]


def sound(letter: str) -> str:
    if letter in (BOUNDARY, FOREIGN):
        return letter
    return "vowel" if family(letter) in VOWELS else "consonant"


def by_groups(pairs: Pairs, unigram: dict[str, float], group: Callable[[str], str]) -> Pairs:
    """The chance of each letter after each other, if only their groups mattered to each other."""
    joint: dict[tuple[str, str], float] = defaultdict(float)
    size: dict[str, float] = defaultdict(float)
    for letter, share in unigram.items():
        size[group(letter)] += share
    for (first, second), share in pairs.items():
        joint[group(first), group(second)] += share
    weights = {(a, b): (joint[group(a), group(b)] / size[group(b)] + RARE_PAIR) * unigram[b]
               for a in unigram for b in unigram}
    totals = {a: sum(weights[a, b] for b in unigram) for a in unigram}
    return {(a, b): weight / totals[a] for (a, b), weight in weights.items()}


def alphabet_of(language: str, texts: list[str]) -> str:
    latin = language not in OTHER_ALPHABETS
    counters = [Counter(text) for text in texts]
    # A blend has every letter of any of its languages.
    counts = [shares([c]) for c in counters] if language in BLENDS else [shares(counters)]
    own = {c for seen in counts for c, share in seen.items() if share > RAREST_LETTER
           and is_letter(c) and ("LATIN" in unicodedata.name(c) or c in VIETNAMESE_TONES) == latin}
    return "".join(sorted(own | set("abcdefghijklmnopqrstuvwxyz" if latin else "")))


def letter_pairs(language: str, texts: list[str]) -> tuple[str, bytes]:
    texts = [as_in_code_page(language, text) for text in texts]
    alphabet = alphabet_of(language, texts)
    symbols = [BOUNDARY, FOREIGN, *alphabet]
    vocabularies = [words_of(text) for text in texts]
    counted: list[Pairs] = [defaultdict(float) for _ in texts]
    for counts, words in zip(counted, vocabularies, strict=True):
        for word, weight in words.items():
            letters = [c if c in alphabet else FOREIGN for c in word]
            for pair in pairwise([BOUNDARY, *letters, BOUNDARY]):
                counts[pair] += weight
    pairs = shares(counted)

    unigram = {b: sum(pairs.get((a, b), 0) for a in symbols) + RAREST_LETTER for b in symbols}
    unigram[FOREIGN] = FOREIGN_SHARE
    own = {pair: share for pair, share in pairs.items() if FOREIGN not in pair}
    is_blend = language in BLENDS
    if is_blend:
        unigram |= {b: max(unigram[b], BLEND_LETTER) for b in alphabet if not b.isascii()}
    by_family, by_sound = by_groups(own, unigram, family), by_groups(own, unigram, sound)
    chances: Pairs = {}
    for a in symbols:
        row = sum(pairs.get((a, b), 0) for b in symbols)
        # The rarer a letter, the less its observed followers are trusted.
        trust = (1 - (BLEND_SMOOTHING if is_blend else SMOOTHING)) / (row + 2e-4)
        for b in symbols:
            general = unigram[b] if FOREIGN in (a, b) else (by_family[a, b] + by_sound[a, b]) / 2
            chances[a, b] = trust * pairs.get((a, b), 0) + (1 - trust * row) * general
    costs = [eighths_of_bits(chances[a, b]) for a in symbols for b in symbols]

    # Pairs make every letter that can start and end a word look like a word of its own.
    seen = shares([{w: n ** (1 / DAMPING) for w, n in words.items()} for words in vocabularies])
    alone = (seen.get(a, 0) + LONE_SHARE * chances[BOUNDARY, a] for a in symbols)
    return alphabet, bytes(costs + [eighths_of_bits(chance) for chance in alone])


def characters(texts: list[str]) -> tuple[str, bytes]:
    seen = shares([Counter(c for c in text if not c.isascii()) for text in texts])
    alphabet = "".join(sorted(c for c, share in seen.items() if share > RAREST_CJK))
    return alphabet, bytes(eighths_of_bits(0.9 * seen[c]) for c in alphabet)


def record(language: str, folders: list[Path]) -> bytes:
    names = (BLENDS | SOURCES).get(language, language).split()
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
    (SOURCE / "common_cjk.bin").write_bytes(common_cjk())


if __name__ == "__main__":
    main([Path(argument) for argument in sys.argv[1:]])
