"""Says whether chardet reads samples right. The accuracy example runs it.

Each question on standard input is a line with an encoding and a length, and then that many bytes.
Each answer is a line: `true` if chardet's encoding gives the same text, or else `false`.
"""

import sys

import chardet

# Python's names, where it does not know the crate's or means a smaller character set by it.
CODECS = {
    "Big5": "cp950", "EUC-KR": "cp949", "GBK": "gb18030", "Shift_JIS": "cp932",
    "windows-874": "cp874", "x-mac-ce": "mac_latin2", "x-mac-cyrillic": "mac_cyrillic",
}
# The same encoding with more characters, or with look-alikes for a few. These count as right.
FAMILIES = (
    ("big5", "cp950"), ("euc-jp", "euc_jp", "euc-jis", "euc_jis"), ("iso-2022-jp", "iso2022_jp"),
    ("shift_jis", "cp932"),
)


def is_right(sample: bytes, encoding: str, answer: str | None) -> bool:
    if answer is None:
        return False
    if encoding == "EUC-TW":  # Python cannot decode it.
        return answer.upper() == encoding
    codec = CODECS.get(encoding, encoding)
    if any(all(name.lower().startswith(family) for name in (codec, answer)) for family in FAMILIES):
        return True
    return sample.decode(answer, "replace") == sample.decode(codec, "replace")


def main() -> None:
    while line := sys.stdin.buffer.readline():
        encoding, length = line.decode().split()
        sample = sys.stdin.buffer.read(int(length))
        answer = chardet.detect(sample)["encoding"]
        print("true" if is_right(sample, encoding, answer) else "false", flush=True)


if __name__ == "__main__":
    main()
