//! Threads whose pieces all went back would still print the right output.

use crate::engine::trim::Trimmed;
use crate::engine::{Matcher, Place, Sink};
use crate::model::node::Node;
use crate::sink::Divisible;
use crate::tape::TextBuffer;
use crate::{Document, JsonPath, Result};

#[derive(Default)]
struct Pieces {
    matches: usize,
    joined: usize,
}

impl Sink for Pieces {
    type Held = ();

    fn take<'a>(&mut self, _: Trimmed<'_, 'a, impl Node<'a>>, _: &Place<'_>) -> Result<()> {
        self.take_held(())
    }

    fn hold<'a>(
        &mut self,
        _: Trimmed<'_, 'a, impl Node<'a>>,
        _: &Place<'_>,
    ) -> Result<((), usize)> {
        Ok(((), 0))
    }

    fn take_held(&mut self, (): ()) -> Result<()> {
        self.matches += 1;
        Ok(())
    }
}

impl Divisible<'_> for Pieces {
    fn fork(&self, _: Option<Self>) -> Self {
        Self::default()
    }

    fn join(&mut self, fork: &mut Self) -> Result<bool> {
        (self.matches, self.joined) = (self.matches + fork.matches, self.joined + 1);
        Ok(true)
    }
}

#[test]
fn lines_arrays_objects_and_passed_values_are_all_shared_out() {
    let record =
        format!(r#"{{"id":1,"parts":[{{"id":2}},{{"id":3,"note":"{}"}}]}}"#, "],".repeat(200));
    let many = |each: &str, separator| vec![each; 9000].join(separator);
    for (text, path, count) in [
        (many(&record, "\n"), "$.id", 9000),
        (format!("[{}]", many(&record, ",")), "$..id", 27_000),
        (
            format!("{{\"by id\":{{{}}}}}", many(&format!("\"k\":{record}"), ",")),
            "$['by id'].*.id",
            9000,
        ),
        (format!("{{\"rows\":[{}],\"n\":1}}", many(&record, ",")), "$.n", 1),
    ] {
        let (path, document) = (path.parse::<JsonPath>().unwrap(), Document::from_text(&text));
        let mut driver = super::Driver::new(TextBuffer::default(), &document.options);
        let mut matcher = Matcher::new(Pieces::default(), usize::MAX);
        let mut source = document.decode(|bytes| bytes);
        super::pieces::run(&mut driver, &path.search.plan, &mut source, &mut matcher, 4).unwrap();
        assert_eq!(matcher.sink.matches, count, "{path}");
        assert!(matcher.sink.joined >= 10, "{path}: {} pieces", matcher.sink.joined);
    }
}
