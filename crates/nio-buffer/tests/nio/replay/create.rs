//! Steps that start a new family of buffers in memory.

use std::cell::Cell;
use std::rc::Rc;

use nio_buffer::{Buffer, ByteBuffer, CharBuffer, Shared};

use super::slot::{Value, for_kind};
use super::step::Args;
use super::{INVALID, Kind, Machine, Outcome, Slot, Step, Thrown, done};

impl Machine {
    pub(super) fn create(&mut self, step: &Step) -> Outcome {
        let args = &mut step.args();
        match step.operation.as_str() {
            "allocateDirect" => {
                self.store(step.slot, ByteBuffer::allocate_direct(args.size())?.into_shared())
            }
            "wrapText" => self.store(step.slot, CharBuffer::wrap_text(&args.text()).into_shared()),
            "wrapTextRange" => {
                let [start, end] = args.sizes();
                let text = CharBuffer::wrap_text_range(&args.text(), start, end)?;
                self.store(step.slot, text.into_shared())
            }
            _ => for_kind!(Kind::ALL[args.size()], self.create_typed(step, args)),
        }
    }

    fn create_typed<T: Value>(&mut self, step: &Step, args: &mut Args) -> Outcome {
        let buffer = match step.operation.as_str() {
            "allocate" => Buffer::<T>::allocate(args.size())?.into_shared(),
            "wrap" => Buffer::wrap(args.array::<T>()).into_shared(),
            "wrapRange" => {
                let [offset, len] = args.sizes();
                Buffer::wrap_range(args.array::<T>(), offset, len)?.into_shared()
            }
            "wrapTwice" => {
                let other = args.size();
                let array: Rc<[Cell<T>]> = args.array().into_iter().map(Cell::new).collect();
                self.store(other, Buffer::wrap(array.clone()))?;
                Buffer::wrap(array)
            }
            _ => return Err(Thrown(INVALID)),
        };
        self.store(step.slot, buffer)
    }

    pub(super) fn store<T: Value>(&mut self, slot: usize, buffer: Buffer<T, Shared>) -> Outcome {
        self.slots[slot] = Slot::new(buffer, false);
        Ok(done(()))
    }
}
