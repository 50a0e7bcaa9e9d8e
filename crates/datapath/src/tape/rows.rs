//! What a row means, whichever format the tape holds.

use super::Tape;
#[cfg(feature = "xml")]
use super::xml;
use crate::model::node::{Kind, Node, Role, Text};

impl Tape<'_> {
    /// The name in `row`.
    #[inline]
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
