//! Watches the objects on a path for the members that it was probably meant to name.

use std::sync::Arc;

use super::Visitor;
use super::walker::Walk;
use crate::Kind;
use crate::error::evidence::Sighting;
use crate::model::node::Name;
use crate::plan::Path;
use crate::syntax::lookalike::Lookalike;
use crate::tape::Tape;

pub(crate) struct Lookout {
    lookalikes: Arc<[Lookalike]>,
    /// A bit for each class of bytes that a lookalike's name can start with.
    initials: u64,
    most_members: u64,
    pub(crate) sighting: Sighting,
    /// The lookalikes in the objects that are open, each with its object's depth.
    in_open_objects: Vec<(usize, usize)>,
}

fn initial(byte: u8) -> u64 {
    1 << (byte % 64)
}

impl Lookout {
    /// A lookout that tires after `most_members`, unless the path can be taken in one way only.
    pub(crate) fn of(path: &Path, most_members: u64) -> Option<Self> {
        let lookalikes = Lookalike::all(path);
        let initials = lookalikes.iter().filter_map(|lookalike| lookalike.name.bytes().next());
        let initials = initials.fold(initial(b'\\'), |all, byte| all | initial(byte));
        (!lookalikes.is_empty()).then(|| Self {
            lookalikes: lookalikes.into(),
            initials,
            most_members,
            sighting: Sighting::default(),
            in_open_objects: Vec::new(),
        })
    }

    pub(super) fn fork(&self) -> Self {
        Self {
            lookalikes: self.lookalikes.clone(),
            most_members: self.most_members.saturating_sub(self.sighting.members),
            sighting: Sighting::default(),
            in_open_objects: Vec::new(),
            ..*self
        }
    }

    #[inline]
    pub(crate) fn is_awake(&self) -> bool {
        self.sighting.members < self.most_members
    }

    pub(crate) fn first(&self) -> Option<&Lookalike> {
        self.sighting.first.map(|(_, which)| &self.lookalikes[which])
    }

    /// A lookalike of `segment` in the object that the walk is in. Only a visitor that sees layout
    /// may ask.
    pub(crate) fn beside(&self, segment: usize) -> Option<&Lookalike> {
        let mut seen = self.in_open_objects.iter().map(|&(_, which)| &self.lookalikes[which]);
        seen.find(|lookalike| lookalike.segment == segment)
    }

    /// Most names are passed on their first byte.
    #[inline]
    pub(super) fn may_want(&self, tape: &Tape<'_>, name_row: usize) -> bool {
        let offset = tape.offset_of(name_row);
        !matches!(tape.text().get(offset..offset + 2), Some(&[b'"', first]) if self.initials & initial(first) == 0)
    }

    #[inline]
    pub(super) fn leave(&mut self, depth: usize) {
        while self.in_open_objects.pop_if(|(open, _)| *open >= depth).is_some() {}
    }
}

impl<V: Visitor> Walk<'_, V> {
    /// Shows the lookout the member whose name is at the cursor. False if its value must start
    /// first.
    #[inline]
    pub(super) fn look_out(&mut self, first_watch: usize) -> bool {
        let Some(lookout) = self.visitor.lookout() else { return true };
        if lookout.may_want(self.tape, self.walker.cursor) {
            return self.compare_with_lookalikes(first_watch);
        }
        lookout.sighting.members += 1;
        true
    }

    #[inline(never)]
    fn compare_with_lookalikes(&mut self, first_watch: usize) -> bool {
        let Some(lookout) = self.visitor.lookout() else { return true };
        let (tape, row, watches) =
            (self.tape, self.walker.cursor, &self.walker.watches[first_watch..]);
        let found = lookout.lookalikes.iter().position(|Lookalike { segment, name, .. }| {
            watches.iter().any(|watch| watch.id.segment as usize == *segment)
                && if tape.is_xml {
                    *tape.name(row) == *name.as_bytes()
                } else {
                    tape.token(row).is(name)
                }
        });
        if let Some(which) = found {
            // An index applies to XML elements of any number.
            let needs_array = lookout.lookalikes[which].is_array() && !tape.is_xml;
            if needs_array && row + 2 >= tape.index.len() {
                return false;
            }
            if !needs_array || tape.kind(row + 2) == Kind::Array {
                lookout.sighting.first.get_or_insert((lookout.sighting.members, which));
                let seen = (self.walker.frames.len(), which);
                if V::SEES_LAYOUT && !lookout.in_open_objects.contains(&seen) {
                    lookout.in_open_objects.push(seen);
                }
            }
        }
        lookout.sighting.members += 1;
        true
    }
}
