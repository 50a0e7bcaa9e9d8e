//! Finds a name among very many.

use std::hash::{BuildHasher, RandomState};

/// Gives the number under which a name was last seen. Its user keeps the names.
///
/// With a million names, a `HashMap` spends its time on cache misses: it has several for each
/// look-up, and reads every name again to grow. This has one, and grows in order.
#[derive(Default)]
pub(crate) struct NameTable {
    hasher: RandomState,
    /// At least half are empty. A name's place follows from the high bits of its hash.
    slots: Vec<Slot>,
    len: usize,
}

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    number: u32,
}

const EMPTY: Slot = Slot { hash: 0, number: u32::MAX };
const FIRST_SIZE: usize = 64;

impl NameTable {
    pub(crate) fn contains<'n>(&self, name: &[u8], name_of: impl Fn(usize) -> &'n [u8]) -> bool {
        !self.slots.is_empty() && self.find(name, name_of).1.is_some()
    }

    /// Notes that `name` has `number`, and gives the number that it had.
    pub(crate) fn insert<'n>(
        &mut self,
        name: &[u8],
        number: usize,
        name_of: impl Fn(usize) -> &'n [u8],
    ) -> Option<usize> {
        if 2 * self.len >= self.slots.len() {
            self.grow();
        }
        let ((place, hash), earlier) = self.find(name, name_of);
        self.slots[place] = Slot { hash, number: number as u32 };
        self.len += usize::from(earlier.is_none());
        earlier
    }

    /// The place and the hash of `name`, and its number if it has one.
    fn find<'n>(
        &self,
        name: &[u8],
        name_of: impl Fn(usize) -> &'n [u8],
    ) -> ((usize, u32), Option<usize>) {
        let hash = self.hasher.hash_one(name) as u32;
        let place = self.place(hash, |number| name_of(number) == name);
        let number = self.slots[place].number;
        ((place, hash), (number != EMPTY.number).then_some(number as usize))
    }

    /// The first slot for `hash` that is empty or wanted.
    fn place(&self, hash: u32, is_wanted: impl Fn(usize) -> bool) -> usize {
        let mut place = ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize;
        loop {
            let slot = self.slots[place];
            if slot.number == EMPTY.number || slot.hash == hash && is_wanted(slot.number as usize) {
                return place;
            }
            place = (place + 1) & (self.slots.len() - 1);
        }
    }

    fn grow(&mut self) {
        let larger = vec![EMPTY; FIRST_SIZE.max(2 * self.slots.len())];
        let old = std::mem::replace(&mut self.slots, larger);
        for slot in old.into_iter().filter(|slot| slot.number != EMPTY.number) {
            let place = self.place(slot.hash, |_| false);
            self.slots[place] = slot;
        }
    }
}
