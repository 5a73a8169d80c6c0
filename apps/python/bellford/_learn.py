"""Learns word scores from segmented text, and subword pieces from raw text."""

import os
from collections.abc import Callable, Iterable
from types import SimpleNamespace
from typing import TYPE_CHECKING

from . import _native
from ._files import Path, Reading, existing, log
from ._tokenizer import Scores, Tokenizer, Words, native_words

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Learned:
    """A model that has just been learned. `bytes()` of it is the content of its file."""

    def __init__(self, learned: _native.Learned) -> None:
        self._learned = learned
        log(self.notes)

    def tokenizer(self) -> Tokenizer:
        """The model, ready to segment text."""
        return Tokenizer._of_model(self._learned.tokenizer(), bytes(self))

    def write(self, path: Path) -> None:
        """Writes the file that `Tokenizer.read` takes, whole or not at all."""
        self._learned.write(os.fspath(path))

    @property
    def f1(self) -> float | None:
        """Word F1 from 0 to 1 on a held-out tenth. None for pieces, or under 20 sentences."""
        return self._learned.f1()

    @property
    def notes(self) -> list[str]:
        """What was assumed or passed over in learning."""
        return self._learned.notes()

    def __bytes__(self) -> bytes:
        return self._learned.content()

    def __repr__(self) -> str:
        return f"<Learned {self._learned.summary()}>"


def learn(
    gold: Path | Iterable[str | Iterable[str]],
    lexicon: Words | Path | None = None,
    *,
    scores: Scores | None = None,
    progress: Callable[[str], object] | None = None,
    **reading: "Unpack[Reading]",
) -> Learned:
    """Learns word scores from a file of segmented text or CoNLL-U, or from sentences.

    A sentence is a list of words, or a string with spaces between them. `lexicon` is a word list
    that helps. `progress`, such as `print`, is told of each step.
    """
    options = SimpleNamespace(gold=_text(gold), lexicon=native_words(lexicon), scores=scores)
    return Learned(_native.Learned.words(options, _native.Reading(**reading), progress))


def learn_pieces(
    size: int,
    *corpus: Path | Iterable[str],
    byte_fallback: bool = False,
    character_coverage: float | None = None,
    user_pieces: Iterable[str] = (),
    nfkc: bool = True,
    max_memory: int | None = None,
    progress: Callable[[str], object] | None = None,
    **reading: "Unpack[Reading]",
) -> Learned:
    """Learns a SentencePiece unigram model of `size` pieces from files, or from lists of lines.

    Files are streamed, and lines are held in memory. Keywords are the flags of `tokenize`.
    """
    options = SimpleNamespace(
        size=size,
        corpus=[*map(_text, corpus)],
        byte_fallback=byte_fallback,
        character_coverage=character_coverage,
        user_pieces=[user_pieces] if isinstance(user_pieces, str) else list(user_pieces),
        nfkc=nfkc,
        max_memory=max_memory,
    )
    return Learned(_native.Learned.pieces(options, _native.Reading(**reading), progress))


def _text(text: Path | Iterable[str | Iterable[str]]) -> str | bytes:
    """A path, or the lines in UTF-8."""
    if isinstance(text, str | os.PathLike):
        return existing(text)
    return "\n".join(_line(line) for line in text).encode()


def _line(line: str | Iterable[str]) -> str:
    if isinstance(line, os.PathLike):
        raise TypeError("expected lines of text; give each file as an argument of its own")
    return line.removesuffix("\n") if isinstance(line, str) else " ".join(line)
