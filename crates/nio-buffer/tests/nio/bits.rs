//! Bit fields, held to bitstream-io.

use bitstream_io::{BigEndian, BitRead, BitWrite, Endianness, LittleEndian};
use nio_buffer::{BitOrder, ByteBuffer, Error, LsbFirst, MsbFirst, Storage, StorageMut};

use crate::{CASES, TestResult, rng};

#[derive(Debug, Clone, Copy)]
enum Field {
    Bit(bool),
    Narrow(u32, u32),
    Unsigned(u128, u32),
    Signed(i64, u32),
    WideSigned(i128, u32),
    Padding,
}

fn random_fields(rng: &mut fastrand::Rng) -> Vec<Field> {
    let field = |_| match (rng.u8(..10), rng.u32(..=128)) {
        (0..3, _) => Field::Bit(rng.bool()),
        (3..6, width) => Field::Narrow(rng.u32(..).unbounded_shr(32 - width / 4), width / 4),
        (6, width) => Field::Unsigned(rng.u128(..).unbounded_shr(128 - width), width),
        (7, width) => Field::Signed(rng.i64(..) >> (63 - width % 64), width % 64 + 1),
        (8, width) => Field::WideSigned(rng.i128(..) >> (127 - width % 128), width % 128 + 1),
        _ => Field::Padding,
    };
    (0..20).map(field).collect()
}

fn write_with_peer<E: Endianness>(fields: &[Field]) -> std::io::Result<Vec<u8>> {
    let mut bits = bitstream_io::BitWriter::<_, E>::new(Vec::new());
    for field in fields {
        match *field {
            Field::Bit(bit) => bits.write_bit(bit),
            Field::Narrow(value, width) => bits.write_var(width, value),
            Field::Unsigned(value, width) => bits.write_var(width, value),
            Field::Signed(value, width) => bits.write_var(width, value),
            Field::WideSigned(value, width) => bits.write_var(width, value),
            Field::Padding => bits.byte_align(),
        }?;
    }
    bits.byte_align()?;
    Ok(bits.into_writer())
}

fn write(
    fields: &[Field],
    order: impl BitOrder,
    output: &mut ByteBuffer<impl StorageMut>,
) -> Result<Vec<u8>, Error> {
    output.put_bits(order, |bits| {
        fields.iter().try_for_each(|field| {
            match *field {
                Field::Bit(bit) => bits.put_bit(bit),
                Field::Narrow(value, width) => bits.put(value, width),
                Field::Unsigned(value, width) => bits.put(value, width),
                Field::Signed(value, width) => bits.put(value, width),
                Field::WideSigned(value, width) => bits.put(value, width),
                Field::Padding => bits.pad_to_byte(),
            }
            .map(drop)
        })
    })?;
    output.flip().to_vec()
}

fn read(
    fields: &[Field],
    order: impl BitOrder,
    input: &mut ByteBuffer<impl Storage>,
) -> Result<(), Error> {
    input.get_bits(order, |bits| {
        for field in fields {
            match *field {
                Field::Bit(bit) => assert_eq!(bits.get_bit()?, bit),
                Field::Narrow(value, width) => assert_eq!(bits.get::<u32>(width)?, value),
                Field::Unsigned(value, width) => assert_eq!(bits.get::<u128>(width)?, value),
                Field::Signed(value, width) => assert_eq!(bits.get::<i64>(width)?, value),
                Field::WideSigned(value, width) => assert_eq!(bits.get::<i128>(width)?, value),
                Field::Padding => assert_eq!(bits.skip_padding().position() % 8, 0),
            }
        }
        Ok(())
    })
}

fn check_fields<E: Endianness>(fields: &[Field], order: impl BitOrder) -> TestResult {
    let bytes = write_with_peer::<E>(fields)?;
    let dirty = |len| ByteBuffer::wrap(vec![0xAA; len]);
    assert_eq!(write(fields, order, &mut ByteBuffer::growing(Vec::new()))?, bytes, "{fields:?}");
    assert_eq!(write(fields, order, &mut dirty(bytes.len()))?, bytes);
    let mut shared = dirty(bytes.len()).into_shared();
    assert_eq!(write(fields, order, &mut shared)?, bytes);
    read(fields, order, &mut shared)?;
    assert!(!shared.has_remaining());

    if let Some((_, cut)) = bytes.split_last() {
        let (mut input, mut output) = (ByteBuffer::wrap(cut), dirty(cut.len()));
        assert!(matches!(read(fields, order, &mut input), Err(Error::Underflow { .. })));
        assert!(matches!(write(fields, order, &mut output), Err(Error::Overflow { .. })));
        assert_eq!((input.position(), output.position()), (0, 0));
    }
    Ok(())
}

#[test]
fn random_fields_are_written_as_by_the_peer_and_read_back() -> TestResult {
    let mut rng = rng();
    for _ in 0..CASES / 20 {
        let fields = &random_fields(&mut rng)[rng.usize(..=20)..];
        check_fields::<BigEndian>(fields, MsbFirst)?;
        check_fields::<LittleEndian>(fields, LsbFirst)?;
    }
    Ok(())
}

/// Goes on after a step that fails, which must consume nothing.
fn check_steps<E: Endianness + Clone>(rng: &mut fastrand::Rng, order: impl BitOrder) -> TestResult {
    let bytes = Vec::from_iter((0..rng.usize(3..40)).map(|_| rng.u8(..)));
    let mut whole = ByteBuffer::wrap(&bytes);
    let mut input = whole.skip(1)?.get_section(bytes.len() - 2)?;
    let mut peer = bitstream_io::BitReader::<_, E>::new(&bytes[1..bytes.len() - 1]);
    let mut position = 8;
    input.get_bits(order, |bits| {
        for _ in 0..30 {
            let (step, mut ahead) = (rng.u8(..4), peer.clone());
            let width = if step == 0 { 1 } else { rng.u32(..=128) >> rng.u8(..4) };
            let expected = ahead.read_var::<u128>(width).ok();
            match step {
                0 => assert_eq!(bits.get_bit().ok().map(u128::from), expected),
                1 => assert_eq!(bits.skip(width.into()).is_ok(), expected.is_some()),
                _ => assert_eq!([bits.peek(width).ok(), bits.get(width).ok()], [expected; 2]),
            }
            if expected.is_some() {
                (peer, position) = (ahead, position + u64::from(width));
            }
            let remaining = 8 * (bytes.len() as u64 - 1) - position;
            assert_eq!((bits.position(), bits.remaining()), (position, remaining));
        }
        Ok(())
    })?;
    assert_eq!(input.position() as u64, position.div_ceil(8));
    Ok(())
}

#[test]
fn random_bytes_are_read_as_by_the_peer_up_to_the_limit() -> TestResult {
    let mut rng = rng();
    for _ in 0..CASES / 20 {
        check_steps::<BigEndian>(&mut rng, MsbFirst)?;
        check_steps::<LittleEndian>(&mut rng, LsbFirst)?;
    }
    Ok(())
}

#[test]
fn what_does_not_fit_is_refused_with_its_place() -> TestResult {
    let mut output = ByteBuffer::growing(Vec::new());
    output.put_bits(MsbFirst, |bits| {
        bits.put(0x1FF_u16, 9)?;
        let too_many = |width| Some(Error::TooManyBits { position: 1, width });
        assert_eq!(bits.put(8_u8, 3).err(), too_many(3));
        assert_eq!(bits.put(4_i8, 3).err(), too_many(3));
        assert_eq!(bits.put(-5_i64, 3).err(), too_many(3));
        assert_eq!(bits.put(-1_i8, 0).err(), too_many(0));
        assert_eq!(bits.put(1_u128 << 100, 100).err(), too_many(100));
        assert_eq!(bits.put(0_u8, 9).err(), Some(Error::InvalidBitWidth { width: 9, max: 8 }));
        bits.put(-4_i8, 3)?.put(u64::MAX, 64).map(drop)
    })?;
    output.flip().get_bits(MsbFirst, |bits| {
        assert_eq!(bits.get::<u16>(12)?, 0xFFC);
        assert_eq!(bits.get::<u8>(9), Err(Error::InvalidBitWidth { width: 9, max: 8 }));
        assert_eq!(
            bits.get::<u128>(69),
            Err(Error::Underflow { position: 1, wanted: 10, available: 9 })
        );
        assert!(bits.skip(u64::MAX).is_err());
        assert_eq!(bits.get(64), Ok(u64::MAX));
        Ok(())
    })?;
    Ok(())
}
