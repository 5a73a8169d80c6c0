"""Rebuild words.txt.gz, pairs.bin and LICENSE, beside this file, from a folder of sources.

    apt-get download scowl pocketsphinx-en-us    # 2020.12.07 and 0.8+5prealpha+1, in Debian 12
    for deb in *.deb; do dpkg -x "$deb" FOLDER; done
    apt-get install bible-kjv && bible -f gen1:1-rev22:21 > FOLDER/kjv.txt
    npm install --prefix FOLDER @cspell/dict-companies@3.2.14 @cspell/dict-software-terms@5.4.11
    python src/segment/english/rebuild.py FOLDER
    cargo run --bin tokenize -- --scores counts --compile -o src/segment/english/compiled.model

FOLDER must also hold tokenizer.json of google-t5/t5-small, and train.txt of
google-research-datasets/common-crawl-domain-names.

A word's probability is a weighted mean of its probabilities in the sources. Of the pairs, those are
kept that add the most to the likelihood (entropy pruning).
"""

import gzip
import json
import math
import re
import struct
import sys
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import TypeVar

HERE = Path(__file__).parent
Key = TypeVar("Key")
Pair = tuple[str, str]

SHARES = {"speech": 0.48, "web": 0.34, "domains": 0.13, "bible": 0.03, "spelling": 0.02}
# A word's weight in the spelling source, by the smallest size of SCOWL that has it.
SCOWL_SIZES = {10: 30.0, 20: 10.0, 35: 3.0, 40: 2.0, 50: 1.0, 55: 0.5, 60: 0.5}
NAME_WEIGHT = 5.0
# How often a contraction or a possessive is typed without its apostrophe, for each time with it.
BARE_SHARE = 0.5
# Rarer words are left to the model of spelling.
LEAST_PROBABILITY = 3e-8
# What a word's probability in speech counts for on the web, where T5 has no piece for it.
WEB_TAIL = 0.7
PAIRS = 70_000
# The share of speech in the pairs, and what is taken from each count of a pair in a text.
SPOKEN_PAIRS = 0.9
DISCOUNT = 0.8
# The sum of the counts, against which a user's own counts are weighed.
TOTAL = 5.4e11
# A pair is 64 bits: the places of its two words in the list, and its count in thousands.
PLACE_BITS = 20

WORD = re.compile(r"[A-Za-z]+('[A-Za-z]+)?")
SPELLED_OUT = re.compile(r"\b[a-z]( [a-z])+\b")
CAMEL_CASE = re.compile(r"[a-z][A-Z]")


def plain(word: str) -> str:
    """Without accents, so that the list matches text with or without them."""
    return "".join(c for c in unicodedata.normalize("NFD", word) if not unicodedata.combining(c))


def shares(weights: Iterable[tuple[Key, float]]) -> dict[Key, float]:
    sums: dict[Key, float] = defaultdict(float)
    for key, weight in weights:
        sums[key] += weight
    total = sum(sums.values())
    return {key: weight / total for key, weight in sums.items()}


def sphinx_model(
    path: Path,
) -> tuple[list[str], list[float], list[float], list[tuple[int, int, float]]]:
    """The words, unigrams, back-off weights and (a, b, P(b | a)) of a Sphinx trigram trie."""
    data = path.read_bytes()
    magic, order, size, bigrams, trigrams = struct.unpack_from("<19sBIII", data)
    if (magic, order) != (b"Trie Language Model", 3):
        raise SystemExit(f"{path} is not a Sphinx trigram model")
    levels = 1 << 16
    quantised = [1.0001**log for log in struct.unpack_from(f"<{levels}f", data, 36)]
    start = 36 + 3 * 4 * levels
    end = start + 12 * (size + 1)
    unigrams = list(struct.iter_unpack("<ffI", data[start:end]))
    word_bits = size.bit_length()
    record_bits = word_bits + 32 + trigrams.bit_length()
    pairs = []
    # The trie is reversed: below each word are the words that come before it.
    for second, ((_, _, low), (_, _, high)) in enumerate(pairwise(unigrams)):
        for index in range(low, min(high, bigrams)):
            byte, bit = divmod(8 * end + index * record_bits, 8)
            record = int.from_bytes(data[byte : byte + 8], "little") >> bit
            level = (record >> (word_bits + 16)) % levels
            pairs.append((record % (1 << word_bits), second, quantised[level]))
    # The file ends in the words, each closed by a NUL, after their length in bytes.
    words = [word.decode() for word in data.rsplit(b"\0", size + 1)[1:-1]]
    alone, backoff = ([1.0001 ** row[field] for row in unigrams[:size]] for field in (0, 1))
    return words, alone, backoff, pairs


def speech(path: Path) -> tuple[dict[str, float], dict[Pair, float]]:
    """The probabilities of words and of pairs in running speech."""
    words, alone, backoff, pairs = sphinx_model(path)
    opening, closing = words.index("<s>"), words.index("</s>")
    # Smoothed unigrams are not frequencies. The chain's stationary distribution is.
    chances = alone
    for _ in range(6):
        backed_off = sum(p * weight for p, weight in zip(chances, backoff, strict=True))
        after = [backed_off * p for p in alone]
        for a, b, p in pairs:
            after[b] += chances[a] * max(p - backoff[a] * alone[b], 0.0)
        after[opening], after[closing] = after[closing], 0.0
        total = sum(after)
        chances = [p / total for p in after]
    # Speech spells abbreviations out, as in "b b c", and writing does not.
    is_written = (WORD.fullmatch(word) and (len(word) > 1 or word in "ai") for word in words)
    chances = [p if keep else 0.0 for keep, p in zip(is_written, chances, strict=True)]
    joint: dict[Pair, float] = defaultdict(float)
    for a, b, p in pairs:
        if chances[b]:
            joint[words[a], words[b]] += chances[a] * p
    return shares((w, p) for w, p in zip(words, chances, strict=True) if p), joint


def spellings(folder: Path) -> Iterator[tuple[str, float]]:
    """The words of SCOWL in every dialect, and the names of companies and of software."""
    for path in sorted((folder / "usr/share/dict/scowl").iterdir()):
        weight = SCOWL_SIZES.get(int(path.suffix[1:]))
        if weight and not path.name.startswith("special") and "variant_3" not in path.name:
            words = plain(path.read_text(encoding="utf-8")).split()
            yield from ((word, weight) for word in words if not word.endswith("'s"))
    for name in ("companies/dict/companies.txt", "software-terms/dict/software-tools.txt"):
        text = (folder / f"node_modules/@cspell/dict-{name}").read_text(encoding="utf-8")
        yield from ((word, NAME_WEIGHT) for word in plain(text).splitlines() if len(word) > 3)


def web_words(
    path: Path, known: Container[str], spoken: Mapping[str, float]
) -> list[tuple[str, float]]:
    """The probabilities of T5's pieces that are words, and those of speech for the words it lacks."""
    vocabulary = json.loads(path.read_text(encoding="utf-8"))["model"]["vocab"]
    pieces = [(piece[1:], math.exp(score)) for piece, score in vocabulary if piece[0] == "▁"]
    # A short piece that speech seldom has is mostly the start of longer words, such as "re".
    words = [
        (word, p)
        for word, p in pieces
        if word.lower() in known and (len(word) > 2 or spoken.get(word.lower(), 0.0) >= p / 3)
    ]
    listed = {word.lower() for word, _ in pieces}
    return words + [(word, WEB_TAIL * p) for word, p in spoken.items() if word not in listed]


def with_bare_forms(word: str) -> list[tuple[str, float]]:
    return [(word, 1.0), (word.replace("'", ""), BARE_SHARE)] if "'" in word else [(word, 1.0)]


def mix(sources: Mapping[str, Mapping[str, float]]) -> dict[str, float]:
    mixed = shares(
        (form, SHARES[name] * p * share)
        for name, source in sources.items()
        for word, p in source.items()
        for form, share in with_bare_forms(word)
    )
    return shares((word, p) for word, p in mixed.items() if p >= LEAST_PROBABILITY)


def pruned(joint: Mapping[Pair, float], words: Mapping[str, float]) -> dict[Pair, float]:
    """The pairs that matter most, each with its probability beyond what the words alone give."""
    gains = []
    for (a, b), p in joint.items():
        if a in words and b in words and p > (chance := words[a] * words[b]):
            gains.append((p * math.log(p / chance) - p + chance, (a, b), p - chance))
    return {pair: excess for _, pair, excess in sorted(gains, reverse=True)[:PAIRS]}


def estimate(folder: Path) -> tuple[dict[str, float], dict[Pair, float]]:
    spoken, spoken_pairs = speech(folder / "usr/share/pocketsphinx/model/en-us/en-us.lm.bin")
    spelled = [(word, weight) for word, weight in spellings(folder) if WORD.fullmatch(word)]
    weights: dict[str, float] = defaultdict(float)
    for word, weight in spelled:
        weights[word.lower()] = max(weights[word.lower()], weight)
    lines = (folder / "train.txt").read_text(encoding="utf-8").lower().splitlines()
    # The annotators wrote an abbreviation letter by letter.
    lines = [SPELLED_OUT.sub(lambda letters: letters[0].replace(" ", ""), line) for line in lines]
    domains = [[word for word in line.split() if WORD.fullmatch(word)] for line in lines]
    # Speech and the web are short of formal and old words, such as "upon" and "thereof".
    clauses = re.split(r"[^a-z' ]", (folder / "kjv.txt").read_text(encoding="utf-8").lower())
    bible = [clause.split() for clause in clauses]
    web = web_words(folder / "tokenizer.json", weights, spoken)
    words = mix(
        {
            "speech": spoken,
            "web": shares((word.lower(), p) for word, p in web),
            "domains": shares((word, 1.0) for domain in domains for word in domain),
            "bible": shares((word, 1.0) for clause in bible for word in clause if word in weights),
            "spelling": shares(weights.items()),
        }
    )

    joint: dict[Pair, float] = defaultdict(float)
    for (a, b), p in spoken_pairs.items():
        for first, first_share in with_bare_forms(a):
            for second, second_share in with_bare_forms(b):
                joint[first, second] += SPOKEN_PAIRS * p * first_share * second_share
    for name, texts in (("domains", domains), ("bible", bible)):
        length = sum(map(len, texts))
        for pair, count in Counter(pair for text in texts for pair in pairwise(text)).items():
            joint[pair] += SHARES[name] * (count - DISCOUNT) / length
    pairs = pruned(joint, words)

    # A listed spelling such as iPhone is not cut at its capital.
    for word in {word for word, _ in spelled + web if CAMEL_CASE.search(word)}:
        if word.lower() in words:
            words[word] = words[word.lower()]
    return words, pairs


def notices(folder: Path) -> str:
    def read(path: str) -> str:
        return (folder / path).read_text(encoding="utf-8").strip()

    sphinx = read("usr/share/doc/pocketsphinx-en-us/copyright").split("\n\n")[1]
    sections = [
        (
            "words.txt.gz and pairs.bin are derived from the six sources below. They are modified\n"
            "versions: the words are selected, folded and weighted anew."
        ),
        "1. The US English language model of CMU Sphinx (pocketsphinx-en-us).\n\n" + sphinx,
        (
            "2. The vocabulary of T5 (google-t5/t5-small), by Colin Raffel and others at Google, under\n"
            "the Apache License 2.0, whose text is LICENSE-APACHE at the root of this project."
        ),
        (
            "3. The training set of Common Crawl Domain Names, by Hao Zhang, Jae Ro and Richard Sproat\n"
            "at Google Research, segmented by its annotators. Its dataset card gives the MIT licence,\n"
            "whose terms are those printed under 4."
        ),
        "4. The names in @cspell/dict-companies and @cspell/dict-software-terms.\n\n"
        + read("node_modules/@cspell/dict-companies/LICENSE"),
        "5. The King James Bible (bible-kjv-text), which is in the public domain.",
        "6. SCOWL, up to size 60.\n\n" + read("usr/share/doc/scowl/copyright"),
    ]
    return f"\n\n{'-' * 79}\n\n".join(sections) + "\n"


def main() -> None:
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    folder = Path(sys.argv[1])
    (HERE / "LICENSE").write_text(notices(folder), encoding="utf-8")
    words, pairs = estimate(folder)
    # Alphabetical order and three digits compress well, and the order builds the trie sooner.
    order = sorted(words, key=lambda word: (word.lower(), word))
    text = "".join(f"{word} {float(f'{TOTAL * words[word]:.3g}'):.0f}\n" for word in order)
    (HERE / "words.txt.gz").write_bytes(gzip.compress(text.encode(), mtime=0))
    place = {word: index for index, word in enumerate(order)}
    rows = sorted((place[a], place[b], round(TOTAL * p / 1000)) for (a, b), p in pairs.items())
    records = (a | b << PLACE_BITS | count << 2 * PLACE_BITS for a, b, count in rows)
    (HERE / "pairs.bin").write_bytes(b"".join(record.to_bytes(8, "little") for record in records))


if __name__ == "__main__":
    main()
