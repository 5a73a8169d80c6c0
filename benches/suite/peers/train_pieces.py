"""train_pieces.py TEXT PREFIX SIZE THREADS: SentencePiece's unigram trainer, with its defaults."""

import os
import sys

import sentencepiece


def main() -> None:
    text, prefix, size, threads = sys.argv[1:]
    # Its log goes to standard error, which is kept for the peak of memory.
    os.dup2(1, 2)
    sentencepiece.SentencePieceTrainer.train(
        input=text, model_prefix=prefix, vocab_size=int(size), num_threads=int(threads)
    )


if __name__ == "__main__":
    main()
