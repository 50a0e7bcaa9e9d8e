//! The references that need no declaration.

use std::sync::LazyLock;

/// What stands between `&` and `;` in the reference that starts `text`.
#[inline]
pub(crate) fn name(text: &[u8]) -> &[u8] {
    &text[1..text.iter().position(|&byte| byte == b';').unwrap_or(text.len())]
}

#[inline]
pub(crate) fn predefined(name: &[u8]) -> Option<char> {
    match name {
        b"lt" => Some('<'),
        b"gt" => Some('>'),
        b"amp" => Some('&'),
        b"quot" => Some('"'),
        b"apos" => Some('\''),
        _ => None,
    }
}

/// The character of a name such as `#233` or `#xE9`.
pub(crate) fn numbered(name: &[u8]) -> Option<char> {
    let (digits, radix) = match name {
        [b'#', b'x' | b'X', digits @ ..] => (digits, 16),
        [b'#', digits @ ..] => (digits, 10),
        _ => return None,
    };
    let code = digits.iter().try_fold(0u32, |code, &digit| {
        code.checked_mul(radix)?.checked_add(char::from(digit).to_digit(radix)?)
    });
    char::from_u32(code.filter(|_| !digits.is_empty())?)
}

/// The characters that HTML gives this name.
pub(crate) fn html(name: &[u8]) -> Option<&'static str> {
    static SORTED: LazyLock<Vec<(&[u8], &str)>> = LazyLock::new(|| {
        let named = |entity: &entities::Entity| {
            Some((
                entity.entity.strip_prefix('&')?.strip_suffix(';')?.as_bytes(),
                entity.characters,
            ))
        };
        let mut all: Vec<_> = entities::ENTITIES.iter().filter_map(named).collect();
        all.sort_unstable();
        all
    });
    SORTED.binary_search_by_key(&name, |&(name, _)| name).ok().map(|at| SORTED[at].1)
}

/// Appends what the reference that starts `text` means without a declaration, and gives the rest.
pub(crate) fn expand<'t>(text: &'t [u8], out: &mut Vec<u8>) -> &'t [u8] {
    let name = name(text);
    let (written, rest) = text.split_at(text.len().min(name.len() + 2));
    match predefined(name).or_else(|| numbered(name)) {
        Some(c) => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        None => out.extend_from_slice(html(name).map_or(written, str::as_bytes)),
    }
    rest
}
