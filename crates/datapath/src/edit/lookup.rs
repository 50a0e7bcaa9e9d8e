//! Gets the value at a PojoPath from each top-level value of a document.

use std::io::{Read, Write};

use encoding_detect::Doubt;

use super::route::{explain_foreign, plan_of, repeated_element};
use crate::engine::explain::Obstacle;
use crate::engine::{
    Gaps, Guard, Location, Miss, Outcome, Reading, Slot, Visitor, Wants, with_value,
};

use crate::encode::write_out;
use crate::error::limits;
use crate::model::node::{Kind, Node};
use crate::model::packed;
use crate::plan::{Order, Plan, Stop};
use crate::pojo::path::Route;
use crate::pojo::read::Walk;
use crate::pojo::{Mode, PojoPath, failure};
use crate::run::Driver;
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
        let monitor = document.monitor.clone();
        let (plan, (mut driver, mut source)) = (plan_of(self.route())?, document.start());
        driver.expect_one_value();
        let mut lookup = Lookup::new(self, &driver, None);
        lookup.guard.refuses_repeats = driver.is_strict;

        let found =
            driver.run(&plan, &mut source, &mut lookup).map(|_| lookup.answer.is_some().into());
        explain_foreign(found, &plan.path, monitor.as_ref())?;
        Ok(lookup.answer)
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
        let monitor = document.monitor.clone();
        let (plan, (mut driver, mut source)) = (plan_of(self.route())?, document.start());
        let lines = Lines { style, out: &mut out, text: Vec::new(), settled: 0, count: 0 };
        let mut lookup = Lookup::new(self, &driver, lines);

        let outcome = driver.run(&plan, &mut source, &mut lookup);
        let printed = lookup.answer.flush().and(outcome).map(|_| lookup.answer.count);
        explain_foreign(printed, &plan.path, monitor.as_ref())
    }
}

/// Where the current top-level value's answer goes.
trait Answer {
    /// What it needs for each row of a value.
    const BYTES_A_ROW: usize = 0;

    fn keep<'a>(&mut self, value: &impl Node<'a>) -> Result<()>;

    fn forget(&mut self);

    /// The top-level value has ended, so its answer is final.
    fn settle(&mut self) {}

    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}

impl Answer for Option<Value> {
    const BYTES_A_ROW: usize = Value::BYTES_A_ROW;

    fn keep<'a>(&mut self, value: &impl Node<'a>) -> Result<()> {
        value.to_value().map(|value| *self = Some(value))
    }

    fn forget(&mut self) {
        *self = None;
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

impl Answer for Lines<'_> {
    fn keep<'a>(&mut self, value: &impl Node<'a>) -> Result<()> {
        self.style.write_line(value, 0, &mut self.text)
    }

    fn forget(&mut self) {
        self.text.truncate(self.settled);
    }

    fn settle(&mut self) {
        self.count += u64::from(self.text.len() > self.settled);
        self.settled = self.text.len();
    }

    fn flush(&mut self) -> Result<()> {
        write_out(self.out, self.text.drain(..std::mem::take(&mut self.settled)).as_slice())
    }
}

struct Lookup<'p, A> {
    route: Route<'p>,
    answer: A,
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

impl<'p, A: Answer> Lookup<'p, A> {
    fn new(path: &'p PojoPath, driver: &Driver<'_>, answer: A) -> Self {
        Self {
            route: path.route(),
            answer,
            max_record: driver.max_record(),
            elements: None,

            guard: Guard::default(),
        }
    }

    /// Applies the segments from `at` on to `value` in memory, and keeps what they reach.
    fn finish<'a>(&mut self, value: &impl Node<'a>, at: usize) -> Result<()> {
        if at == self.route.len() {
            return self.answer.keep(value);
        }
        let found =
            Walk::plain(self.route, Mode::ReturnIfNull).finish_in(&value.to_value()?, at)?;
        found.map_or(Ok(()), |found| self.answer.keep(&&found))
    }

    fn finish_at(&mut self, place: &Location<'_>, at: usize) -> Outcome {
        let bytes_a_row = if at == self.route.len() { A::BYTES_A_ROW } else { Value::BYTES_A_ROW };
        if let Err(error) = place.check_room(3, bytes_a_row) {
            return Outcome::Failure(error);
        }
        (self.guard.check(place, false))
            .and_then(|()| with_value!(place, |node| self.finish(&node, at)))
            .map_or_else(Outcome::Failure, |()| Outcome::Match)
    }

    fn add_element(&mut self, place: &Location<'_>) -> Result<()> {
        self.guard.check(place, false)?;
        let mut elements = match self.elements.take() {
            Some(elements) => elements,
            None => {
                let failure = match self.finish_at(place, place.plan.path.segments.len()) {
                    Outcome::Failure(error) => Some(error),
                    _ => None,
                };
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
        self.answer.forget();
        packed::Values(&array)
            .try_for_each(|array| self.finish(&array, place.plan.path.segments.len()))
    }
}

impl<A: Answer> Visitor for Lookup<'_, A> {
    fn wants(&self, _: &Plan) -> Wants {
        Wants::whole_roots(Order::Document)
    }

    fn reach(&mut self, place: &Location<'_>, _: Slot) -> Result<Outcome> {
        if place.tape.is_xml {
            return self.add_element(place).map(|()| Outcome::Match);
        }
        Ok(self.finish_at(place, place.plan.path.segments.len()))
    }

    fn minds(&self, _: &Plan, stop: Stop) -> bool {
        stop != Stop::Missing
    }

    fn miss(&mut self, place: &Location<'_>, miss: Miss<'_>) -> Result<Outcome> {
        let (at, error) = match (miss.stop, miss.obstacle) {
            (_, Obstacle::RepeatedElement) => {
                return Ok(Outcome::Failure(repeated_element(self.route)));
            }
            (Stop::UnexpectedArray, _) => (
                miss.segment,
                failure::name_on_sequence(Kind::Array, miss.name.unwrap_or_default()),
            ),
            // A scalar has properties too, such as a string's bytes.
            _ => return Ok(self.finish_at(place, miss.segment)),
        };
        Ok(Outcome::Failure(self.route.error_at(at, error)))
    }

    fn take_back(&mut self, _: usize) {
        self.answer.forget();
    }

    fn end_value(&mut self, place: &Location<'_>) -> Result<()> {
        if let Some(elements) = self.elements.take() {
            let start = elements.start;
            self.finish_elements(elements, place).map_err(|error| error.at(start))?;
        }
        self.answer.settle();
        Ok(())
    }
}

impl<A: Answer> Gaps for Lookup<'_, A> {}

impl<A: Answer> Reading for Lookup<'_, A> {
    fn meet_doubt(&mut self, doubt: Doubt) -> Result<()> {
        self.guard.doubt = Some(doubt);
        Ok(())
    }

    fn before_read(&mut self, _: &Tape<'_>, _: usize, _: bool) -> Result<()> {
        self.answer.flush()
    }
}
