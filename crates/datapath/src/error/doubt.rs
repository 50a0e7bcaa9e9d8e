//! The errors for text that has two likely readings.

use encoding_detect::Doubt;

use super::{Error, ErrorKind, Remedy, quoted};

impl Error {
    /// The error for a doubt that has come to matter.
    #[cold]
    pub(crate) fn of_doubt(doubt: Doubt) -> Self {
        let cause = match doubt.is_mixture() {
            true => "the text mixes UTF-8 with a legacy encoding",
            false => "the text is not UTF-8, and its encoding is in doubt",
        };
        Self::new(ErrorKind::BadEncoding, cause).with_readings(doubt)
    }

    /// Adds a sample in each reading, and the way to choose one.
    pub(crate) fn with_readings(self, doubt: Doubt) -> Self {
        let [first, second] =
            doubt.encodings().map(|it| format!("{} in {it}", quoted(doubt.sample(it))));
        self.and(format_args!(": {first} is {second}"))
            .with_remedy(Remedy::ChooseEncoding(doubt.encodings()))
    }
}
