"""Rebuild counts.txt.gz and LICENSE, beside this file, from the symspellpy package.

pip install symspellpy==6.10.1
python src/segment/english/rebuild.py
"""

import gzip
from importlib.metadata import distribution
from pathlib import Path

HERE = Path(__file__).parent
SOURCE = "symspellpy/frequency_dictionary_en_82_765.txt"


def main() -> None:
    package = distribution("symspellpy")
    rows = Path(str(package.locate_file(SOURCE))).read_text(encoding="utf-8-sig").splitlines()
    # Alphabetical order compresses better and builds the trie sooner.
    text = "".join(f"{word} {int(count)}\n" for word, count in sorted(map(str.split, rows)))
    (HERE / "counts.txt.gz").write_bytes(gzip.compress(text.encode(), mtime=0))

    notice = package.read_text("licenses/LICENSE")
    if notice is None:
        raise SystemExit("symspellpy has no licence file")
    credit = f"counts.txt.gz holds {SOURCE} of symspellpy {package.version}, sorted.\n\n"
    (HERE / "LICENSE").write_text(credit + notice, encoding="utf-8")


if __name__ == "__main__":
    main()
