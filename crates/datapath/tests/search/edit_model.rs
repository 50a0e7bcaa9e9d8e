//! Holds a random edit of YAML or TOML to the same edit on a tree, and to its place in the text.
//!
//! The conformance task and the fuzz target use this file too.

use std::collections::BTreeSet;

use datapath::pojo::Edit;
use datapath::{Document, Error, JsonPath, MatchPath, PathStep, ReadOptions, Value};

/// New values, among them all sorts of syntax.
const VALUES: &str = r##"[7, 1.50, true, "word", "two words", "", "no", "0755", "1e3", "null", " edge ",
    "a: b", "# c", "- d", "[e", "f, g", "*h", "it's", "\"q\"", "back\\slash", "one\ntwo\n", "x\n  y", "\n\n",
    "tab\t\u0001\u007f", "---", "é😀\u2028", "2026-05-17", "\"\"\" ''\u0027 ]]", [], {}, [1, "a"], {"k": 1},
    {"a b": {"c": ["d", {"e": "f\ng\n"}]}}, [{"n": 1}, {"n": 2}], [[1], []]]"##;
const NAMES: [&str; 8] = ["zz", "z-9", "z z", "z.z", "z: #", "'z\"", "<<", "ø\n"];

#[derive(Debug, Clone)]
enum Kind {
    Set(Value),
    Add(String, Value),
    Append(Value),
    Rename(String),
    Remove,
}

pub enum Outcome {
    /// The text is invalid, or has no value to edit.
    NotTried,
    Made,
    Refused(Error),
    Wrong(String),
}

struct Found {
    root: usize,
    path: MatchPath,
    /// Counted from 0.
    line: usize,
    /// Whether only anchors, tags and indicators come before it on that line.
    starts_line: bool,
    /// A value that is left out has the place of what follows it.
    is_null: bool,
}

fn roots(text: &str, options: ReadOptions) -> datapath::Result<Vec<Value>> {
    "$".parse::<JsonPath>()?.stream(Document::from_text(text).with_options(options)).collect()
}

/// The text with a line feed for each CR that ends a line by itself.
fn without_lone_cr(text: &str) -> String {
    Vec::from_iter(text.split("\r\n").map(|part| part.replace('\r', "\n"))).join("\r\n")
}

/// Every value but the roots.
fn values(text: &str, options: ReadOptions) -> datapath::Result<Vec<Found>> {
    let (mut found, mut starts) = (Vec::new(), Vec::new());
    let plain = without_lone_cr(text);
    let line_ends = Vec::from_iter(plain.match_indices('\n').map(|(at, _)| at));
    for path in ["$", "$..*"] {
        let mut matches =
            path.parse::<JsonPath>()?.stream(Document::from_text(text).with_options(options));
        while let Some(value) = matches.next_match()? {
            let (position, path) = (value.position(), value.path());
            if path.as_str() == "$" {
                starts.push(position.offset());
                continue;
            }
            let root =
                starts.partition_point(|&start| start <= position.offset()).saturating_sub(1);
            let at = text.floor_char_boundary(position.offset() as usize);
            let line = line_ends.partition_point(|&end| end < at);
            let mut before = plain[..at].rsplit('\n').next().unwrap_or_default().split_whitespace();
            let starts_line = before.all(|word| word.starts_with(['&', '!']) || word == ":");
            found.push(Found {
                root,
                path,
                line,
                starts_line,
                is_null: value.kind() == datapath::Kind::Null,
            });
        }
    }
    Ok(found)
}

fn at<'v>(value: &'v mut Value, steps: &[PathStep<'_>]) -> Option<&'v mut Value> {
    steps.iter().try_fold(value, |value, step| match step {
        PathStep::Name(name) => value.as_object_mut()?.get_mut(name),
        PathStep::Index(index) => value.as_array_mut()?.get_mut(*index),
    })
}

fn change(root: &mut Value, steps: &[PathStep<'_>], kind: &Kind) -> Option<()> {
    match (kind, at(root, steps)?, steps.split_last()) {
        (Kind::Set(new), old, _) => *old = new.clone(),
        (Kind::Add(name, new), old, _) => drop(old.as_object_mut()?.insert(name, new.clone())),
        (Kind::Append(new), old, _) => old.as_array_mut()?.push(new.clone()),
        (_, _, Some((PathStep::Index(index), parent))) => {
            drop(at(root, parent)?.as_array_mut()?.remove(*index))
        }
        (_, _, Some((PathStep::Name(name), parent))) => {
            let members = at(root, parent)?.as_object_mut()?;
            let old = members.remove(name)?;
            if let Kind::Rename(new) = kind {
                members.insert(new, old);
            }
        }
        (_, _, None) => return None,
    }
    Some(())
}

/// Makes one edit of `text`. `below` gives a number under its argument.
pub fn try_edit(
    text: &str,
    options: ReadOptions,
    below: &mut dyn FnMut(usize) -> usize,
) -> Outcome {
    let (Ok(mut expected), Ok(all)) = (roots(text, options), values(text, options)) else {
        return Outcome::NotTried;
    };
    let Some(target) = all.get(below(all.len().max(1))) else { return Outcome::NotTried };
    let new: Value = VALUES.parse().unwrap();
    let new = new.as_array().map(|all| all[below(all.len())].clone()).unwrap();
    let (name, mut steps) =
        (NAMES[below(NAMES.len())].to_owned(), Vec::from_iter(target.path.steps()));
    let is_member = matches!(steps.last(), Some(PathStep::Name(_)));
    let kind = match below(4) {
        0 => Kind::Remove,
        1 if is_member => Kind::Rename(name),
        2 if steps.pop().is_some() => {
            if is_member {
                Kind::Add(name, new)
            } else {
                Kind::Append(new)
            }
        }
        _ => Kind::Set(new),
    };
    let spell = |step: &PathStep<'_>| match step {
        PathStep::Name(name) => format!("[{}]", Value::from(&**name)),
        PathStep::Index(index) => format!("[{index}]"),
    };
    let spelling = format!("${}", String::from_iter(steps.iter().map(spell)));
    let Ok(path) = spelling.parse::<JsonPath>() else { return Outcome::NotTried };
    let path_in_text = path.clone();
    let edit = match kind.clone() {
        Kind::Set(new) => Edit::set_all(path, new),
        Kind::Add(name, new) => {
            let path = spelling.clone() + &spell(&PathStep::Name(name.into()));
            Edit::set_all(path.parse::<JsonPath>().unwrap(), new).create(true)
        }
        Kind::Append(new) => Edit::append_to_all(path, new),
        Kind::Rename(name) => Edit::rename_all(path, name),
        Kind::Remove => Edit::remove_all(path),
    };
    let mut changed = Vec::new();
    if let Err(error) = edit.apply(Document::from_text(text).with_options(options), &mut changed) {
        return Outcome::Refused(error);
    }
    let changed = String::from_utf8(changed).unwrap();
    let wrong = |why: &str| {
        Outcome::Wrong(format!("{why}: {kind:?} at {spelling} in\n{text}\ngives\n{changed}"))
    };
    let Ok(found) = roots(&changed, options) else { return wrong("the result is malformed") };
    // The tree has only the last member of a repeated name, so the text is asked.
    let has_inside =
        path_in_text.stream(Document::from_text(text).with_options(options)).any(|old| {
            old.map(|it| it.to_string())
                .is_ok_and(|it| it.contains('#') || it.starts_with(['[', '{']))
        });
    expected.iter_mut().for_each(|root| _ = change(root, &steps, &kind));
    // A change at an anchor reaches its aliases too, so there only its own place is compared.
    let has_aliases = text.contains('&') && text.contains('*');
    let depth = if has_aliases {
        steps.len() - usize::from(matches!(kind, Kind::Rename(_) | Kind::Remove))
    } else {
        0
    };
    let part = |root: &Value| {
        at(&mut root.clone(), &steps[..depth]).map(std::mem::take).unwrap_or_default()
    };
    let is_right = |(found, expected): (&Value, &Value)| {
        let at_anchor = |it: &datapath::Difference| has_aliases && it.path().steps().count() > 1;
        part(found).diff(&part(expected)).iter().all(at_anchor)
    };
    if found.len() != expected.len() || !found.iter().zip(&expected).all(is_right) {
        return wrong("the value is not the tree's");
    }
    let [old, new] = [text, &changed].map(|it| without_lone_cr(it.trim_start_matches('\u{feff}')));
    match strays(&old, &new, &kind, &all, &steps, has_inside) {
        Some(why) => wrong(&why),
        None => Outcome::Made,
    }
}

/// What has changed outside the place of the edit. Comments may go only if the old value `has_inside`.
fn strays(
    old: &str,
    new: &str,
    kind: &Kind,
    all: &[Found],
    steps: &[PathStep<'_>],
    has_inside: bool,
) -> Option<String> {
    let is_taken = |name: &str| {
        let member = || steps.iter().cloned().chain([PathStep::Name(name.into())]);
        all.iter().any(|it| it.path.steps().eq(member()))
    };
    let is_addition =
        matches!(kind, Kind::Append(_)) || matches!(kind, Kind::Add(name, _) if !is_taken(name));
    let is_inside = |it: &&Found| it.path.steps().take(steps.len()).eq(steps.iter().cloned());
    if is_addition && !all.iter().any(|it| it.root > 0 && is_inside(&it)) {
        let mut rest = new.bytes();
        let is_kept = old.bytes().all(|byte| rest.any(|it| it == byte));
        return (!is_kept).then(|| "an addition has lost text".into());
    }
    // Nothing tells the line of a key that is left out.
    let omits_key = |line: &str| line.split('#').next().is_some_and(|it| it.trim() == "?");
    if old.lines().any(omits_key) {
        return None;
    }
    // A value's lines lie between those of the values before and after it.
    let starts = BTreeSet::from_iter(all.iter().map(|it| it.line));
    let old_lines = Vec::from_iter(old.split('\n'));
    let lines_of = |it: &Found| {
        let next = starts.range(it.line + 1..).next().copied().unwrap_or(usize::MAX);
        let previous = starts.range(..it.line).next_back();
        // Its key may be on the line where its parent starts, and its end or its comma on the next value's.
        let starts_above = |other: &Found| {
            Some(&other.line) == previous
                && (other.is_null || it.path.as_str().starts_with(other.path.as_str()))
        };
        // A key that is folded over several lines may start on that of the value before it.
        let is_folded = matches!(it.path.steps().last(), Some(PathStep::Name(name))
            if name.contains([' ', '\n']) && !old_lines[it.line].contains(&*name));
        let ends_below = old_lines.get(next).is_some_and(|line| line.contains(','));
        previous.map_or(0, |line| line + usize::from(!is_folded && !all.iter().any(starts_above)))
            ..next.saturating_add(ends_below.into())
    };
    let is_parent =
        |it: &&Found| it.path.steps().eq(steps[..steps.len().saturating_sub(1)].iter().cloned());
    let own = Vec::from_iter(all.iter().filter(|it| is_inside(it) || is_parent(it)).map(lines_of));
    let may_move = matches!(kind, Kind::Remove) || is_addition;
    // A neighbour may lose or gain its comma, or move up behind a dash.
    let plain = |line: &str| match may_move {
        true => line.trim_start_matches([' ', '-', '?', ':', '\u{feff}']).replace([',', '\r'], ""),
        // The last line may gain a line end.
        false if !old.ends_with('\n') => line.trim_end_matches('\r').to_owned(),
        false => line.to_owned(),
    };
    let mut rest = new.split('\n').map(plain);
    // A comment between a key and its value is inside the member, and a key may look like one.
    let has_inside = has_inside
        || all.iter().filter(is_inside).any(|it| it.root > 0 || it.starts_line)
        || steps.iter().any(|it| matches!(it, PathStep::Name(name) if name.contains('#')));
    // An omitted value has no place that would tell which `?` is its own.
    for (number, line) in
        old_lines.iter().enumerate().filter(|(_, line)| !line.trim_start().starts_with('?'))
    {
        let is_comment = line.trim_start_matches([' ', '\t']).starts_with('#') && !has_inside;
        let is_own = !is_comment && own.iter().any(|it| it.contains(&number));
        if !(is_own || (may_move && line.trim().is_empty()) || rest.any(|it| it == plain(line))) {
            return Some(format!("line {} has changed", number + 1));
        }
    }
    let gained = new.split('\n').count().saturating_sub(old_lines.len());
    // An array of tables that is left empty needs a line, and may need a header.
    (gained > 2 * usize::from(old.contains("[[")) && matches!(kind, Kind::Remove | Kind::Rename(_)))
        .then(|| format!("{gained} lines have come"))
}
