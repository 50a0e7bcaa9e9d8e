//! Steps on an existing buffer.

use nio_buffer::{Buffer, ByteBuffer, ByteOrder, CharBuffer, Error, Shared};

use super::slot::{Value, for_kind};
use super::step::Args;
use super::{INVALID, Kind, Machine, Outcome, Slot, Step, Thrown, digest, done, or_minus_one};

fn elements_digest<T: Value>(elements: impl IntoIterator<Item = T>) -> String {
    format!("#{:x}", digest(elements.into_iter().map(T::bits)))
}

/// One step under way.
struct Call<'a> {
    machine: &'a mut Machine,
    step: &'a Step,
    args: Args<'a>,
    /// What a derived buffer replaces, once the step's own buffer is back in its slot.
    derived: Option<(usize, Option<Slot>)>,
}

impl Machine {
    pub(super) fn operate(&mut self, step: &Step) -> Outcome {
        let kind = self.slot(step.slot)?.state().kind;
        let mut call = Call { machine: self, step, args: step.args(), derived: None };
        let outcome = match step.operation.split_once('.') {
            Some(("byte", name)) => call.on(step.slot, |call, buffer| call.on_bytes(name, buffer)),
            Some(("char", name)) => call.on(step.slot, |call, buffer| call.on_chars(name, buffer)),
            _ => for_kind!(kind, call.on_any()),
        };
        if let Some((index, slot)) = call.derived {
            self.slots[index] = slot;
        }
        outcome
    }
}

impl Call<'_> {
    /// Works on an alias of a slot's buffer, then stores its cursor, failed or not.
    fn on<T: Value>(
        &mut self,
        index: usize,
        work: impl FnOnce(&mut Self, &mut Buffer<T, Shared>) -> Outcome,
    ) -> Outcome {
        let slot = self.machine.slot(index)?;
        let (is_view, mut buffer) = (slot.is_view, slot.typed()?);
        let outcome = work(self, &mut buffer);
        self.machine.slots[index] = Slot::new(buffer, is_view);
        outcome
    }

    fn other<T: Value>(&mut self) -> Result<Buffer<T, Shared>, Thrown> {
        self.machine.slot(self.args.size())?.typed()
    }

    /// Keeps a derived buffer in the slot that the last argument names.
    fn keep<T: Value>(&mut self, derived: Result<Buffer<T, Shared>, Error>) -> Outcome {
        let is_view =
            self.step.operation == "byte.view" || self.machine.slot(self.step.slot)?.is_view;
        self.derived = Some((self.args.size(), Slot::new(derived?, is_view)));
        Ok(done(()))
    }

    fn on_any<T: Value>(&mut self) -> Outcome {
        self.on::<T>(self.step.slot, |call, buffer| match call.step.operation.as_str() {
            name if name.starts_with("get") => call.get(name, buffer),
            name if name.starts_with("put") => call.put(name, buffer),
            name => call.inspect(name, buffer),
        })
    }

    fn inspect<T: Value>(&mut self, name: &str, buffer: &mut Buffer<T, Shared>) -> Outcome {
        let args = &mut self.args;
        Ok(match name {
            "position" => done(buffer.set_position(args.size())?),
            "limit" => done(buffer.set_limit(args.size())?),
            "mark" => done(buffer.mark()),
            "reset" => done(buffer.reset()?),
            "clear" => done(buffer.clear()),
            "flip" => done(buffer.flip()),
            "rewind" => done(buffer.rewind()),
            "compact" => done(buffer.compact()?),
            "array" => elements_digest(buffer.array()?.iter().map(|cell| cell.get())),
            "arrayOffset" => buffer.array_offset()?.to_string(),
            "arrayFill" => {
                let value = args.value();
                buffer.array()?.iter().step_by(3).for_each(|cell| cell.set(value));
                done(())
            }
            "slice" => self.keep(buffer.slice())?,
            "sliceAt" => {
                let [index, len] = args.sizes();
                self.keep(buffer.slice_at(index, len))?
            }
            "duplicate" => self.keep(buffer.duplicate())?,
            "asReadOnlyBuffer" => self.keep(buffer.as_read_only())?,
            "equals" => buffer.equals(&self.other()?)?.to_string(),
            "compareTo" => (buffer.compare_to(&self.other()?)? as i8).to_string(),
            "mismatch" => or_minus_one(buffer.mismatch(&self.other()?)?),
            "hashCode" => buffer.hash_code()?.to_string(),
            "toString" => {
                let text = buffer.to_string();
                let is_text = self.machine.slot(self.step.slot)?.state().kind == Kind::Char;
                let start = if is_text { 0 } else { text.find('[').unwrap_or(0) };
                elements_digest(text[start..].encode_utf16())
            }
            _ => return Err(Thrown(INVALID)),
        })
    }

    fn get<T: Value>(&mut self, name: &str, buffer: &mut Buffer<T, Shared>) -> Outcome {
        let args = &mut self.args;
        match name {
            "get" => return Ok(buffer.get::<T>()?.bits().to_string()),
            "getAt" => return Ok(buffer.get_at::<T>(args.size())?.bits().to_string()),
            _ => {}
        }
        let mut array = vec![T::default(); args.size()];
        match name {
            "getArray" => done(buffer.get_slice(&mut array)?),
            "getArrayAt" => done(buffer.get_slice_at(args.size(), &mut array)?),
            "getRange" => done(buffer.get_range(&mut array, args.size(), args.size())?),
            "getRangeAt" => {
                let [offset, len, index] = args.sizes();
                done(buffer.get_range_at(index, &mut array, offset, len)?)
            }
            _ => return Err(Thrown(INVALID)),
        };
        Ok(elements_digest(array))
    }

    fn put<T: Value>(&mut self, name: &str, buffer: &mut Buffer<T, Shared>) -> Outcome {
        let args = &mut self.args;
        Ok(match name {
            "put" => done(buffer.put::<T>(args.value())?),
            "putAt" => done(buffer.put_at::<T>(args.size(), args.value())?),
            "putArray" => done(buffer.put_slice(&args.array())?),
            "putArrayAt" => done(buffer.put_slice_at(args.size(), &args.array())?),
            "putRange" => {
                let [offset, len] = args.sizes();
                done(buffer.put_range(&args.array(), offset, len)?)
            }
            "putRangeAt" => {
                let [index, offset, len] = args.sizes();
                done(buffer.put_range_at(index, &args.array(), offset, len)?)
            }
            "putBuffer" => {
                let source = args.size();
                self.on(source, |_, source| Ok(done(buffer.put_buffer(source)?)))?
            }
            "putBufferAt" => match args.sizes() {
                [source, index, offset, len] if source == self.step.slot => {
                    done(buffer.put_within(index, offset, len)?)
                }
                [source, index, offset, len] => self.on(source, |_, source| {
                    Ok(done(buffer.put_buffer_at(index, source, offset, len)?))
                })?,
            },
            _ => return Err(Thrown(INVALID)),
        })
    }

    fn on_bytes(&mut self, name: &str, buffer: &mut ByteBuffer<Shared>) -> Outcome {
        let args = &mut self.args;
        Ok(match name {
            "order" => {
                done(buffer.set_order([ByteOrder::BigEndian, ByteOrder::LittleEndian][args.size()]))
            }
            "nativeOrder" => {
                let mut probe = [0; 2];
                ByteBuffer::wrap(&mut probe).set_order(ByteOrder::NATIVE).put(1_u16)?;
                (probe == 1_u16.to_ne_bytes()).to_string()
            }
            "alignmentOffset" => buffer.alignment_offset(args.size(), args.size())?.to_string(),
            "alignedSlice" => {
                let unit = args.size();
                self.keep(buffer.aligned_slice(unit))?
            }
            "force" => buffer.force().map(done)?,
            "forceRange" => buffer.force_range(args.size(), args.size()).map(done)?,
            "load" => buffer.load().and_then(|()| buffer.is_loaded())?.to_string(),
            _ => for_kind!(Kind::ALL[args.size()], self.on_wide(name, buffer))?,
        })
    }

    fn on_wide<V: Value>(&mut self, name: &str, buffer: &mut ByteBuffer<Shared>) -> Outcome {
        let args = &mut self.args;
        Ok(match name {
            "get" => buffer.get::<V>()?.bits().to_string(),
            "getAt" => buffer.get_at::<V>(args.size())?.bits().to_string(),
            "put" => done(buffer.put::<V>(args.value())?),
            "putAt" => done(buffer.put_at::<V>(args.size(), args.value())?),
            "view" => self.keep(buffer.as_view::<V>())?,
            _ => return Err(Thrown(INVALID)),
        })
    }

    fn on_chars(&mut self, name: &str, buffer: &mut CharBuffer<Shared>) -> Outcome {
        let args = &mut self.args;
        Ok(match name {
            "length" => buffer.len().to_string(),
            "isEmpty" => buffer.is_empty().to_string(),
            "charAt" => buffer.char_at(args.size())?.to_string(),
            "chars" => elements_digest(buffer.iter()?),
            "subSequence" => {
                let [start, end] = args.sizes();
                self.keep(buffer.sub_sequence(start, end))?
            }
            "putText" => done(buffer.put_str(&args.text())?),
            "putTextRange" => {
                let [start, end] = args.sizes();
                done(buffer.put_str_range(&args.text(), start, end)?)
            }
            "appendChar" => {
                done(buffer.append(args.text().chars().next().ok_or(Thrown(INVALID))?)?)
            }
            "appendText" => done(buffer.append(args.text())?),
            "appendTextRange" => {
                let [start, end] = args.sizes();
                done(buffer.append_range(args.text(), start, end)?)
            }
            "appendBuffer" => done(buffer.append(self.other::<u16>()?)?),
            "appendBufferRange" => {
                let source = self.other::<u16>()?;
                done(buffer.append_range(&source, self.args.size(), self.args.size())?)
            }
            "read" => {
                let target = args.size();
                self.on(target, |_, target| Ok(or_minus_one(buffer.read_into(target)?)))?
            }
            _ => return Err(Thrown(INVALID)),
        })
    }
}
