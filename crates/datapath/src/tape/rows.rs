//! What a row means, whichever format the tape holds.

use super::Tape;
#[cfg(feature = "xml")]
use super::xml;
use crate::model::node::{Kind, Node, Role, Text};

impl Tape<'_> {
    /// The name in `row`.
    #[inline(always)]
    pub(crate) fn name(&self, row: usize) -> Text<'_> {
        #[cfg(feature = "xml")]
        if self.is_xml {
            return xml::name(self, row).into();
        }
        self.token(row).scalar_text()
    }

    /// What sort of member has its name in `row`.
    #[inline]
    #[cfg_attr(not(feature = "xml"), expect(unused_variables))]
    pub(crate) fn role(&self, row: usize) -> Role {
        #[cfg(feature = "xml")]
        if self.is_xml {
            return xml::role(self, row);
        }
        Role::Element
    }

    /// Whether the name in `row` is that of a run which stands for all the text in its element.
    #[inline]
    #[cfg_attr(not(feature = "xml"), expect(unused_variables))]
    pub(crate) fn is_mixed_run(&self, row: usize) -> bool {
        #[cfg(feature = "xml")]
        if self.is_xml {
            return xml::is_mixed_run(self.index.tags[row]);
        }
        false
    }

    /// Whether the name in `row` is that of a run which an earlier one stands for.
    #[inline]
    #[cfg_attr(not(feature = "xml"), expect(unused_variables))]
    pub(crate) fn is_later_run(&self, row: usize) -> bool {
        #[cfg(feature = "xml")]
        if self.is_xml {
            return xml::is_later_run(self.index.tags[row]);
        }
        false
    }

    /// How much more the complete value in `rows` stands for than its text in the window.
    #[inline]
    #[cfg_attr(not(feature = "xml"), expect(unused_variables))]
    pub(crate) fn repeated_text(&self, rows: std::ops::Range<usize>) -> usize {
        #[cfg(feature = "xml")]
        if self.is_xml {
            return xml::repeated_text(self, rows);
        }
        0
    }

    /// The kind of the value that starts in `row`, which need not be complete.
    pub(crate) fn kind(&self, row: usize) -> Kind {
        let kind = super::index::kind_of(self.index.tags[row]);
        #[cfg(feature = "xml")]
        if self.is_xml && kind.is_scalar() {
            return xml::XmlNode::at(self, row).kind();
        }
        kind
    }
}
