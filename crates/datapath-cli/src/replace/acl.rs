//! Who may do what with a file, as a POSIX access control list. A plain mode is a list of three.

/// The extended attribute in which Linux shows the list.
pub const ATTRIBUTE: &str = "system.posix_acl_access";

// The attribute is this version, then a tag, rights and an id for each entry, all little-endian.
const VERSION: [u8; 4] = 2u32.to_le_bytes();
const OWNER: u16 = 0x01;
const NAMED_USER: u16 = 0x02;
const GROUP: u16 = 0x04;
const NAMED_GROUP: u16 = 0x08;
const MASK: u16 = 0x10;
const OTHERS: u16 = 0x20;

/// Read, write and execute, as in one digit of a mode.
pub type Rights = u16;
const ALL: Rights = 0o7;

#[derive(Clone, PartialEq)]
pub struct Acl(Vec<Entry>);

#[derive(Clone, Copy, PartialEq)]
struct Entry {
    tag: u16,
    rights: Rights,
    /// The user or group of a named entry.
    id: u32,
}

impl Acl {
    pub fn from_mode(mode: u32) -> Self {
        let entry =
            |(tag, shift)| Entry { tag, rights: (mode >> shift) as Rights & ALL, id: u32::MAX };
        Self([(OWNER, 6u32), (GROUP, 3), (OTHERS, 0)].map(entry).into())
    }

    pub fn from_attribute(bytes: &[u8]) -> Option<Self> {
        let (entries, []) = bytes.strip_prefix(&VERSION)?.as_chunks::<8>() else { return None };
        let entry = |&[tag_low, tag_high, rights_low, rights_high, id @ ..]: &[u8; 8]| Entry {
            tag: u16::from_le_bytes([tag_low, tag_high]),
            rights: u16::from_le_bytes([rights_low, rights_high]),
            id: u32::from_le_bytes(id),
        };
        Some(Self(entries.iter().map(entry).collect()))
    }

    pub fn to_attribute(&self) -> Vec<u8> {
        let mut bytes = VERSION.to_vec();
        for entry in &self.0 {
            bytes.extend(entry.tag.to_le_bytes());
            bytes.extend(entry.rights.to_le_bytes());
            bytes.extend(entry.id.to_le_bytes());
        }
        bytes
    }

    /// The nine permission bits. Where there is a mask, it stands in the group's place.
    pub fn mode(&self) -> u32 {
        let middle = if self.0.iter().any(|entry| entry.tag == MASK) { MASK } else { GROUP };
        u32::from(self.shared_by(OWNER) << 6 | self.shared_by(middle) << 3 | self.shared_by(OTHERS))
    }

    /// Narrows the list for a file that passes from `old_owner` to a user who had `rights` on it.
    pub fn change_owner(&mut self, old_owner: u32, rights: Rights) {
        // The old owner comes under its named entry, any of the groups, or the others.
        let old_rights = self.shared_by(OWNER);
        self.narrow(old_rights, |entry| match entry.tag {
            NAMED_USER => entry.id == old_owner,
            tag => matches!(tag, GROUP | NAMED_GROUP | OTHERS),
        });
        self.narrow(rights, |entry| entry.tag == OWNER);
    }

    /// Narrows the list for a file that passes to another group.
    pub fn change_group(&mut self) {
        // The old group's members may become others. The new group's were others, or in any group.
        let of_old_group = self.shared_by(GROUP) & self.shared_by(MASK);
        let of_new_group = self.shared_by(OTHERS) & self.shared_by(NAMED_GROUP);
        self.narrow(of_old_group, |entry| entry.tag == OTHERS);
        self.narrow(of_new_group, |entry| entry.tag == GROUP);
    }

    /// The rights that every entry with this tag has.
    fn shared_by(&self, tag: u16) -> Rights {
        self.0
            .iter()
            .filter(|entry| entry.tag == tag)
            .fold(ALL, |shared, entry| shared & entry.rights)
    }

    fn narrow(&mut self, most: Rights, applies: impl Fn(&Entry) -> bool) {
        self.0.iter_mut().filter(|entry| applies(entry)).for_each(|entry| entry.rights &= most);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What a user in `groups` may do, one right at a time, by the rules of acl(5).
    fn rights(acl: &Acl, [owner, group]: [u32; 2], user: u32, groups: &[u32]) -> Rights {
        let union = |applies: &dyn Fn(&Entry) -> bool| {
            acl.0
                .iter()
                .filter(|entry| applies(entry))
                .map(|entry| entry.rights)
                .reduce(|a, b| a | b)
        };
        if user == owner {
            return acl.shared_by(OWNER);
        }
        let as_user = union(&|entry| entry.tag == NAMED_USER && entry.id == user);
        let as_member = union(&|entry| match entry.tag {
            GROUP => groups.contains(&group),
            tag => tag == NAMED_GROUP && groups.contains(&entry.id),
        });
        as_user.or(as_member).map_or(acl.shared_by(OTHERS), |rights| rights & acl.shared_by(MASK))
    }

    /// Rights do not affect each other, so every list over one right stands for all lists.
    #[test]
    fn no_one_gains_a_right_when_the_owner_or_the_group_changes() {
        let layout = [
            (OWNER, 0),
            (NAMED_USER, 1),
            (NAMED_USER, 3),
            (GROUP, 0),
            (NAMED_GROUP, 30),
            (MASK, 0),
            (OTHERS, 0),
        ];
        let extended = (0..128u16).map(|bits| {
            let entry = |(at, &(tag, id))| Entry { tag, id, rights: bits >> at & 1 };
            Acl(layout.iter().enumerate().map(entry).collect())
        });
        let memberships: [&[u32]; 8] =
            [&[], &[10], &[20], &[30], &[10, 20], &[10, 30], &[20, 30], &[10, 20, 30]];
        let before = [1, 10];
        for old in extended.chain((0..0o1000).map(Acl::from_mode)) {
            for (after, groups) in [[2, 10], [1, 20], [2, 20]]
                .into_iter()
                .flat_map(|after| memberships.map(|groups| (after, groups)))
            {
                let mut new = old.clone();
                if after[0] != before[0] {
                    new.change_owner(before[0], rights(&old, before, after[0], groups));
                }
                if after[1] != before[1] {
                    new.change_group();
                }
                for user in 1..=4 {
                    let gained =
                        rights(&new, after, user, groups) & !rights(&old, before, user, groups);
                    assert_eq!(
                        gained,
                        0,
                        "user {user} in {groups:?}, mode {:o}, {after:?}",
                        old.mode()
                    );
                }
            }
        }
    }

    #[test]
    fn everyday_modes_lose_no_more_than_they_must() {
        for (mode, under_new_owner, under_new_group) in [
            (0o644, 0o644, 0o644),
            (0o664, 0o664, 0o644),
            (0o640, 0o640, 0o600),
            (0o755, 0o655, 0o755),
        ] {
            let [mut owned, mut grouped] = [mode; 2].map(Acl::from_mode);
            owned.change_owner(1, 0o6);
            grouped.change_group();
            assert_eq!((owned.mode(), grouped.mode()), (under_new_owner, under_new_group));
        }
    }
}
