//! Refuses a clause that has two likely readings, and spells each of them.

use super::clause::{self, Written};
use super::foreign::{json_path_step, string_literal};
use super::{Predicate, key, parse_list};
use crate::error::quoted;
use crate::model::decimal::Decimal;
use crate::plan::{Key, Operator};
use crate::{Error, ErrorKind, Remedy};

/// The error for `written`, if it is ambiguous. `before` and `after` are the rest of its filter.
/// In a stored query `=~` stays what it is to element-path-finder: `=`, and a value such as `~/x`.
pub(super) fn refusal(
    written: &Written<'_>,
    [before, after]: [&str; 2],
    refuses_tilde: bool,
) -> Option<Error> {
    let foreign =
        written.foreign_operator().filter(|(spelling, _)| refuses_tilde || *spelling != "=~");
    let (why, meant) = match (foreign, written.connective()) {
        (Some((spelling, _)), _) => (format!("`{spelling}` is no operator"), respell(written)),
        (_, Some((_, word @ ("or" | "||"), _))) => {
            (format!("a filter has no `{word}`"), respell(written))
        }
        (_, Some((_, word, _))) => {
            (format!("clauses are joined by `;`, not by `{word}`"), respell(written))
        }
        _ => {
            let number = grouped_number(written)?;
            let clause = [written.key, written.operator.as_str(), &number].concat();
            (
                "a number has no separators, and its decimals follow a point".into(),
                Some(Remedy::UseFilter(clause)),
            )
        }
    };
    let remedy = meant.and_then(|meant| match meant {
        Remedy::UseFilter(clauses) => Some(Remedy::UseFilter([before, &clauses, after].concat())),
        other => (before.is_empty() && after.is_empty()).then_some(other),
    });
    let message = format!(
        "in {}, {why}; {} takes it as text",
        quoted(written.text),
        quoted(
            [written.key, written.operator.as_str(), &string_literal(written.value.trim())]
                .concat()
        )
    );
    Some(Error::new(ErrorKind::BadFilter, message).with_remedy(remedy))
}

/// `written` with quotes, which keep every character of its value from being read as syntax.
pub(super) fn as_text(written: &Written<'_>) -> String {
    let item = |item: String| {
        let (start, rest) = item.strip_prefix('*').map_or(("", &*item), |rest| ("*", rest));
        let (core, end) = rest.strip_suffix('*').map_or((rest, ""), |core| (core, "*"));
        [start, &string_literal(core), end].concat()
    };
    let value = match written.operator.takes_list() {
        true => {
            let items = parse_list(written.value).unwrap_or_else(|| vec![written.value.into()]);
            items.into_iter().map(item).collect::<Vec<_>>().join(",")
        }
        false => string_literal(written.value),
    };
    [written.key, written.operator.as_str(), &value].concat()
}

/// The number that a value such as `1,000` or `1,5` may mean. A list of numbers is left alone,
/// unless one of them is `000`.
fn grouped_number(written: &Written<'_>) -> Option<String> {
    let value = written.value.trim();
    let (whole, _) = value.split_once('.').unwrap_or((value, ""));
    let groups: Vec<_> = whole.trim_start_matches(['-', '+']).split([',', '_']).collect();
    let are_digits =
        groups.iter().all(|it| !it.is_empty() && it.bytes().all(|byte| byte.is_ascii_digit()));
    let are_thousands = groups[0].len() <= 3 && groups[1..].iter().all(|group| group.len() == 3);
    match written.operator {
        _ if !are_digits || groups.len() == 1 => None,
        Operator::Pattern | Operator::Equal => None,
        Operator::AnyOf | Operator::NoneOf if !(whole.contains(",000") && are_thousands) => None,
        _ if are_thousands => Some(value.replace([',', '_'], "")),
        _ => (groups.len() == 2 && value.contains(',') && whole == value)
            .then(|| value.replace(',', ".")),
    }
}

/// One comparison of a clause in another language, and whether an `or` comes before it.
struct Part<'t> {
    is_alternative: bool,
    key: &'t str,
    operator: Operator,
    value: &'t str,
}

/// What `written` means in the language that it looks like.
fn respell(written: &Written<'_>) -> Option<Remedy> {
    const MOST_PARTS: usize = 16;
    let (mut parts, mut next, mut word) = (Vec::<Part<'_>>::new(), *written, "");
    loop {
        if let Some((spelling, operator)) = next.foreign_operator() {
            (next.operator, next.value) = (operator, &next.text[next.key.len() + spelling.len()..]);
        }
        let (key, connective) = (next.key.trim(), next.connective());
        // `a=1,a=2` means either, but `a=1,b=2` means both.
        let is_alternative = matches!(word, "or" | "||")
            || (word == "," && next.operator == Operator::AnyOf && parts.last()?.key == key);
        let value = connective.map_or(next.value, |(value, ..)| value).trim();
        parts.push(Part { is_alternative, key, operator: next.operator, value });
        let Some((_, joiner, rest)) = connective else { break };
        (next, word) = (Written::starting(rest).filter(|_| parts.len() < MOST_PARTS)?, joiner);
    }
    let spell = |part: &Part<'_>| [part.key, part.operator.as_str(), part.value].concat();
    if parts.iter().all(|part| !part.is_alternative) {
        return Some(Remedy::UseFilter(parts.iter().map(spell).collect::<Vec<_>>().join(";")));
    }
    let is_item = |part: &Part<'_>| {
        part.key == parts[0].key && matches!(part.operator, Operator::AnyOf | Operator::Equal)
    };
    if parts.iter().all(is_item) && parts[1..].iter().all(|part| part.is_alternative) {
        let values: Vec<_> = parts.iter().map(|part| part.value).collect();
        return Some(Remedy::UseFilter(format!("{}={}", parts[0].key, values.join(","))));
    }
    let mut predicate = as_condition(&parts[0])?;
    for part in &parts[1..] {
        predicate += if part.is_alternative { " || " } else { " && " };
        predicate += &as_condition(part)?;
    }
    predicate.parse::<Predicate>().is_ok().then_some(Remedy::UsePredicate(predicate))
}

/// None for a list and for wildcards, which a condition has no short form of.
fn as_condition(Part { key, operator, value, .. }: &Part<'_>) -> Option<String> {
    let steps = match key::parse(key).ok()? {
        Key::Plain(name) => json_path_step(&name),
        Key::Nested(path) => {
            path.selectors().map(|step| step.name().map(json_path_step)).collect::<Option<_>>()?
        }
    };
    let is_bare =
        matches!(*value, "true" | "false" | "null") || Decimal::parse(value.as_bytes()).is_some();
    let literal = match clause::unquote(value) {
        Some(text) => string_literal(&text),
        None if operator.takes_list() && value.contains([',', '*', '[']) => return None,
        None if is_bare && *operator != Operator::Pattern => (*value).into(),
        None => string_literal(value),
    };
    Some(match operator {
        Operator::Pattern => format!("search(@{steps},{literal})"),
        Operator::AnyOf => format!("@{steps}=={literal}"),
        _ => format!("@{steps}{}{literal}", operator.as_str()),
    })
}
