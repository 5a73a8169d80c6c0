//! Splits text three ways: by built-in English, by scores of your own, and by a subword model.

use bellford::segment::Tokenizer;

fn main() -> bellford::Result<()> {
    let english = Tokenizer::english();
    println!(
        "{:?}",
        english.tokenize("#ThrowbackThursday:paid42.50dollars")?
    );

    let scores = [
        ("no", 2.0),
        ("now", 4.0),
        ("where", 6.0),
        ("here", 5.0),
        ("nowhere", 7.0),
    ];
    let own = Tokenizer::from_scores(scores)?;
    for segmentation in own.nbest("nowhere", 3)? {
        println!(
            "{} {:?}",
            segmentation.score(),
            segmentation.tokens().collect::<Vec<_>>()
        );
    }

    // A worker keeps its buffers and its cache from one line to the next.
    let model = Tokenizer::read(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/fixtures/models/plain.model"
    ))?;
    let mut worker = model.worker();
    for line in ["the time of the year", "the first time"] {
        let segmentation = worker.segment(line)?;
        let ids = segmentation.ids()?;
        println!("{ids:?} decodes to {:?}", model.decode(ids)?);
    }
    Ok(())
}
