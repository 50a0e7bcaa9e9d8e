//! The names that a message lists, and the one that it suggests.

use super::{Flags, Remedy, quoted};

/// What a message needs to know of an object's names, in constant memory.
#[derive(Debug, Clone, Default)]
pub(crate) struct Names {
    first: Vec<String>,
    has_more: bool,
    compared: usize,
    nearest: Option<(usize, String)>,
    /// The first few names that go on from the wanted one with a dot.
    pub(crate) dotted: Vec<String>,
    /// Whether one is the wanted name up to its first bracket.
    pub(crate) has_stem: bool,
}

impl Names {
    const MOST_LISTED: usize = 8;
    /// Comparing two names takes time in proportion to the product of their lengths.
    const LONGEST_COMPARED: usize = 128;
    /// A stream is compared before the member is known to be missing, which must stay cheap.
    const MOST_COMPARED: usize = 256;

    pub(crate) fn consider(&mut self, wanted: &str, name: &[u8]) {
        if self.first.len() == Self::MOST_LISTED {
            self.has_more = true;
        } else if let shown = quoted(name)
            && !self.first.contains(&shown)
        {
            self.first.push(shown);
        }
        if let Some([b'.', ..]) = name.strip_prefix(wanted.as_bytes())
            && self.dotted.len() < Self::MOST_COMPARED
            && name.len() <= Self::LONGEST_COMPARED
        {
            self.dotted.push(String::from_utf8_lossy(name).into());
        }
        self.has_stem |= matches!(wanted.as_bytes().strip_prefix(name), Some([b'[', ..]));
        self.compare(wanted, name);
    }

    /// As [`Names::consider`], where no names will be listed.
    pub(crate) fn compare(&mut self, wanted: &str, name: &[u8]) {
        let allowed = self
            .nearest
            .as_ref()
            .map_or((wanted.len() / 3).clamp(1, 3), |(best, _)| best.saturating_sub(1));
        if name.len().abs_diff(wanted.len()) > allowed
            || name.len() > Self::LONGEST_COMPARED
            || self.compared == Self::MOST_COMPARED
        {
            return;
        }
        self.compared += 1;
        let Ok(name) = str::from_utf8(name) else { return };
        let distance = strsim::osa_distance(&wanted.to_lowercase(), &name.to_lowercase());
        if distance <= allowed && distance < wanted.chars().count() {
            self.nearest = Some((distance, name.to_owned()));
        }
    }

    pub(crate) fn nearest(&self) -> Option<Remedy> {
        self.nearest_name().map(|name| Remedy::UseName(name.into()))
    }

    pub(crate) fn nearest_name(&self) -> Option<&str> {
        self.nearest.as_ref().map(|(_, name)| &**name)
    }

    pub(crate) fn listing(&self) -> String {
        let more = if self.has_more { " and more" } else { "" };
        if self.first.is_empty() {
            "it is empty".into()
        } else {
            format!("it has {}{more}", self.first.join(", "))
        }
    }

    pub(crate) fn remedy(&self, otherwise: Flags) -> Remedy {
        self.nearest().unwrap_or(Remedy::SetFlags(otherwise))
    }
}
