//! The public front: thin types and methods that join the layers.

#[cfg(feature = "tokio")]
mod async_search;
mod collect;
mod computing;
mod context;
mod document;
mod each;
#[cfg(feature = "folders")]
mod folder;
mod groups;
mod hints;
mod layer;
mod matches;
mod path_rows;
mod paths;
mod printer;
mod push;
mod running;
mod set;
#[cfg(feature = "bytechain")]
mod stage;
mod stream;
mod tree;
mod view;

#[cfg(feature = "tokio")]
pub use async_search::{AsyncSearch, TypedAsyncSearch};
pub use context::{Context, MutableContext};
#[cfg(feature = "folders")]
pub use folder::Folder;
pub use groups::Groups;
pub use paths::{PathRow, PathSummary};
pub use printer::{Output, Printer};
pub use push::PushSearch;
pub use set::{SearchSet, SetMatches};
#[cfg(feature = "bytechain")]
pub use stage::Stage;
pub use stream::{Matches, TypedMatches};
pub use tree::Tree;
pub use view::{MemberName, View, Viewer};
