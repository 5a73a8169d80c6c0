import random
from pathlib import Path

import pytest
import sentencepiece

import bellford

GOLD = Path("fixtures/learning/gold.txt")
CORPUS = Path("fixtures/learning/corpus.txt")


def test_a_file_strings_and_lists_of_words_give_one_model(tmp_path):
    lines = GOLD.read_text(encoding="utf-8").splitlines()
    learned = bellford.learn(GOLD)
    assert bytes(bellford.learn(lines)) == bytes(learned)
    assert bytes(bellford.learn(line.split() for line in lines)) == bytes(learned)
    assert 0.5 < learned.f1 <= 1
    learned.write(tmp_path / "model")
    assert bellford.Tokenizer.read(tmp_path / "model").tokenize("我们喜欢学习") == [
        "我们",
        "喜欢",
        "学习",
    ]


def test_a_lexicon_is_kept_in_the_model():
    words = {word: 5 for word in GOLD.read_text(encoding="utf-8").split()} | {"蝴蝶": 5}
    assert "蝴蝶" in bellford.learn(GOLD, words).tokenizer().tokenize("我们喜欢蝴蝶")


def test_an_exception_in_progress_stops_the_work():
    def stop(step):
        if step.startswith("epoch"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        bellford.learn(GOLD, progress=stop)


@pytest.mark.parametrize(
    "options",
    [{}, {"byte_fallback": True}, {"nfkc": False}, {"user_pieces": ["<mask>", "ｘ", "the"]}],
)
def test_sentencepiece_loads_the_pieces_and_gives_the_same_ids(options):
    rng = random.Random(1)
    parts = [*"the mill ", "<mask>", "<s>", "e\u0301", "ｶﾞ", "한", *"ｘﬁ①é中▁\t\u200d\u00a0😀"]
    noise = ["".join(rng.choices(parts, k=20)) for _ in range(200)]
    size = 200 + 256 * options.get("byte_fallback", 0)
    learned = bellford.learn_pieces(size, CORPUS, noise[:100], **options)
    theirs = sentencepiece.SentencePieceProcessor(model_proto=bytes(learned))
    texts = [*CORPUS.read_text().splitlines(), *noise]
    assert theirs.vocab_size() == size
    assert learned.tokenizer().encode_batch(texts) == theirs.encode(texts)


def test_mistakes():
    with pytest.raises(ValueError, match="ask for at most"):
        bellford.learn_pieces(100000, CORPUS)
    with pytest.raises(ValueError, match="character_coverage= must be"):
        bellford.learn_pieces(100, CORPUS, character_coverage=2)
    with pytest.raises(TypeError, match="argument of its own"):
        bellford.learn_pieces(100, [CORPUS])
    with pytest.raises(FileNotFoundError):
        bellford.learn("no such file")
