//! A record is written whole or not at all.

use nio_buffer::{ByteBuffer, Error, Record, StorageMut};

use super::{Chunk, Entry, Framed, Mode, Packet};
use crate::TestResult;

/// The message for a write at position 2 with `room` bytes, which must all stay as they are.
#[track_caller]
fn refusal(record: &impl Record, room: usize) -> String {
    fn attempt(record: &impl Record, mut output: ByteBuffer<impl StorageMut>) -> Error {
        let (error, len) =
            (output.skip(2).unwrap().put_record(record).unwrap_err(), output.limit());
        assert_eq!(output.position(), 2);
        assert_eq!(output.put_record_at(2, record).err(), Some(error));
        assert_eq!(output.rewind().to_vec().unwrap(), vec![0xAA; len]);
        error
    }

    let dirty = || ByteBuffer::wrap(vec![0xAA; 2 + room]);
    let error = attempt(record, dirty());
    assert_eq!(attempt(record, dirty().into_shared()), error);
    error.to_string()
}

#[test]
fn a_derived_record_that_fails_writes_nothing() {
    let entry = |len| Entry { tag: 1, len, values: vec![2, 3] };
    let packet = Packet { mode: Mode::Still, is_last: true };
    for (message, expected) in [
        (
            refusal(&entry(3), 20),
            "Entry.values at position 5: the count is 3, but the vector holds 2",
        ),
        (refusal(&entry(2), 10), "Entry.values at position 5: wanted 8, room for 7"),
        (refusal(&packet, 3), "Packet.mode at position 4: wanted 2, room for 1"),
        (
            refusal(&Chunk::Entries(2, vec![entry(2), entry(1)]), 40),
            "Entry.values at position 19: the count is 1, but the vector holds 2",
        ),
        (
            refusal(&Chunk::Unknown(*b"TX", 0), 9),
            "Chunk::Unknown.0 at position 2: the tag 21592 (0x5458) belongs to another variant",
        ),
        (refusal(&[1_u16; 2], 3), "buffer overflow at position 2: wanted 4, room for 3"),
    ] {
        assert_eq!(message, expected);
    }
}

#[test]
fn a_growing_buffer_keeps_nothing_of_a_record_that_fails() -> TestResult {
    let wrong = Entry { tag: 1, len: 1, values: vec![] };
    let mut output = ByteBuffer::growing(b"ab".to_vec());
    assert!(output.put_record(&wrong).is_err());
    assert!(output.put_records(&[[0_u8; 0]]).is_err());
    let error = output.put_record(&Framed(1, wrong)).unwrap_err();
    assert_eq!(
        error.to_string(),
        "Entry.values at position 7: the count is 1, but the vector holds 0"
    );
    output.put(b'c')?;
    assert_eq!(output.into_written(), b"abc");
    Ok(())
}

#[test]
fn a_record_at_an_index_leaves_the_position_and_does_not_grow() -> TestResult {
    let mut output = ByteBuffer::growing(Vec::new());
    output.put_zeros(4)?.put_record_at(1, &Mode::Fast)?;
    assert!(output.put_record_at(3, &Mode::Fast).is_err());
    assert_eq!(
        output.put_record_at(5, &0_u8).err(),
        Some(Error::OutOfBounds { index: 5, len: 0, bound: 4 })
    );
    assert_eq!((output.get_record_at(1)?, output.position()), (Mode::Fast, 4));
    output.clear().put_record_at(1, &Mode::Faster)?;
    assert_eq!(output.into_written(), [0, 1, 1]);
    Ok(())
}

#[test]
fn the_buffers_own_faults_come_first() -> TestResult {
    let entry = Entry { tag: 1, len: 1, values: vec![] };
    let mut read_only = ByteBuffer::allocate(0)?.into_read_only();
    assert_eq!(read_only.put_record(&entry).err(), Some(Error::ReadOnly));

    let mut freed = ByteBuffer::allocate_direct(16)?;
    freed.free()?;
    let errors = [
        freed.put_record(&entry).err(),
        freed.get_record::<Entry>().err(),
        freed.get_record::<Chunk>().err(),
        freed.get_records::<u8>(99).err(),
    ];
    assert_eq!(errors, [Some(Error::Freed); 4]);
    Ok(())
}
