//! Follows the input of a decoder, and says where a doubt stops it.

use super::mixture::MixtureFinder;
use super::{Doubt, last_word, legacy_part_of};
use crate::{Certainty, Encoding, Options, Verdict};

/// How much of the ASCII before a sample is kept, so that the sample can start with its word.
pub(crate) const LEAD_IN: usize = 16;

pub(crate) struct Watch {
    mixture: MixtureFinder,
    /// The stream offset up to which the input has been searched.
    searched: u64,
    found: Option<(u64, Doubt)>,
}

impl Watch {
    /// For legacy text from the offset `position` on. The verdict was reached on `examined`, which
    /// starts there, follows `lead_in`, and ends the input if it `is_whole`.
    pub(crate) fn new(
        verdict: Verdict,
        options: Options,
        lead_in: &[u8],
        examined: &[u8],
        is_whole: bool,
        position: u64,
    ) -> Option<Self> {
        let encoding = verdict.encoding().filter(|encoding| encoding.is_legacy())?;
        let (lead_in, mut mixture) = (last_word(lead_in), MixtureFinder::new(encoding));
        let start = [lead_in, examined].concat();
        // A mixture misleads a guess, so it is the cause to name.
        let mixed = encoding.extends_ascii().then(|| mixture.find(&start, is_whole)).flatten();
        let close = || verdict.rival().map(|rival| Doubt::between([encoding, rival], &start));
        let ascii = examined.iter().take_while(|byte| byte.is_ascii() && encoding.extends_ascii());
        let mixed = mixed.map(|(_, doubt)| {
            let is_guess = verdict.certainty() == Certainty::Guess;
            let legacy = is_guess.then(|| legacy_part_of(&start, options)).flatten();
            Doubt { encodings: [legacy.unwrap_or(encoding), Encoding::UTF_8], ..doubt }
        });
        let found = mixed.or_else(close);
        let found = found.map(|doubt| (position + ascii.count() as u64, doubt));
        let searched = position + examined.len() as u64;
        (encoding.extends_ascii() || found.is_some()).then_some(Self { mixture, searched, found })
    }

    /// The doubt that stops decoding within `input` or at its end, and how many bytes precede it.
    /// `input` starts at the offset `position`.
    pub(crate) fn stop_in(
        &mut self,
        input: &[u8],
        position: u64,
        last: bool,
    ) -> Option<(usize, Doubt)> {
        if self.found.is_none()
            && let Some(fresh) = input.get(self.searched.saturating_sub(position) as usize..)
        {
            let found = self.mixture.find(fresh, last);
            self.found = found.map(|(end, doubt)| (self.searched + end as u64, doubt));
            self.searched += fresh.len() as u64;
        }
        let (offset, doubt) = self.found?;
        let len = offset.saturating_sub(position) as usize;
        (len <= input.len()).then_some((len, doubt))
    }
}
