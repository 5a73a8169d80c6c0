"""pieces.py PEER MODEL TEXT: that peer's seconds to load the one and to encode the other."""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import sentencepiece
import splintr


def load(peer: str, model: str) -> Callable[[list[str]], Any]:
    """Each peer's quickest form. One call for all lines keeps Python's own loop out of the time."""
    if peer == "splintr":
        encode: Callable[[list[str]], Any] = splintr.from_json(model).encode_batch_flat
        return encode
    processor = sentencepiece.SentencePieceProcessor(model_file=model)
    return partial(processor.encode, num_threads=1)


def main() -> None:
    peer, model, text = sys.argv[1:]
    lines = Path(text).read_text(encoding="utf-8").split("\n")
    start = time.perf_counter()
    encode = load(peer, model)
    loaded = time.perf_counter()
    ids = encode(lines)
    end = time.perf_counter()
    assert any(ids)
    print(loaded - start, end - loaded)


if __name__ == "__main__":
    main()
