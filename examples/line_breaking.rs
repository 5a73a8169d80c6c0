//! A reduction of your own: optimal line breaking, after Knuth and Plass.
//!
//! The gaps between words are vertices, and a line is an edge that costs the square of its slack.

use bellford::dag::{self, Lattice};

const WIDTH: usize = 30;
const TEXT: &str = "A greedy layout fills each line as far as it can, and so may leave the next one \
    nearly empty. A shortest path weighs all the lines of a paragraph together.";

fn main() -> bellford::Result<()> {
    let words: &[&str] = &TEXT.split(' ').collect::<Vec<_>>();
    let lines_from = |start: usize| {
        (start + 1..=words.len()).map_while(move |end| {
            let slack = WIDTH.checked_sub(words[start..end].join(" ").len())?;
            // The last line may be as short as it likes.
            let cost = if end == words.len() { 0 } else { slack * slack };
            Some((end, cost as f64, (start, end)))
        })
    };

    let best = dag::shortest_path(words.len(), lines_from)?.expect("every word fits a line");
    for (start, end) in best.tags {
        println!("|{:WIDTH$}|", words[start..end].join(" "));
    }

    let lattice = Lattice::new(words.len(), lines_from)?;
    let costs: Vec<f64> = lattice.nbest(3).map(|layout| layout.cost).collect();
    println!("The three best layouts cost {costs:?}.");
    assert_eq!(costs[0], best.cost);
    Ok(())
}
