import multiprocessing
import subprocess
import sys
import threading

import pytest

import bellford

SCORES = {"no": 2, "now": 4, "where": 6, "here": 5, "nowhere": 7}
ENGLISH = bellford.Tokenizer()
TEXTS = ["thequickbrownfox" * 20] * 500


def test_raw_scores_and_alternatives():
    tokenizer = bellford.Tokenizer(SCORES)
    assert tokenizer.tokenize("nowhere") == ["now", "here"]
    assert [each.score for each in tokenizer.nbest("nowhere", 3)] == [9, 8, 7]
    assert tokenizer.sample("nowhere", 9, seed=1) == tokenizer.sample("nowhere", 9, seed=1)
    assert bellford.Tokenizer(list(SCORES)).tokenize("nowhere") == ["nowhere"]


def test_offsets_index_the_python_string():
    text = "thecafé 👩‍💻isn’t北京"
    found = ENGLISH.segment(text)
    assert [text[start:end] for start, end in found.offsets] == found.tokens
    assert "".join(found.tokens) == text.replace(" ", "")


def test_a_subword_model_encodes_and_decodes():
    model = bellford.Tokenizer.read("fixtures/models/plain.model")
    texts = ["the mill is open", "", "no more"]
    assert model.encode_batch(texts) == [model.segment(text).ids for text in texts]
    assert [model.decode(model.encode(text)) for text in texts] == texts


def test_special_tokens_are_added_and_decoded_on_request():
    model = bellford.Tokenizer.read("fixtures/models/plain.model", special=True)
    ids = model.encode("the mill")
    assert (ids[0], ids[-1]) == (1, 2)
    assert model.decode(ids) == "the mill"
    assert model.decode(ids, special=True) == "<s> the mill</s>"


def test_offsets_of_a_tokenizer_json_may_overlap():
    model = bellford.Tokenizer.read("fixtures/models/stripped.json")
    assert model.segment("theΩ").offsets == [(0, 3), (3, 4), (3, 4)]


def test_alpha_flattens_sampling():
    tokenizer = bellford.Tokenizer(SCORES)
    assert {each.score for each in tokenizer.sample("nowhere", 50, seed=1, alpha=0)} == {7, 8, 9}
    assert {each.score for each in tokenizer.sample("nowhere", 50, seed=1, alpha=50)} == {9}
    with pytest.raises(ValueError, match="alpha"):
        tokenizer.sample("nowhere", alpha=-1)


def test_columns_are_assigned_and_explained():
    table = bellford.Tokenizer.read("fixtures/dictionaries/table.csv", columns={"count": "Webb"})
    assert table.tokenize("nowhere") == ["no", "where"]
    assert 'line 2: "no" has the count 90' in table.explain()


def test_words_that_do_not_fit_the_text_are_reported_once(caplog):
    tokenizer = bellford.Tokenizer(SCORES)
    tokenizer.tokenize_batch(["他们喜欢学习"])
    tokenizer.tokenize("他们喜欢学习")
    assert ["cover 0 %" in record.message for record in caplog.records] == [True]


def test_batches_equal_single_calls():
    texts = [f"line{number}isnothere" for number in range(3000)]
    assert ENGLISH.tokenize_batch(iter(texts)) == [*map(ENGLISH.tokenize, texts)]
    assert ENGLISH.segment_batch(texts) == [*map(ENGLISH.segment, texts)]


def test_options_and_mistakes():
    assert "bellford" in bellford.Tokenizer(user=["bellford"]).tokenize("installbellfordnow")
    with pytest.raises(bellford.NoAnswer):
        bellford.Tokenizer(SCORES, strict=True).tokenize("now9here")
    with pytest.raises(ValueError, match="ids"):
        ENGLISH.encode("text")
    with pytest.raises(TypeError):
        ENGLISH.tokenize_batch("text")


def test_another_thread_runs_during_a_long_call():
    # With so long an interval, the GIL changes hands only when it is given up.
    interval, order, text = sys.getswitchinterval(), [], "thequickbrownfox" * 200_000
    worker = threading.Thread(target=lambda: (ENGLISH.tokenize(text), order.append("worker")))
    sys.setswitchinterval(100)
    try:
        worker.start()
        order.append("main")
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert order == ["main", "worker"]


def count_tokens():
    return sum(map(len, ENGLISH.tokenize_batch(TEXTS)))


@pytest.mark.skipif(sys.platform == "win32", reason="there is no fork")
def test_a_forked_child_does_not_hang():
    expected = count_tokens()
    child = multiprocessing.get_context("fork").Process(
        target=lambda: sys.exit(count_tokens() != expected), daemon=True
    )
    child.start()
    child.join(60)
    assert child.exitcode == 0


def test_no_optional_package_is_imported():
    check = "import sys, bellford; sys.exit(bool({'numpy', 'pandas', 'scipy', 'networkx'} & {*sys.modules}))"
    assert subprocess.run([sys.executable, "-I", "-c", check], check=False).returncode == 0
