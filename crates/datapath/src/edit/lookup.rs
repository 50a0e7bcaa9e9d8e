//! Gets the value at a path from each top value of a document.

use std::io::{Read, Write};

use super::MAX_SEGMENTS;
use super::cursor::{Cursor, Tap};
use crate::format::json::scanner::Scanner;
use crate::model::node::{Kind, Name, Node};
use crate::pojo::path::Route;
use crate::pojo::read::Walk;
use crate::pojo::{Mode, failure};
use crate::tape::Tape;
use crate::tape::Token;
use crate::{Document, Error, ErrorKind, PojoPath, Result, SearchPath, Style, Value};

impl PojoPath {
    /// The value at this path in a document of one value. Only that value is held in memory.
    ///
    /// A `null` that stands at the path is returned. `None` means that the path, or a part of it,
    /// is missing. Of repeated members the last one counts.
    ///
    /// ```
    /// use datapath::{Document, PojoPath};
    ///
    /// let path: PojoPath = "stops.1.km".parse()?;
    /// let km = path.read(Document::from_text(r#"{"stops": [{"km": 0}, {"km": 18.50}]}"#))?;
    /// assert_eq!(km.unwrap().to_string(), "18.50");
    /// # Ok::<(), datapath::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of reading; a second value is `bad-document`. `unknown-function`, and
    /// `unknown-property` or `access` where the path meets the wrong kind of value.
    pub fn read<R: Read>(&self, document: Document<'_, R>) -> Result<Option<Value>> {
        let focus = self.focus()?;
        let mut lookup = Lookup::new(self, Scanner::for_one_value(document, &focus), None::<Value>);
        while lookup.next_value()? {}
        Ok(lookup.cursor.tap)
    }

    /// Prints the value at this path in each top value of a document, one a line, and returns how
    /// many there were. `out` gets large writes, and is flushed before each wait for input.
    ///
    /// # Errors
    ///
    /// Those of [`PojoPath::read`], after everything before them has been printed, and those of
    /// `out`.
    pub fn print<R: Read>(
        &self,
        document: Document<'_, R>,
        style: Style,
        mut out: impl Write,
    ) -> Result<u64> {
        let focus = self.focus()?;
        let lines = Lines { style, out: &mut out, text: Vec::new(), settled: 0, count: 0 };
        let mut lookup = Lookup::new(self, Scanner::new(document, &focus), lines);
        let outcome = loop {
            match lookup.next_value() {
                Ok(true) => lookup.cursor.tap.settle(),
                other => break other,
            }
        };
        let lines = &mut lookup.cursor.tap;
        lines.send().and(outcome).map(|_| lines.count)
    }

    /// How much of an XML document must be converted. An index after the names makes their
    /// elements an array, even if there is only one.
    fn focus(&self) -> Result<SearchPath> {
        let route = self.route();
        route.check_length(MAX_SEGMENTS)?;
        Walk::plain(route, Mode::ReturnIfNull).check_functions()?;
        let mut spelling = String::new();
        for segment in route.segments.iter().take_while(|segment| !segment.is_function()) {
            if segment.index().is_some() {
                spelling += "[0]";
                break;
            }
            spelling += &format!("[{}]", Value::from(segment.name()));
        }
        if spelling.is_empty() { Ok(SearchPath::root()) } else { spelling.parse() }
    }
}

/// Where the current top value's answer goes. A later one replaces it.
trait Answer: Tap {
    fn forget(&mut self);
    fn keep_token(&mut self, value: Token<'_>) -> Result<()>;
    fn keep_value(&mut self, value: Value);
}

impl Tap for Option<Value> {
    fn leave(&mut self, _: &Tape<'_>, _: usize, _: bool) -> Result<()> {
        Ok(())
    }
}

impl Answer for Option<Value> {
    fn forget(&mut self) {
        *self = None;
    }

    fn keep_token(&mut self, value: Token<'_>) -> Result<()> {
        value.to_value().map(|value| self.keep_value(value))
    }

    fn keep_value(&mut self, value: Value) {
        *self = Some(value);
    }
}

struct Lines<'o> {
    style: Style,
    out: &'o mut dyn Write,
    text: Vec<u8>,
    /// How much of the text belongs to top values that have ended.
    settled: usize,
    count: u64,
}

impl Lines<'_> {
    fn settle(&mut self) {
        self.count += u64::from(self.text.len() > self.settled);
        self.settled = self.text.len();
    }

    fn send(&mut self) -> Result<()> {
        if self.settled == 0 {
            return Ok(());
        }
        let lines = self.text.drain(..std::mem::take(&mut self.settled));
        self.out
            .write_all(lines.as_slice())
            .and_then(|()| self.out.flush())
            .map_err(Error::from_output)
    }
}

impl Tap for Lines<'_> {
    fn leave(&mut self, _: &Tape<'_>, _: usize, _: bool) -> Result<()> {
        self.send()
    }
}

impl Answer for Lines<'_> {
    fn forget(&mut self) {
        self.text.truncate(self.settled);
    }

    fn keep_token(&mut self, value: Token<'_>) -> Result<()> {
        self.style.write_line(&mut self.text, |out| value.write_json(out));
        Ok(())
    }

    fn keep_value(&mut self, value: Value) {
        self.style.write_line(&mut self.text, |out| (&value).write_json(out));
    }
}

struct Lookup<'a, R, A> {
    route: Route<'a>,
    cursor: Cursor<'a, R, A>,
    /// Raised at the top value's end, unless a repeated member replaces its cause.
    failure: Option<Error>,
}

impl<'a, R: Read, A: Answer> Lookup<'a, R, A> {
    fn new(path: &'a PojoPath, scanner: Scanner<'a, R>, answer: A) -> Self {
        Self { route: path.route(), cursor: Cursor::new(scanner, answer), failure: None }
    }

    /// Looks in the next top value. False if there is none.
    fn next_value(&mut self) -> Result<bool> {
        let outcome = self.cursor.next_value().and_then(|is_there| {
            if is_there {
                self.look(0)?;
            }
            self.failure.take().map_or(Ok(is_there), Err)
        });
        outcome.map_err(|error| match error.kind() {
            // The XML converter words this for a search path.
            ErrorKind::UnexpectedArray => {
                let why =
                    "an element on the way repeats, so an index such as 0 must follow its name";
                self.route.blame(self.route.len() - 1, Error::new(ErrorKind::UnknownProperty, why))
            }
            _ => error,
        })
    }

    /// Applies the segments from `at` on to the value at the cursor.
    fn look(&mut self, at: usize) -> Result<()> {
        let segment = self.route.segments.get(at).filter(|segment| !segment.is_function());
        match (segment, self.cursor.token().kind()) {
            (Some(segment), Kind::Object) => {
                self.cursor.enter();
                while self.cursor.next_child()? {
                    let is_wanted = self.cursor.token().is(segment.name());
                    self.cursor.pass_name()?;
                    self.look_if(is_wanted, at + 1)?;
                }
            }
            (Some(segment), Kind::Array) => {
                let Some(index) = segment.index() else {
                    let error = self
                        .route
                        .blame(at, failure::name_on_sequence(Kind::Array, segment.name()));
                    self.failure =
                        Some(self.cursor.window().locate(error, self.cursor.token().row));
                    return self.cursor.pass_value();
                };
                self.cursor.enter();
                let mut passed = 0;
                while self.cursor.next_child()? {
                    self.look_if(passed == index, at + 1)?;
                    passed += 1;
                }
            }
            _ => return self.finish(at),
        }
        self.cursor.leave();
        Ok(())
    }

    #[inline]
    fn look_if(&mut self, is_wanted: bool, at: usize) -> Result<()> {
        if !is_wanted {
            return self.cursor.pass_value();
        }
        self.failure = None;
        self.cursor.tap.forget();
        self.look(at)
    }

    /// Takes the value at the cursor, and applies any segments that are left to it in memory.
    fn finish(&mut self, at: usize) -> Result<()> {
        let row = self.cursor.take_value()?.row;
        let (window, answer) = self.cursor.parts();
        let outcome = if at == self.route.len() {
            answer.keep_token(window.token(row))
        } else {
            let walk = Walk::plain(self.route, Mode::ReturnIfNull);
            let found = window.token(row).to_value().and_then(|value| walk.finish_in(&value, at));
            found.map(|found| found.into_iter().for_each(|value| answer.keep_value(value)))
        };
        self.failure = outcome.err().map(|error| window.locate(error, row));
        Ok(())
    }
}
