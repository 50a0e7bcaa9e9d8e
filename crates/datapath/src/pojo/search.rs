//! Lets a search run on any `Pojo`.

use super::node::PojoNode;
use super::{Pojo, Ref};
use crate::search::{Found, sealed::Sealed};
use crate::{Query, Result, Value};

impl<T: Pojo + ?Sized> Sealed for T {
    fn collect(&self, query: &Query) -> Result<Found> {
        collect(self.pojo_erased(), query)
    }
}

fn collect(root: &dyn Pojo, query: &Query) -> Result<Found> {
    if let Some(json) = root.downcast_ref::<Value>() {
        return query.collect(json);
    }
    if let Some(json) = root.downcast_ref::<serde_json::Value>() {
        return query.collect(json);
    }
    let root = PojoNode::new(Ref::borrowed(root));
    let found = query.collect(root.clone());
    root.check().and(found)
}
