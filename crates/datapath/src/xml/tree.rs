//! Holds one element, and writes it as JSON with repeated names gathered into arrays.

use std::ops::Range;

use indexmap::IndexMap;

use super::parts::Part;
use crate::Result;
use crate::error::limits::out_of_memory;
use crate::model::write;

/// Members in document order. It is flat so that no depth can overflow the stack.
#[derive(Default)]
pub(super) struct Tree {
    members: Vec<Member>,
    open: Vec<usize>,
    /// Each member's name, and after it a scalar's value, both as JSON.
    json: Vec<u8>,
}

struct Member {
    /// Where its name starts and ends in `json`. A scalar's value runs to the next member's name.
    name: Range<u32>,
    /// The member after its last descendant.
    end: u32,
}

/// What is left to write.
enum Task {
    Value(u32),
    Name(u32),
    Byte(u8),
}

impl Tree {
    pub(super) fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// True once the outermost member has closed.
    pub(super) fn take(&mut self, part: Part<'_>) -> Result<bool> {
        let start = self.json.len();
        match part {
            Part::Open(name) => {
                reserve(&mut self.members, 1)?;
                reserve(&mut self.json, name.len() + 2)?;
                write::string(name.as_bytes(), &mut self.json);
                let end = u32::try_from(self.json.len()).map_err(|_| out_of_memory())?;
                self.open.push(self.members.len());
                self.members.push(Member { name: start as u32..end, end: 0 });
            }
            Part::Close(scalar) => {
                if let Some(scalar) = scalar {
                    reserve(&mut self.json, scalar.longest_json())?;
                    scalar.write_json(&mut self.json);
                }
                if let Some(closed) = self.open.pop() {
                    self.members[closed].end = self.members.len() as u32;
                }
            }
        }
        Ok(self.open.is_empty())
    }

    /// Appends the outermost member's value, and forgets it.
    pub(super) fn drain_json(&mut self, out: &mut Vec<u8>) -> Result<()> {
        reserve(out, self.json.len() + 4 * self.members.len())?;
        let (mut tasks, mut groups) = (Vec::with_capacity(64), IndexMap::new());
        tasks.push(Task::Value(0));
        while let Some(task) = tasks.pop() {
            match task {
                Task::Byte(byte) => out.push(byte),
                Task::Name(member) => {
                    out.extend_from_slice(self.name(member));
                    out.push(b':');
                }
                Task::Value(member) if self.members[member as usize].end > member + 1 => {
                    out.push(b'{');
                    self.plan_object(member, &mut groups, &mut tasks)?;
                }
                Task::Value(member) => {
                    let end = self
                        .members
                        .get(member as usize + 1)
                        .map_or(self.json.len(), |next| next.name.start as usize);
                    out.extend_from_slice(
                        &self.json[self.members[member as usize].name.end as usize..end],
                    );
                }
            }
        }
        drop(groups);
        self.members.clear();
        self.json.clear();
        Ok(())
    }

    fn name(&self, member: u32) -> &[u8] {
        let name = &self.members[member as usize].name;
        &self.json[name.start as usize..name.end as usize]
    }

    /// Pushes the tasks for the inside of `object`, last first.
    fn plan_object<'t>(
        &'t self,
        object: u32,
        groups: &mut IndexMap<&'t [u8], smallvec::SmallVec<[u32; 4]>>,
        tasks: &mut Vec<Task>,
    ) -> Result<()> {
        let end = self.members[object as usize].end;
        let next = |&child: &u32| Some(self.members[child as usize].end).filter(|&next| next < end);
        let children = || std::iter::successors(Some(object + 1), next);
        let count = children().count();
        reserve(tasks, 5 * count)?;
        // Most elements have a few members, all different, and need no hashing.
        let repeats = |child| {
            children()
                .take_while(|&earlier| earlier < child)
                .any(|earlier| self.name(earlier) == self.name(child))
        };
        if count <= 12 && !children().any(repeats) {
            let start = tasks.len();
            tasks.extend(children().flat_map(|child| {
                let after = if next(&child).is_some() { b',' } else { b'}' };
                [Task::Name(child), Task::Value(child), Task::Byte(after)]
            }));
            tasks[start..].reverse();
            return Ok(());
        }
        for child in children() {
            groups.try_reserve(1).map_err(|_| out_of_memory())?;
            groups.entry(self.name(child)).or_default().push(child);
        }
        let mut after_group = b'}';
        while let Some((_, group)) = groups.pop() {
            tasks.push(Task::Byte(std::mem::replace(&mut after_group, b',')));
            if let [only] = *group {
                tasks.push(Task::Value(only));
            } else {
                tasks.push(Task::Byte(b']'));
                for (place, &member) in group.iter().enumerate().rev() {
                    tasks.extend([
                        Task::Value(member),
                        Task::Byte(if place == 0 { b'[' } else { b',' }),
                    ]);
                }
            }
            tasks.push(Task::Name(group[0]));
        }
        Ok(())
    }
}

fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    items.try_reserve(more).map_err(|_| out_of_memory())
}
