import collections
import json
from pathlib import Path

import numpy as np
import pytest
import tokenizers

import bellford

TEXTS = ["the mill", "", "no more than the morning ferry to the café", "a"]


@pytest.fixture
def model(tmp_path):
    """A model that puts a special token on each side, and pads with an id other than 0."""
    content = json.loads(Path("fixtures/models/uncased.json").read_text(encoding="utf-8"))
    first = max(len(content["model"]["vocab"]), *(t["id"] + 1 for t in content["added_tokens"]))
    for id, text in enumerate(["<pad>", "<go>", "<stop>"], first):
        flags = dict.fromkeys(["single_word", "lstrip", "rstrip", "normalized"], False)
        content["added_tokens"].append({"id": id, "content": text, "special": True, **flags})
    content["post_processor"] = {
        "type": "BertProcessing",
        "cls": ["<go>", first + 1],
        "sep": ["<stop>", first + 2],
    }
    path = tmp_path / "tokenizer.json"
    path.write_text(json.dumps(content))
    return path


@pytest.mark.parametrize("is_marked", [False, True])
@pytest.mark.parametrize("max_length", [None, 3, 8, 200])
def test_inputs_equal_those_of_tokenizers(model, is_marked, max_length):
    ours = bellford.Tokenizer.read(model, special=is_marked)
    theirs = tokenizers.Tokenizer.from_file(str(model)).compile()
    shape = {
        "padding": tokenizers.Padding(pad_id=theirs.token_to_id("<pad>")),
        "truncation": max_length and tokenizers.Truncation(max_length),
    }
    for special in (True, False):
        expected = theirs.encode_batch(TEXTS, add_special_tokens=special, **shape)
        found = ours(TEXTS, max_length=max_length, special=special)
        assert found["input_ids"].tolist() == [list(each.ids) for each in expected]
        assert found["attention_mask"].tolist() == [list(each.attention_mask) for each in expected]
        assert {array.dtype for array in found.values()} == {np.dtype(np.int64)}


def test_shapes_and_mistakes(model):
    tokenizer = bellford.Tokenizer.read(model)
    assert tokenizer([])["input_ids"].shape == (0, 0)
    padded = tokenizer("a", 9, padding="max_length", pad_id=-1)["input_ids"]
    assert (padded.shape, padded[0, -1]) == ((1, 9), -1)
    with pytest.raises(ValueError, match="no room for 2"):
        tokenizer(TEXTS, 1)
    with pytest.raises(MemoryError):
        tokenizer(TEXTS, 10**17, padding="max_length")
    with pytest.raises(ValueError, match="word list"):
        bellford.Tokenizer(["a"])(TEXTS)


def test_look_ups_flat_arrays_and_decoding(model):
    tokenizer = bellford.Tokenizer.read(model)
    assert tokenizer.id_to_token(len(tokenizer) - 1) == "<stop>"
    assert tokenizer.token_to_id("<stop>") == len(tokenizer) - 1
    assert tokenizer.id_to_token(len(tokenizer)) is tokenizer.token_to_id("no such") is None
    texts = TEXTS * 5000
    ids, bounds = tokenizer.encode_flat(np.array(texts))
    rows = [row.tolist() for row in np.split(ids, bounds[1:-1])]
    assert rows == tokenizer.encode_batch(texts)
    assert rows[:4] == [tokenizer.segment(text).ids for text in TEXTS]
    assert tokenizer.decode_batch(tokenizer(texts)["input_ids"]) == [*map(tokenizer.decode, rows)]


def test_a_counter_holds_counts(caplog):
    counts = {"no": 900, "where": 800, "nowhere": 700}
    assert bellford.Tokenizer(collections.Counter(counts)).tokenize("nowhere") == ["nowhere"]
    assert bellford.Tokenizer(counts, scores="raw").tokenize("nowhere") == ["no", "where"]
    assert caplog.messages == []
    assert bellford.Tokenizer(counts).tokenize("nowhere") == ["no", "where"]
    assert "look like counts" in caplog.text
