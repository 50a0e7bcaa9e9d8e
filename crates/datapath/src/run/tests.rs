//! Threads whose pieces all went back would still print the right output.

use crate::{Collector, Document, JsonPath, Match, Result, Search};

#[derive(Default)]
struct Pieces {
    matches: usize,
    joined: usize,
}

impl Collector for Pieces {
    fn part(&mut self) -> Self {
        Self::default()
    }

    fn take(&mut self, _: &Match<'_>) -> Result<()> {
        self.matches += 1;
        Ok(())
    }

    fn commit(&mut self, part: Self) -> Result<()> {
        (self.matches, self.joined) = (self.matches + part.matches, self.joined + 1);
        Ok(())
    }

    fn asks_where(&self) -> bool {
        false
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
        let search = Search::from(path.parse::<JsonPath>().unwrap()).in_document_order(true);
        let pieces = search.collect(Document::from_text(&text), Pieces::default(), 4).unwrap();
        assert_eq!(pieces.matches, count, "{path}");
        assert!(pieces.joined >= 10, "{path}: {} pieces", pieces.joined);
    }
}
