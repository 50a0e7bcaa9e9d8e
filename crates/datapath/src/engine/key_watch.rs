//! Watches the objects that conditions test for the keys that they ask for, and for near ones.

use std::sync::Arc;

use crate::error::Names;
use crate::error::evidence::{ConditionKeys, NearKey, bit};
use crate::model::node::{Kind, Name, Node};
use crate::plan::{Plan, Test};
use crate::syntax::advice::ConditionKey;

/// How many of an object's names are compared with a key that it lacks.
const NAMES_COMPARED: usize = 256;

/// The default watch has no keys.
#[derive(Default)]
pub(crate) struct KeyWatch {
    keys: Option<Arc<[ConditionKey]>>,
    pub(crate) seen: ConditionKeys,
    /// For a piece, how many objects are known to have been sampled before it.
    sampled_before: Option<u32>,
}

impl KeyWatch {
    pub(crate) fn of(plan: &Plan) -> Self {
        let keys = ConditionKey::all(plan);
        let absent = (0..keys.len()).map(bit).sum();
        let seen = ConditionKeys { absent, ..ConditionKeys::default() };
        Self { keys: Some(keys.into()), seen, sampled_before: None }
    }

    /// A watch of the same open keys, for later text.
    pub(super) fn fork(&self) -> Self {
        let seen = ConditionKeys { absent: self.seen.absent, ..ConditionKeys::default() };
        Self { keys: self.keys.clone(), seen, sampled_before: Some(self.seen.sampled) }
    }

    #[inline]
    pub(crate) fn if_open(&mut self) -> Option<&mut Self> {
        (self.seen.absent != 0).then_some(self)
    }

    /// Looks at a value that is about to be given `test`.
    #[inline(never)]
    pub(super) fn see<'a>(&mut self, plan: &Plan, test: &Test, value: &impl Node<'a>) {
        let Some(number) = plan.tests().position(|it| std::ptr::eq(it, test)) else { return };
        let (Some(keys), Kind::Object) = (&self.keys, value.kind()) else { return };
        let seen = &mut self.seen;
        let is_sample =
            self.sampled_before.unwrap_or(0) + seen.sampled < ConditionKeys::MOST_SAMPLED;
        for (at, key) in keys.iter().enumerate() {
            if key.test != number || seen.absent & bit(at) == 0 {
                continue;
            }
            if key.names.iter().try_fold(value.clone(), |it, name| it.member(name)).is_some() {
                seen.absent &= !bit(at);
            } else if is_sample
                && seen.near_key(at).is_none()
                && let Some(names) = near_names(value, &key.names)
            {
                seen.near.push(NearKey { key: at, sample: seen.sampled, names });
            }
        }
        seen.sampled += u32::from(is_sample);
        // An earlier piece may yet turn out to have a near key.
        if self.sampled_before.is_none() {
            seen.drop_keys_without_advice();
        }
    }
}

/// Names that lead to a value in `object`, and differ from `names` by joined dots or by typos.
fn near_names<'a>(object: &impl Node<'a>, names: &[String]) -> Option<Vec<String>> {
    let Some(first) = names.first() else { return Some(Vec::new()) };
    let through = |name: String, rest: &[String]| {
        let rest = near_names(&object.member(&name)?, rest)?;
        Some([vec![name], rest].concat())
    };
    let joined =
        (1..=names.len()).find_map(|count| through(names[..count].join("."), &names[count..]));
    if joined.is_some() || object.member(first).is_some() {
        return joined;
    }
    let mut members = Names::default();
    for (name, _) in object.members().take(NAMES_COMPARED) {
        members.compare(first, &name.text());
    }
    through(members.nearest_name()?.into(), &names[1..])
}
