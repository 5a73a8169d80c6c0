"""pieces.py MODEL TEXT: SentencePiece's seconds to load the one and to encode the other."""

import sys
import time
from pathlib import Path

import sentencepiece


def main() -> None:
    lines = Path(sys.argv[2]).read_text(encoding="utf-8").split("\n")
    start = time.perf_counter()
    processor = sentencepiece.SentencePieceProcessor(model_file=sys.argv[1])
    loaded = time.perf_counter()
    # One call for all lines keeps Python's own loop out of the time.
    ids = processor.encode(lines, num_threads=1)
    end = time.perf_counter()
    assert len(ids) == len(lines) and any(ids)
    print(loaded - start, end - loaded)


if __name__ == "__main__":
    main()
