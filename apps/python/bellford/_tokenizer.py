"""Optimal segmentation of text."""

import copy
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _native
from ._files import Path, Reading, existing, log
from ._pickles import check_kept, check_version, keep, reopened, versioned

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from typing_extensions import Unpack

Words: TypeAlias = Mapping[str, float] | Iterable[str]
Scores: TypeAlias = Literal["raw", "counts", "rank", "fewest"]

_FILES = ("lexicon", "user", "bigrams")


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

    With no `words` it is built-in English. A `Counter` gives counts, another mapping each word's
    raw score, and a plain list the fewest tokens, unless `scores` says otherwise. Keywords are the
    flags of the `tokenize` program; `user` is a file or more words.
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
        listed = native_words(words)
        if scores is None and hasattr(words, "items") and compat is None and bigrams is None:
            scores = _scores_of(words)
        self._load(_Options(listed, scores, native_words(user), bigrams, compat, strict), {})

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
        """Reads a word list or dictionary, a unigram .model or tokenizer.json, or a model that
        was learned or compiled.

        With `special`, a subword model adds its special tokens to every result.
        """
        tokenizer = cls.__new__(cls)
        tokenizer._load(
            _Options(existing(path), scores, native_words(user), bigrams, compat, strict, special),
            reading,
        )
        return tokenizer

    def _load(self, options: _Options, reading: Reading) -> None:
        tokenizer = _native.Tokenizer(options, _native.Reading(**reading))
        files = {name: keep(getattr(options, name)) for name in _FILES}
        self._wrap(tokenizer, vars(options) | files, reading)

    @classmethod
    def _of_model(cls, tokenizer: _native.Tokenizer, content: bytes) -> "Tokenizer":
        wrapper, file = cls.__new__(cls), {"files": {"learned.model": content}}
        wrapper._wrap(tokenizer, vars(_Options(file, None, None, None, None, False)), {})
        return wrapper

    def _wrap(self, tokenizer: _native.Tokenizer, kept: dict[str, Any], reading: Reading) -> None:
        self._tokenizer = tokenizer
        self._recipe = versioned(
            options=kept, reading=reading, notes=tokenizer.notes(), explanation=tokenizer.explain()
        )
        self._is_unused = True
        log(self.notes)

    def __getstate__(self) -> dict[str, Any]:
        for name in _FILES:
            check_kept(self._recipe["options"][name])
        return _own(self) | {"_recipe": self._recipe}

    def __setstate__(self, state: dict[str, Any]) -> None:
        recipe = state["_recipe"]
        check_version(recipe)
        with reopened(recipe["options"]) as options:
            reading = _native.Reading(**recipe["reading"])
            tokenizer = _native.Tokenizer(SimpleNamespace(**options), reading)
        vars(self).update(state, _tokenizer=tokenizer, _is_unused=False)

    def __copy__(self) -> "Tokenizer":
        twin = type(self).__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> "Tokenizer":
        """The model never changes, so copies share it."""
        memo[id(self)] = twin = self.__copy__()
        vars(twin).update(copy.deepcopy(_own(self), memo))
        return twin

    def _check_coverage(self, text: str) -> None:
        """Warns if the words hardly cover the first text."""
        self._is_unused = False
        log(self._tokenizer.coverage_notes(text))

    def _batch(self, texts: Iterable[str]) -> list[str]:
        if isinstance(texts, str):
            raise TypeError("expected several texts, not one string")
        texts = _list(texts)
        if self._is_unused and texts:
            self._check_coverage("\n".join(str(text)[:200] for text in texts[:20]))
        return texts

    def __call__(
        self,
        texts: str | Iterable[str],
        max_length: int | None = None,
        *,
        padding: Literal["longest", "max_length"] = "longest",
        pad_id: int | None = None,
        special: bool = True,
    ) -> "dict[str, NDArray[np.int64]]":
        """A model's `input_ids` and `attention_mask`, with a row for each text.

        Texts are cut so that they fit `max_length` with their special tokens. Rows are padded on
        the right with `pad_id`, which is that of `<pad>` or `[PAD]`, or else 0.
        """
        import numpy  # noqa: F401

        if padding not in ("longest", "max_length"):
            raise ValueError(f"padding must be 'longest' or 'max_length', not {padding!r}")
        if padding == "max_length" and max_length is None:
            raise ValueError("padding='max_length' needs a max_length")
        is_marked = bool(self.encode(""))
        marks = self._tokenizer.special_ids() if special or is_marked else ([], [])
        before, after = marks if special else ([], [])
        added = len(before) + len(after)
        if max_length is not None and max_length < added:
            raise ValueError(f"max_length={max_length} has no room for {added} special tokens")
        rows = SimpleNamespace(
            strip=tuple(map(len, marks)) if is_marked else (0, 0),
            keep=None if max_length is None else max_length - added,
            before=before,
            after=after,
            least_width=max_length if padding == "max_length" else 0,
            pad_id=self._pad_id() if pad_id is None else pad_id,
        )
        batch = self._batch([texts] if isinstance(texts, str) else texts)
        ids, mask, width = self._tokenizer.encode_rows(batch, rows)
        shape = len(batch), width
        return {"input_ids": ids.reshape(shape), "attention_mask": mask.reshape(shape)}

    def _pad_id(self) -> int:
        ids = map(self.token_to_id, ("<pad>", "[PAD]"))
        return next((id for id in ids if id is not None), 0)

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
        return self._tokenizer.decode(_list(ids), special)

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

    def encode_flat(self, texts: Iterable[str]) -> "tuple[NDArray[np.int32], NDArray[np.intp]]":
        """`encode_batch` as two arrays: text `i` has `ids[bounds[i] : bounds[i + 1]]`."""
        import numpy as np

        ids, bounds = self._tokenizer.encode_flat(self._batch(texts))
        return ids.view(np.int32), bounds.view(np.intp)

    def decode_batch(self, rows: Iterable[Iterable[int]], *, special: bool = False) -> list[str]:
        """`decode` for each list of ids, or each row of an array, in parallel."""
        return self._tokenizer.decode_batch([*map(_list, rows)], special)

    def segment_batch(self, texts: Iterable[str]) -> list[Segmentation]:
        """`segment` for each text, in parallel."""
        return [Segmentation(*parts) for parts in self._tokenizer.segment_batch(self._batch(texts))]

    def token_to_id(self, token: str) -> int | None:
        """The id of a subword model's piece, or None if it has no such piece."""
        return self._tokenizer.token_to_id(token)

    def id_to_token(self, id: int) -> str | None:
        """The piece with this id, or None if the model has no such id."""
        return self._tokenizer.id_to_token(id)

    def __len__(self) -> int:
        """The number of ids in a subword model, or of entries in a word list."""
        return self._tokenizer.entry_count()

    def __bool__(self) -> bool:
        return True

    def compile(self, path: Path) -> None:
        """Writes this tokenizer as a file that `Tokenizer.read` loads at once."""
        self._tokenizer.compile(os.fspath(path))

    def explain(self) -> str:
        """How the words were read: the format, each field's role and the first entries."""
        return str(self._recipe["explanation"])

    @property
    def notes(self) -> list[str]:
        """What was guessed or skipped in reading the words."""
        return list(self._recipe["notes"])

    def __repr__(self) -> str:
        return f"<Tokenizer of {len(self)} entries>"


def _own(tokenizer: Tokenizer) -> dict[str, Any]:
    """The attributes that a user or a subclass has added."""
    ours = ("_tokenizer", "_recipe", "_is_unused")
    return {name: value for name, value in vars(tokenizer).items() if name not in ours}


def _list(items: Any) -> list[Any]:
    """An array gives up its items far more quickly all at once."""
    listed: list[Any] = items.tolist() if hasattr(items, "tolist") else list(items)
    return listed


def _scores_of(words: Any) -> Scores:
    """Counts that are added as scores favour the commonest short words."""
    if isinstance(words, Counter) or getattr(words, "name", None) == "count":
        return "counts"
    numbers = [number for _, number in words.items()]
    if numbers and all(n >= 1 and n % 1 == 0 for n in numbers) and max(numbers) >= 100:
        log(["the numbers look like counts but are added as raw scores; say which with scores="])
    return "raw"


def native_words(words: Any) -> str | list[tuple[str, float | None]] | None:
    if words is None:
        return None
    if isinstance(words, str | os.PathLike):
        return existing(words)
    if hasattr(words, "items"):
        return [(word, float(score)) for word, score in words.items()]
    return [(word, None) for word in words]
