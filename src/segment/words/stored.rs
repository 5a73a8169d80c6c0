//! A word list's model in a compiled lexicon.

use serde::{Deserialize, Serialize};

use super::{Alphabet, Bigrams, Cases, CharNgram, Unlisted, Words};
use crate::Result;
use crate::segment::sections::{Reader, Writer, is_cost};
use crate::segment::trie::Trie;

#[derive(Serialize, Deserialize)]
struct Settings {
    strict: bool,
    /// None where the fewest unknown symbols win.
    unknown_cost: Option<f64>,
    is_english: bool,
    keeps_loanwords: bool,
    needs_bigrams: bool,
    has_cases: bool,
    has_ngram: bool,
    has_bigrams: bool,
}

impl Words {
    pub fn store(&self, out: &mut Writer) {
        let (unknown_cost, ngram) = match &self.unlisted {
            Unlisted::Costs(cost, ngram) => (Some(*cost), ngram.as_ref()),
            Unlisted::Refused | Unlisted::Fewest => (None, None),
        };
        out.settings(&Settings {
            strict: self.is_strict(),
            unknown_cost,
            is_english: self.is_english,
            keeps_loanwords: self.keeps_loanwords,
            needs_bigrams: self.needs_bigrams,
            has_cases: self.cases.is_some(),
            has_ngram: ngram.is_some(),
            has_bigrams: self.bigrams.is_some(),
        });
        self.alphabet.store(out);
        self.trie.store(out);
        self.cases.iter().for_each(|cases| cases.store(out));
        ngram.iter().for_each(|ngram| ngram.store(out));
        self.bigrams.iter().for_each(|bigrams| bigrams.store(out));
    }

    pub fn load(input: &mut Reader) -> Result<Self> {
        let settings: Settings = input.settings()?;
        let alphabet = Alphabet::load(input)?;
        let trie = Trie::load(input, is_cost)?;
        let cases = settings
            .has_cases
            .then(|| Cases::load(input, trie.nodes()))
            .transpose()?;
        let ngram = settings
            .has_ngram
            .then(|| CharNgram::load(input))
            .transpose()?;
        let bigrams = settings
            .has_bigrams
            .then(|| Bigrams::load(input, &trie))
            .transpose()?;
        Ok(Self {
            unlisted: match settings.unknown_cost {
                _ if settings.strict => Unlisted::Refused,
                Some(cost) => Unlisted::Costs(cost, ngram),
                None => Unlisted::Fewest,
            },
            is_english: settings.is_english,
            keeps_loanwords: settings.keeps_loanwords,
            needs_bigrams: settings.needs_bigrams,
            alphabet,
            trie,
            cases,
            bigrams,
        })
    }
}
