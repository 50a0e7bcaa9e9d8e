//! Gets the value at a PojoPath from each top-level value of a document.

use std::io::{Read, Write};

use encoding_detect::Doubt;

use super::route::{explain_foreign, plan_of, repeated_element};
use crate::Monitor;
use crate::encode::write_out;
use crate::engine::explain::Obstacle;
use crate::engine::{
    Gaps, Guard, Location, Miss, Outcome, Reading, Slot, Visitor, Wants, with_value,
};
use crate::error::limits;
use crate::model::node::{Kind, Node};
use crate::model::packed;
use crate::plan::{Order, Plan, Stop};
use crate::pojo::path::Route;
use crate::pojo::read::Walk;
use crate::pojo::{Mode, PojoPath, failure};
use crate::run::{Driver, TextSource};
use crate::tape::Tape;
use crate::{Document, Error, Position, Result, Style, Value};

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
        self.look_up(document, None).map(|(value, _)| value)
    }

    /// Prints the value at this path in each top-level value of a document, one a line, and returns
    /// how many there were. `out` gets large writes, and is flushed before each wait for input.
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
        let lines = Lines { style, out: &mut out, text: Vec::new(), settled: 0, count: 0 };
        self.look_up(document, Some(lines)).map(|(_, count)| count)
    }

    /// The answer, unless it is printed to `lines`, and how many answers there were.
    fn look_up<R: Read>(
        &self,
        document: Document<'_, R>,
        lines: Option<Lines<'_>>,
    ) -> Result<(Option<Value>, u64)> {
        let (monitor, (driver, mut source)) = (document.monitor.clone(), document.start());
        self.look_up_in(driver, &mut source, monitor, lines)
    }

    /// It has no type parameter, so that no other crate compiles the walker again.
    fn look_up_in(
        &self,
        mut driver: Driver<'_>,
        source: &mut dyn TextSource,
        monitor: Option<Monitor>,
        lines: Option<Lines<'_>>,
    ) -> Result<(Option<Value>, u64)> {
        let (route, plan) = (self.route(), plan_of(self.route())?);
        let (max_record, mut guard) = (driver.max_record(), Guard::default());
        if lines.is_none() {
            driver.expect_one_value();
            guard.refuses_repeats = driver.is_strict;
        }
        let mut lookup = Lookup { route, value: None, lines, max_record, elements: None, guard };
        let outcome = driver.run(&plan, source, &mut lookup);
        let count = match &mut lookup.lines {
            Some(lines) => lines.flush().and(outcome).map(|_| lines.count),
            None => outcome.map(|_| lookup.value.is_some().into()),
        };
        Ok((lookup.value, explain_foreign(count, &plan.path, monitor.as_ref())?))
    }
}

struct Lines<'o> {
    style: Style,
    out: &'o mut dyn Write,
    text: Vec<u8>,
    /// How much of the text belongs to top-level values that have ended.
    settled: usize,
    count: u64,
}

impl Lines<'_> {
    /// The top-level value has ended, so its answer is final.
    fn settle(&mut self) {
        self.count += u64::from(self.text.len() > self.settled);
        self.settled = self.text.len();
    }

    fn flush(&mut self) -> Result<()> {
        write_out(self.out, self.text.drain(..std::mem::take(&mut self.settled)).as_slice())
    }
}

struct Lookup<'p, 'o> {
    route: Route<'p>,
    /// The current top-level value's answer, unless it goes to `lines`.
    value: Option<Value>,
    lines: Option<Lines<'o>>,
    max_record: usize,
    /// The XML elements at the path so far, which are the answer together if a second comes.
    elements: Option<Elements>,
    guard: Guard,
}

struct Elements {
    /// An array that is not yet closed.
    packed: Vec<u8>,
    start: Position,
    /// Why the first alone gives no answer.
    failure: Option<Error>,
}

impl Lookup<'_, '_> {
    fn keep<'a>(&mut self, value: &impl Node<'a>) -> Result<()> {
        match &mut self.lines {
            Some(lines) => lines.style.write_line(value, 0, &mut lines.text),
            None => value.to_value().map(|value| self.value = Some(value)),
        }
    }

    fn forget(&mut self) {
        match &mut self.lines {
            Some(lines) => lines.text.truncate(lines.settled),
            None => self.value = None,
        }
    }

    /// Applies the segments from `at` on to `value` in memory, and keeps what they reach.
    fn finish<'a>(&mut self, value: &impl Node<'a>, at: usize) -> Result<()> {
        if at == self.route.len() {
            return self.keep(value);
        }
        let found =
            Walk::plain(self.route, Mode::ReturnIfNull).finish_in(&value.to_value()?, at)?;
        found.map_or(Ok(()), |found| self.keep(&&found))
    }

    fn finish_at(&mut self, place: &Location<'_>, at: usize) -> Result<()> {
        let is_only_printed = at == self.route.len() && self.lines.is_some();
        place.check_room(3, if is_only_printed { 0 } else { Value::BYTES_A_ROW })?;
        self.guard.check(place, false)?;
        with_value!(place, |node| self.finish(&node, at))
    }

    fn add_element(&mut self, place: &Location<'_>) -> Result<()> {
        self.guard.check(place, false)?;
        let mut elements = match self.elements.take() {
            Some(elements) => elements,
            None => {
                let failure = self.finish_at(place, place.plan.path.segments.len()).err();
                let mut packed = Vec::new();
                packed::open(Kind::Array, &mut packed);
                Elements { packed, start: place.position(), failure }
            }
        };
        if place.is_array && elements.packed.len() > self.max_record {
            return Err(limits::too_long(self.max_record).at(elements.start));
        }
        place.check_room(3, 4 * packed::BYTES_A_VALUE)?;
        limits::reserve(&mut elements.packed, 4 * place.span() + packed::BYTES_A_VALUE)?;
        with_value!(place, |node| packed::pack(&node, &mut |_| None, &mut elements.packed));
        self.elements = Some(elements);
        Ok(())
    }

    fn finish_elements(
        &mut self,
        Elements { packed: mut array, failure, .. }: Elements,
        place: &Location<'_>,
    ) -> Result<()> {
        if !place.is_array {
            return failure.map_or(Ok(()), Err);
        }
        if array.len() > self.max_record {
            return Err(limits::too_long(self.max_record));
        }
        packed::close(0, &mut array);
        self.forget();
        packed::Values(&array)
            .try_for_each(|array| self.finish(&array, place.plan.path.segments.len()))
    }
}

fn outcome_of(kept: Result<()>) -> Outcome {
    kept.map_or_else(Outcome::Failure, |()| Outcome::Match)
}

impl Visitor for Lookup<'_, '_> {
    fn wants(&self, _: &Plan) -> Wants {
        Wants::whole_roots(Order::Document)
    }

    fn reach(&mut self, place: &Location<'_>, _: Slot) -> Result<Outcome> {
        if place.tape.is_xml {
            return self.add_element(place).map(|()| Outcome::Match);
        }
        Ok(outcome_of(self.finish_at(place, place.plan.path.segments.len())))
    }

    fn minds(&self, _: &Plan, stop: Stop) -> bool {
        stop != Stop::Missing
    }

    fn miss(&mut self, place: &Location<'_>, miss: Miss<'_>) -> Result<Outcome> {
        Ok(outcome_of(match (miss.stop, miss.obstacle) {
            (_, Obstacle::RepeatedElement) => Err(repeated_element(self.route)),
            (Stop::UnexpectedArray, _) => {
                let error = failure::name_on_sequence(Kind::Array, miss.name.unwrap_or_default());
                Err(self.route.error_at(miss.segment, error))
            }
            // A scalar has properties too, such as a string's bytes.
            _ => self.finish_at(place, miss.segment),
        }))
    }

    fn take_back(&mut self, _: usize) {
        self.forget();
    }

    fn end_value(&mut self, place: &Location<'_>) -> Result<()> {
        if let Some(elements) = self.elements.take() {
            let start = elements.start;
            self.finish_elements(elements, place).map_err(|error| error.at(start))?;
        }
        self.lines.iter_mut().for_each(Lines::settle);
        Ok(())
    }
}

impl Gaps for Lookup<'_, '_> {}

impl Reading for Lookup<'_, '_> {
    fn meet_doubt(&mut self, doubt: Doubt) -> Result<()> {
        self.guard.doubt = Some(doubt);
        Ok(())
    }

    fn before_read(&mut self, _: &Tape<'_>, _: usize, _: bool) -> Result<()> {
        self.lines.as_mut().map_or(Ok(()), Lines::flush)
    }
}
