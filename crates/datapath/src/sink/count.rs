//! Counts matches and prints nothing.

use encoding_detect::Doubt;

use super::{Lines, Printing};
use crate::Result;
use crate::engine::trim::Trimmed;
use crate::engine::{Place, Sink};
use crate::model::node::Node;

pub(crate) struct CountSink<'o> {
    pub(crate) lines: Lines<'o>,
}

impl Sink for CountSink<'_> {
    type Held = ();
    const COPIES: usize = 0;

    const IS_ORDERED: bool = false;

    fn meet_doubt(&mut self, _: Doubt) -> bool {
        false
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.lines.is_full()
    }

    #[inline]
    fn take<'a>(&mut self, _: Trimmed<'_, 'a, impl Node<'a>>, _: &Place<'_>) -> Result<()> {
        self.lines.add(1)
    }

    fn hold<'a>(
        &mut self,
        _: Trimmed<'_, 'a, impl Node<'a>>,
        _: &Place<'_>,
    ) -> Result<((), usize)> {
        Ok(((), 0))
    }

    fn take_held(&mut self, (): ()) -> Result<()> {
        self.lines.add(1)
    }
}

impl<'o> Printing<'o> for CountSink<'o> {
    fn with_lines(&self, lines: Lines<'o>) -> Self {
        Self { lines }
    }

    fn lines(&mut self) -> &mut Lines<'o> {
        &mut self.lines
    }
}
