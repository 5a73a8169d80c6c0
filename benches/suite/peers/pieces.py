"""pieces.py MODEL TEXT: SentencePiece's median seconds to load the one and to encode the other."""

import statistics
import sys
import time
from pathlib import Path

import sentencepiece


def run(model: str, lines: list[str]) -> tuple[float, float]:
    start = time.perf_counter()
    processor = sentencepiece.SentencePieceProcessor(model_file=model)
    loaded = time.perf_counter()
    # One call for all lines keeps Python's own loop out of the time.
    ids = processor.encode(lines, num_threads=1)
    end = time.perf_counter()
    assert len(ids) == len(lines) and any(ids)
    return loaded - start, end - loaded


def main() -> None:
    lines = Path(sys.argv[2]).read_text(encoding="utf-8").split("\n")
    runs = [run(sys.argv[1], lines) for _ in range(5)]
    print(*map(statistics.median, zip(*runs, strict=True)))


if __name__ == "__main__":
    main()
