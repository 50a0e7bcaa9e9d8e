//! Varints beside the leb128 and integer-encoding crates, and beside their definition.

use std::fmt::Debug;

use fastrand::Rng;
use integer_encoding::VarInt;
use nio_buffer::{ByteBuffer, Error, Signed, Storage, Unsigned};

use crate::{CASES, TestResult, rng};

#[derive(Debug, PartialEq)]
enum Outcome<V> {
    /// The value, and how many bytes it took.
    Read(V, usize),
    Truncated,
    Invalid,
}

/// Mostly one varint of up to 21 bytes, often padded or on the edge of a type, and a few more bytes.
fn draw_bytes(rng: &mut Rng) -> Vec<u8> {
    let padding = [0x00, 0x7F][rng.usize(..2)];
    let group = |rng: &mut Rng| match rng.u8(..4) {
        0 => padding,
        1 => padding ^ (1 << rng.u8(..7)),
        _ => rng.u8(..0x80),
    };
    let longest = [3, 6, 11, 21][rng.usize(..4)];
    let mut bytes: Vec<u8> = (0..rng.usize(..longest)).map(|_| group(rng) | 0x80).collect();
    bytes.push(group(rng));
    match rng.u8(..4) {
        0 => bytes.truncate(rng.usize(..=bytes.len())),
        _ => bytes.extend((0..rng.usize(..20)).map(|_| rng.u8(..))),
    }
    bytes
}

/// Of every length, and as likely negative as not.
fn draw_value(rng: &mut Rng) -> i128 {
    let bits = if rng.bool() { rng.i128(..) } else { [i128::MIN, i128::MAX][rng.usize(..2)] };
    (bits >> rng.u32(..128)).wrapping_add(rng.i128(-1..=1))
}

/// Reads `bytes` between others, which must play no part.
fn outcome<V, S: Storage>(
    bytes: &[u8],
    store: impl Fn(Vec<u8>) -> ByteBuffer<S>,
    get: impl Fn(&mut ByteBuffer<S>) -> Result<V, Error>,
) -> Outcome<V> {
    let mut input = store([&[0x80; 3], bytes, &[0; 24]].concat());
    input.set_limit(3 + bytes.len()).unwrap().set_position(3).unwrap();
    let (available, bits) = (bytes.len(), 8 * size_of::<V>());
    let error = match get(&mut input) {
        Ok(value) => return Outcome::Read(value, input.position() - 3),
        Err(error) => error,
    };
    assert_eq!(input.position(), 3, "a failed read consumes nothing");
    if error == (Error::InvalidVarint { position: 3, bits }) {
        return Outcome::Invalid;
    }
    assert_eq!(error, Error::Underflow { position: 3, wanted: available + 1, available });
    Outcome::Truncated
}

/// The outcome of a method, which must be the same where the bytes are lent and where copied.
macro_rules! read {
    ($bytes:expr, $get:ident::<$type:ty>) => {{
        let lent = outcome($bytes, ByteBuffer::wrap, |input| input.$get::<$type>());
        let shared = |bytes| ByteBuffer::wrap(bytes).into_shared();
        assert_eq!(outcome($bytes, shared, |input| input.$get()), lent, "{:02X?}", $bytes);
        lent
    }};
}

/// The bytes of a method, which must need exactly that room and leave the bytes around it alone.
macro_rules! written {
    ($put:ident($value:expr)) => {{
        let mut growing = ByteBuffer::growing(Vec::new());
        growing.$put($value).unwrap();
        let bytes = growing.into_written();
        let (wanted, expected) = (bytes.len(), [&[0xEE], &bytes[..], &[0xEE; 8]].concat());
        let mut fixed = ByteBuffer::wrap(vec![0xEE; expected.len()]);
        let mut shared = fixed.clone().into_shared();

        let overflow = Error::Overflow { position: 1, wanted, available: wanted - 1 };
        let short = fixed.set_limit(wanted).unwrap().skip(1).unwrap();
        assert_eq!(short.$put($value).err(), Some(overflow));
        assert!(fixed.clear().iter().unwrap().all(|byte| byte == 0xEE));
        assert_eq!(fixed.skip(1).unwrap().$put($value).unwrap().position(), 1 + wanted);
        assert_eq!(shared.skip(1).unwrap().$put($value).unwrap().position(), 1 + wanted);
        assert_eq!(fixed.into_inner(), expected);
        assert_eq!(shared.clear().to_vec().unwrap(), expected);
        bytes
    }};
}

fn by_leb128<V>(
    bytes: &[u8],
    read: impl Fn(&mut &[u8]) -> Result<V, leb128::read::Error>,
) -> Outcome<V> {
    // That crate reads on to the end of an overlong varint, so give every one an end.
    let ended = [bytes, &[0][..usize::from(bytes.len() >= 10)]].concat();
    let mut rest = &ended[..];
    match read(&mut rest) {
        Ok(value) => Outcome::Read(value, ended.len() - rest.len()),
        Err(leb128::read::Error::IoError(_)) => Outcome::Truncated,
        Err(leb128::read::Error::Overflow) => Outcome::Invalid,
    }
}

#[test]
fn reads_equal_those_of_other_crates() {
    let mut rng = rng();
    let mut seen = [0; 3];
    for _ in 0..CASES {
        let bytes = &draw_bytes(&mut rng)[..];
        let unsigned = read!(bytes, get_varint::<u64>);
        assert_eq!(unsigned, by_leb128(bytes, |rest| leb128::read::unsigned(rest)), "{bytes:02X?}");
        let signed = by_leb128(bytes, |rest| leb128::read::signed(rest));
        assert_eq!(read!(bytes, get_sleb128::<i64>), signed, "{bytes:02X?}");
        let zigzag = match read!(bytes, get_zigzag::<i64>) {
            Outcome::Read(value, len) => Some((value, len)),
            _ => None,
        };
        assert_eq!(zigzag, i64::decode_var(bytes), "{bytes:02X?}");
        match unsigned {
            Outcome::Read(..) => seen[0] += 1,
            Outcome::Truncated => seen[1] += 1,
            Outcome::Invalid => seen[2] += 1,
        }
    }
    assert!(seen.iter().all(|&count| count > CASES / 50), "too few of one outcome: {seen:?}");
}

#[test]
fn writes_equal_those_of_other_crates() -> TestResult {
    let mut rng = rng();
    for _ in 0..CASES {
        let signed = draw_value(&mut rng) as i64;
        let unsigned = signed as u64 >> rng.u32(..2);
        let (mut by_unsigned, mut by_signed) = (Vec::new(), Vec::new());
        leb128::write::unsigned(&mut by_unsigned, unsigned)?;
        leb128::write::signed(&mut by_signed, signed)?;
        assert_eq!(written!(put_varint(unsigned)), by_unsigned);
        assert_eq!(written!(put_sleb128(signed)), by_signed);
        assert_eq!(written!(put_zigzag(signed)), signed.encode_var_vec());
    }
    Ok(())
}

/// The definition, a bit at a time, for the widths that the other crates lack or do not check.
fn by_definition(bytes: &[u8], width: usize, is_signed: bool) -> Outcome<u128> {
    let longest = width.div_ceil(7);
    let Some(last) = bytes.iter().take(longest).position(|&byte| byte < 0x80) else {
        return if bytes.len() < longest { Outcome::Truncated } else { Outcome::Invalid };
    };
    let groups = bytes[..=last].iter();
    let mut bits: Vec<_> = groups.flat_map(|byte| (0..7).map(move |n| byte >> n & 1)).collect();
    let fill = if is_signed { bits[bits.len() - 1] } else { 0 };
    bits.resize(140, fill);
    if bits[width - usize::from(is_signed)..].iter().any(|&bit| bit != fill) {
        return Outcome::Invalid;
    }
    Outcome::Read(bits[..128].iter().rfold(0, |all, &bit| all << 1 | u128::from(bit)), last + 1)
}

impl Outcome<u128> {
    fn map<V>(self, convert: impl Fn(u128) -> V) -> Outcome<V> {
        match self {
            Self::Read(bits, len) => Outcome::Read(convert(bits), len),
            Self::Truncated => Outcome::Truncated,
            Self::Invalid => Outcome::Invalid,
        }
    }
}

fn check_width<U, S>(unsigned: fn(u128) -> U, signed: fn(u128) -> S)
where
    U: Unsigned + Debug + PartialEq,
    S: Signed + Debug + PartialEq,
{
    let (mut rng, width) = (rng(), 8 * size_of::<U>());
    let unzigzag = |bits: u128| signed(if bits & 1 == 0 { bits / 2 } else { !(bits / 2) });
    for _ in 0..CASES / 4 {
        let bytes = &draw_bytes(&mut rng)[..];
        let defined = |is_signed| by_definition(bytes, width, is_signed);
        assert_eq!(read!(bytes, get_varint::<U>), defined(false).map(unsigned), "{bytes:02X?}");
        assert_eq!(read!(bytes, get_zigzag::<S>), defined(false).map(unzigzag), "{bytes:02X?}");
        assert_eq!(read!(bytes, get_sleb128::<S>), defined(true).map(signed), "{bytes:02X?}");

        let bits = (draw_value(&mut rng) >> (128 - width)) as u128;
        check_shortest(&written!(put_varint(unsigned(bits))), unsigned(bits), false, unsigned);
        check_shortest(&written!(put_zigzag(signed(bits))), signed(bits), false, unzigzag);
        check_shortest(&written!(put_sleb128(signed(bits))), signed(bits), true, signed);
    }
}

fn check_shortest<V>(bytes: &[u8], value: V, is_signed: bool, convert: impl Fn(u128) -> V)
where
    V: Debug + PartialEq,
{
    let read = by_definition(bytes, 8 * size_of::<V>(), is_signed).map(convert);
    assert_eq!(read, Outcome::Read(value, bytes.len()));
    if let [.., before, last] = *bytes {
        let padding = if is_signed && before & 0x40 != 0 { 0x7F } else { 0 };
        assert_ne!(last, padding, "{bytes:02X?} is padded");
    }
}

#[test]
fn every_width_follows_the_definition() {
    macro_rules! widths {
        ($($unsigned:ty, $signed:ty;)*) => {
            $(check_width(|bits| bits as $unsigned, |bits| bits as $signed);)*
        };
    }
    widths!(u8, i8; u16, i16; u32, i32; u64, i64; u128, i128; usize, isize;);
}

#[test]
fn freed_memory_has_no_varints_and_no_odd_widths() -> TestResult {
    let mut direct = ByteBuffer::allocate_direct(32)?;
    let mut shared = ByteBuffer::allocate_direct(32)?.into_shared();
    direct.free()?;
    shared.duplicate()?.free()?;
    let errors = [
        [direct.get_varint::<u64>().err(), shared.get_varint::<u64>().err()],
        [direct.put_varint(300_u64).err(), shared.put_varint(300_u64).err()],
        [direct.get_section(1).err(), shared.get_section(1).err()],
        [direct.get_u24().err(), shared.get_u24().err()],
        [direct.put_u24(0).err(), shared.put_u24(0).err()],
    ];
    assert_eq!(errors, [[Some(Error::Freed); 2]; 5]);
    assert_eq!((direct.position(), shared.position()), (0, 0));
    Ok(())
}
