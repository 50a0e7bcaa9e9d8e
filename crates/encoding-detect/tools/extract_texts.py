"""Turns Debian's translated manual pages and CLDR into plain text, one file a language.

Usage: extract_texts.py ROOT OUT

ROOT holds the unpacked packages manpages-*, unicode-cldr-core and mecab-ipadic. Alternate manual
pages, and alternate runs of CLDR entries, go to OUT/train and OUT/test, each with `man` and `cldr`
inside. The readings of Japanese names and nouns go to OUT/train/readings.
"""

import gzip
import html
import re
import sys
import unicodedata
from pathlib import Path

MANUAL_LANGUAGES = {"nb": "no", "pt_BR": "pt", "zh_CN": "zh", "zh_TW": "zh_Hant"}
ROFF_ESCAPE = re.compile(r"\\(f\(..|f\[\w*\]|f.|\*?\(..|\*?\[[^]]*\]|\*.|s[-+]?\d+|[^- ])")
ENGLISH = re.compile(r"\b(the|and|with|that|this|from|are)\b", re.IGNORECASE)
CLDR_ENTRY = re.compile(r"<(?:annotation|displayName|relative|relativeTimePattern|unitPattern"
                        r"|month|day|language|territory|type|characterLabel)\b[^>]*>([^<]+)<")
CLDR_RUN = 40


def manual_page(path: Path) -> list[str]:
    """The translated paragraphs of one page."""
    source = gzip.decompress(path.read_bytes()).decode(errors="ignore")
    paragraphs = re.split(r"(?:^[.'].*\n|^\n)+", source, flags=re.MULTILINE)
    plain = (" ".join(ROFF_ESCAPE.sub("", p).replace("\\", "").split()) for p in paragraphs)
    return [text for text in plain if len(text) > 20 and not ENGLISH.search(text)]


def cldr_runs(common: Path, language: str) -> list[list[str]]:
    files = (common / folder / f"{language}.xml" for folder in ("annotations", "main"))
    source = "".join(file.read_text("utf-8") for file in files if file.exists())
    phrases = (phrase for entry in CLDR_ENTRY.findall(source) for phrase in entry.split("|"))
    entries = list(dict.fromkeys(html.unescape(p).replace("{0}", "7").strip() for p in phrases))
    entries = [entry for entry in entries if len(entry) > 1 and "↑" not in entry]
    runs = (entries[at:at + CLDR_RUN] for at in range(0, len(entries), CLDR_RUN))
    return [[", ".join(run[at:at + 4]) + "." for at in range(0, len(run), 4)] for run in runs]


def readings(dictionary: Path) -> str:
    """How names, places and nouns are spelled in katakana, as forms and bank records have them."""
    files = (dictionary / f"Noun{kind}.csv" for kind in (".name", ".place", ".verbal", ""))
    lists = ([row.split(",")[11] for row in f.read_text("euc_jp").splitlines()] for f in files)
    return "\n".join(word for words in lists for word in words[::1 + len(words) // 15_000]) + "\n"


def write(out: Path, source: str, language: str, documents: list[list[str]]) -> None:
    # Pages share boilerplate, which must not stand on both sides.
    seen: set[str] = set()
    for side, half in (("train", documents[0::2]), ("test", documents[1::2])):
        lines = [line for line in dict.fromkeys(l for d in half for l in d) if line not in seen]
        seen.update(lines)
        text = unicodedata.normalize("NFC", "\n".join(lines) + "\n")
        if len(text) > 4000:
            (out / side / source).mkdir(parents=True, exist_ok=True)
            (out / side / source / f"{language}.txt").write_text(text, "utf-8")


def main(root: Path, out: Path) -> None:
    for folder in sorted((root / "usr/share/man").iterdir()):
        pages = [page for page in sorted(folder.glob("*/*.gz")) if not page.is_symlink()]
        language = MANUAL_LANGUAGES.get(folder.name, folder.name)
        write(out, "man", language, [manual_page(page) for page in pages])
    common = root / "usr/share/unicode/cldr/common"
    for language in sorted({file.stem for file in (common / "annotations").iterdir()} | {"eo"}):
        if "_" not in language or language in ("zh_Hant", "sr_Latn"):
            write(out, "cldr", language, cldr_runs(common, language))
    (out / "train/readings").mkdir(exist_ok=True)
    kana = readings(root / "usr/share/mecab/dic/ipadic")
    (out / "train/readings/ja_kana.txt").write_text(kana, "utf-8")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
