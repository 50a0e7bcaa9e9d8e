//! The attribute names of recent tags. Records repeat them, and names that come again in the same
//! order need no checking: they are valid, and differ from each other.

/// How much text before a value is compared at once.
const WIDTH: usize = size_of::<u128>();
const MOST_LEADS: usize = 24;

/// What stands before an attribute's value: blanks, the name, `=` and the quote.
#[derive(Clone, Copy)]
pub(super) struct Lead {
    bytes: u128,
    mask: u128,
    pub(super) blanks: u8,
    pub(super) length: u8,
    pub(super) quote: u8,
    /// The classes of its name and of those before it.
    pub(super) classes: u64,
}

impl Lead {
    #[inline(always)]
    pub(super) fn is_at(&self, text: &[u8], at: usize) -> bool {
        let found = text.get(at..).and_then(<[u8]>::first_chunk);
        found.is_some_and(|&found| u128::from_le_bytes(found) & self.mask == self.bytes)
    }
}

/// The leads of a tag's first attributes.
#[derive(Default)]
pub(super) struct Shape {
    pub(super) leads: Vec<Lead>,
}

impl Shape {
    /// Makes `lead` the one at `place`, and tells whether it could. Those before it must be known.
    pub(super) fn learn(&mut self, place: usize, lead: &[u8], blanks: usize, classes: u64) -> bool {
        let Some(&quote) = lead.last().filter(|_| lead.len() <= WIDTH && place < MOST_LEADS) else {
            return false;
        };
        let mut bytes = [0; WIDTH];
        bytes[..lead.len()].copy_from_slice(lead);
        self.leads.truncate(place);
        self.leads.reserve_exact(MOST_LEADS - place);
        self.leads.push(Lead {
            bytes: u128::from_le_bytes(bytes),
            mask: u128::MAX >> (8 * (WIDTH - lead.len())),
            blanks: blanks as u8,
            length: lead.len() as u8,
            quote,
            classes,
        });
        true
    }
}

/// Elements that share a shape only make each other slower.
#[derive(Default)]
pub(super) struct Shapes([Shape; 32]);

impl Shapes {
    #[inline(always)]
    pub(super) fn of(&mut self, element: &[u8]) -> &mut Shape {
        let class = crate::tape::xml::name_class(element).trailing_zeros() as usize;
        &mut self.0[class % self.0.len()]
    }
}
