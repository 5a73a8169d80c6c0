"""Optimal segmentation of text."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _native
from ._files import Path, Reading, existing, log

if TYPE_CHECKING:
    from typing_extensions import Unpack

Words: TypeAlias = Mapping[str, float] | Iterable[str]
Scores: TypeAlias = Literal["raw", "counts", "rank", "fewest"]


@dataclass(frozen=True)
class Segmentation:
    """One way to split a text. `text[start:end]` for each of `offsets` is where a token came from.

    Only subword models have `ids`.
    """

    tokens: list[str]
    offsets: list[tuple[int, int]]
    score: float
    ids: list[int] | None


@dataclass
class _Options:
    lexicon: Any
    scores: Scores | None
    user: Any
    bigrams: Path | None
    compat: str | None
    strict: bool
    special: bool = False


class Tokenizer:
    """Splits text into the tokens with the greatest total score. Threads may share one.

    With no `words` it is built-in English. A mapping gives each word's raw score, and a plain list
    gives the fewest tokens, unless `scores` says otherwise. Keywords are the flags of the
    `tokenize` program; `user` is a file or more words.
    """

    def __init__(
        self,
        words: Words | None = None,
        *,
        scores: Scores | None = None,
        user: Words | Path | None = None,
        bigrams: Path | None = None,
        compat: Literal["jieba"] | None = None,
        strict: bool = False,
    ) -> None:
        if isinstance(words, str | bytes | os.PathLike):
            raise TypeError("expected words; Tokenizer.read() takes a file")
        if scores is None and hasattr(words, "items") and compat is None and bigrams is None:
            scores = "raw"
        self._load(_Options(native_words(words), scores, native_words(user), bigrams, compat, strict), {})

    @classmethod
    def read(
        cls,
        path: Path,
        *,
        scores: Scores | None = None,
        user: Words | Path | None = None,
        bigrams: Path | None = None,
        compat: Literal["jieba"] | None = None,
        strict: bool = False,
        special: bool = False,
        **reading: "Unpack[Reading]",
    ) -> "Tokenizer":
        """Reads a word list or dictionary, a unigram .model or tokenizer.json, or a learned model.

        With `special`, a subword model adds its special tokens to every result.
        """
        tokenizer = cls.__new__(cls)
        tokenizer._load(
            _Options(existing(path), scores, native_words(user), bigrams, compat, strict, special),
            reading,
        )
        return tokenizer

    def _load(self, options: _Options, reading: Reading) -> None:
        self._wrap(_native.Tokenizer(options, _native.Reading(**reading)))

    def _wrap(self, tokenizer: _native.Tokenizer) -> "Tokenizer":
        self._tokenizer = tokenizer
        self._is_unused = True
        log(self.notes)
        return self

    def _check_coverage(self, text: str) -> None:
        """Warns if the words hardly cover the first text."""
        self._is_unused = False
        log(self._tokenizer.coverage_notes(text))

    def _batch(self, texts: Iterable[str]) -> list[str]:
        if isinstance(texts, str):
            raise TypeError("expected several texts, not one string")
        texts = list(texts)
        if self._is_unused and texts:
            self._check_coverage("\n".join(text[:200] for text in texts[:20]))
        return texts

    def tokenize(self, text: str) -> list[str]:
        """The best tokens."""
        if self._is_unused:
            self._check_coverage(text)
        return self._tokenizer.tokenize(text)

    def encode(self, text: str) -> list[int]:
        """Their ids in a subword model. Special tokens are added if it was read with `special`."""
        return self._tokenizer.encode(text)

    def decode(self, ids: Iterable[int], *, special: bool = False) -> str:
        """The text of a subword model's ids. With `special`, tokens such as `</s>` are kept."""
        return self._tokenizer.decode(list(ids), special)

    def segment(self, text: str) -> Segmentation:
        """The best tokens with their offsets and score."""
        if self._is_unused:
            self._check_coverage(text)
        return Segmentation(*self._tokenizer.segment(text))

    def nbest(self, text: str, count: int) -> list[Segmentation]:
        """The `count` best segmentations, best first."""
        return [Segmentation(*parts) for parts in self._tokenizer.nbest(text, count)]

    def sample(
        self, text: str, count: int = 1, *, seed: int | None = None, alpha: float = 1.0
    ) -> list[Segmentation]:
        """Segmentations drawn in proportion to exp(alpha x score). With no `seed`, each call differs."""
        seed = int.from_bytes(os.urandom(8), "big") if seed is None else seed
        return [Segmentation(*parts) for parts in self._tokenizer.sample(text, count, seed, alpha)]

    def tokenize_batch(self, texts: Iterable[str]) -> list[list[str]]:
        """`tokenize` for each text, in parallel."""
        return self._tokenizer.tokenize_batch(self._batch(texts))

    def encode_batch(self, texts: Iterable[str]) -> list[list[int]]:
        """`encode` for each text, in parallel."""
        return self._tokenizer.encode_batch(self._batch(texts))

    def segment_batch(self, texts: Iterable[str]) -> list[Segmentation]:
        """`segment` for each text, in parallel."""
        return [Segmentation(*parts) for parts in self._tokenizer.segment_batch(self._batch(texts))]

    def explain(self) -> str:
        """How the words were read: the format, each field's role and the first entries."""
        return self._tokenizer.explain()

    @property
    def notes(self) -> list[str]:
        """What was guessed or skipped in reading the words."""
        return self._tokenizer.notes()

    def __repr__(self) -> str:
        return f"<Tokenizer of {self._tokenizer.entry_count()} entries>"


def native_words(words: Any) -> str | list[tuple[str, float | None]] | None:
    if words is None:
        return None
    if isinstance(words, str | os.PathLike):
        return existing(words)
    if hasattr(words, "items"):
        return [(word, float(score)) for word, score in words.items()]
    return [(word, None) for word in words]
