"""Turns a system's gettext catalogues into texts to measure on, one file a language.

Usage: extract_held_out.py SHARE OUT

SHARE is /usr/share of a system that has the package iso-codes. OUT/messages gets the translated
messages of its programs, and OUT/places the names of provinces and towns, one a line. The
statistics are never counted from either.
"""

import gettext
import json
import re
import sys
import unicodedata
from collections.abc import Iterable
from pathlib import Path

LOCALES = {"no": "nb", "pt": "pt_BR", "zh": "zh_CN", "zh_Hant": "zh_TW"}
# The countries whose own names of places are in each language.
COUNTRIES = {
    "cs": "CZ", "de": "DE AT", "es": "ES MX CO PE", "et": "EE", "fr": "FR", "hr": "HR", "hu": "HU",
    "is": "IS", "lt": "LT", "lv": "LV", "pl": "PL", "pt": "PT BR", "ro": "RO", "sk": "SK",
    "sl": "SI", "sv": "SE", "tr": "TR",
}
TRANSLATED_PLACES = ["be", "bg", "el", "he", "ja", "ko", "ru", "sr", "th", "uk", "zh", "zh_Hant"]
OTHER_LANGUAGES = ["ar", "ca", "da", "fi", "it", "nl", "no"]
PLACEHOLDER = re.compile(r"%[-\d$.#l]*[a-zA-Z]|[_&]")


def translations(catalogues: Iterable[Path]) -> list[str]:
    texts: list[str] = []
    for catalogue in sorted(catalogues):
        with catalogue.open("rb") as file:
            try:
                entries = vars(gettext.GNUTranslations(file))["_catalog"]
            except (UnicodeDecodeError, ValueError, IndexError) as error:
                print(f"left out {catalogue}: {error}", file=sys.stderr)
                continue
        texts += (text for original, text in entries.items() if original and text != original)
    return texts


def write(folder: Path, language: str, lines: Iterable[str]) -> None:
    distinct = dict.fromkeys(unicodedata.normalize("NFC", line) for line in lines)
    if sum(not line.isascii() for line in distinct) >= 5:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"{language}.txt").write_text("\n".join(distinct) + "\n", "utf-8")


def main(share: Path, out: Path) -> None:
    places = json.loads((share / "iso-codes/json/iso_3166-2.json").read_bytes())["3166-2"]
    for language in [*COUNTRIES, *TRANSLATED_PLACES, *OTHER_LANGUAGES]:
        folder = share / "locale" / LOCALES.get(language, language) / "LC_MESSAGES"
        programs = (file for file in folder.glob("*.mo") if not file.name.startswith("iso_"))
        messages = (" ".join(PLACEHOLDER.sub("", text).split()) for text in translations(programs))
        write(out / "messages", language, (text for text in messages if len(text) > 20))
        if language in TRANSLATED_PLACES:
            names = translations(folder.glob("iso_3166-2.mo"))
        else:
            countries = COUNTRIES.get(language, "").split()
            names = [place["name"] for place in places if place["code"][:2] in countries]
        write(out / "places", language, (re.split(r" ?[(\[,]", name)[0] for name in names))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
