//! Steps that map, scatter and gather.

use std::fs::{self, File};

use nio_buffer::{ByteBuffer, MapMode, read_scattered, write_gathered};

use super::slot::Value;
use super::step::Args;
use super::{INVALID, Machine, Outcome, Step, Thrown, digest, or_minus_one};

fn bytes_digest(bytes: &[u8]) -> String {
    format!("{}#{:x}", bytes.len(), digest(bytes.iter().map(|byte| byte.bits())))
}

impl Machine {
    #[allow(unsafe_code)]
    pub(super) fn map(&mut self, slot: usize, args: &mut Args) -> Outcome {
        let mode = [MapMode::ReadOnly, MapMode::ReadWrite, MapMode::Private][args.size()];
        let (access, offset, size) = (args.number(), args.number() as u64, args.size());
        let path = self.file.insert(tempfile::NamedTempFile::new()?).path();
        fs::write(path, args.array::<u8>())?;
        let file = File::options().read(access & 1 != 0).write(access & 2 != 0).open(path)?;
        // SAFETY: the file is new, has this one mapping, and is afterwards only read.
        let mapped = unsafe { ByteBuffer::map(&file, mode, offset, size)? };
        self.store(slot, mapped.into_shared())?;
        self.file_digest()
    }

    pub(super) fn file_digest(&self) -> Outcome {
        Ok(bytes_digest(&fs::read(self.file.as_ref().ok_or(Thrown(INVALID))?)?))
    }

    /// The arguments are a count of further slots, those slots, and for a read the stream.
    pub(super) fn transfer(&mut self, step: &Step) -> Outcome {
        let args = &mut step.args();
        let mut slots = vec![step.slot];
        slots.extend((0..args.size()).map(|_| args.size()));
        let buffers = slots.iter().map(|&slot| self.slot(slot)?.typed::<u8>());
        let mut buffers = buffers.collect::<Result<Vec<_>, _>>()?;

        let result = if step.operation == "scatter" {
            read_scattered(&args.array::<u8>()[..], &mut buffers).map(or_minus_one)
        } else {
            let mut written = Vec::new();
            write_gathered(&mut written, &mut buffers)
                .map(|total| format!("{total}:{}", bytes_digest(&written)))
        };
        for (slot, buffer) in slots.into_iter().zip(buffers) {
            self.store(slot, buffer)?;
        }
        Ok(result?)
    }
}
