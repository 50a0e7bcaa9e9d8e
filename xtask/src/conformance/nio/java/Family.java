import java.lang.reflect.Array;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.CharBuffer;
import java.nio.MappedByteBuffer;
import java.nio.ReadOnlyBufferException;

/** The buffers of one sequence, and the JDK call behind each operation. */
final class Family {
    private static final String OK = "ok";
    private static final int DIRECT_ALIGNMENT = 64;

    final Slot[] slots = new Slot[6];
    private final Channels channels;

    Family(Channels channels) {
        this.channels = channels;
    }

    Object run(String name, int index, Args args) throws Throwable {
        if (name.startsWith("allocate") || name.startsWith("wrap") || name.equals("map")) {
            slots[index] = new Slot(create(name, args), false);
            return name.equals("map") ? channels.fileDigest() : OK;
        }
        Slot slot = slots[index];
        Object result;
        if (name.startsWith("byte.")) {
            result = onBytes(name.substring(5), slot, args);
        } else if (name.startsWith("char.")) {
            result = onChars(name.substring(5), slot, args);
        } else {
            result = onAny(name, slot, args);
        }
        if (result instanceof Buffer buffer) {
            if (buffer != slot.buffer()) {
                keepOrder(slot.buffer(), buffer);
                slots[args.size()] = new Slot(buffer, slot.isView() || name.equals("byte.view"));
            }
            return OK;
        }
        return result;
    }

    /** The JDK makes a derived byte buffer big-endian. The crate keeps the parent's order. */
    private static void keepOrder(Buffer parent, Buffer derived) {
        if (parent instanceof ByteBuffer from && derived instanceof ByteBuffer to) {
            to.order(from.order());
        }
    }

    private Buffer create(String name, Args args) throws Throwable {
        switch (name) {
            case "map":
                return channels.map(args);
            case "allocateDirect":
                return allocateDirect(args.size());
            case "wrapText":
                return CharBuffer.wrap(args.text());
            case "wrapTextRange":
                int start = args.size(), end = args.size();
                return CharBuffer.wrap(args.text(), start, end);
            default:
                return (Buffer) createTyped(name, args.kind(), args);
        }
    }

    private Object createTyped(String name, Kind kind, Args args) throws Throwable {
        switch (name) {
            case "allocate":
                return Slot.invoke(kind, null, name, args.size());
            case "wrap":
                return Slot.invoke(kind, null, name, args.array(kind));
            case "wrapRange":
                int offset = args.size(), length = args.size();
                return Slot.invoke(kind, null, "wrap", args.array(kind), offset, length);
            case "wrapTwice":
                int other = args.size();
                Object array = args.array(kind);
                slots[other] = new Slot((Buffer) Slot.invoke(kind, null, "wrap", array), false);
                return Slot.invoke(kind, null, "wrap", array);
            default:
                throw new AssertionError(name);
        }
    }

    /** Starts at the crate's alignment, so that both sides agree on alignment offsets. */
    private static ByteBuffer allocateDirect(int capacity) {
        if (capacity < 0) {
            return ByteBuffer.allocateDirect(capacity);
        }
        ByteBuffer block = ByteBuffer.allocateDirect(capacity + 2 * DIRECT_ALIGNMENT);
        return block.alignedSlice(DIRECT_ALIGNMENT).slice(0, capacity);
    }

    private Buffer other(Args args) {
        return slots[args.size()].buffer();
    }

    private Object onAny(String name, Slot slot, Args args) throws Throwable {
        return switch (name) {
            case "file" -> channels.fileDigest();
            case "scatter" -> channels.scatter(group(slot, args), (byte[]) args.array(Kind.Byte));
            case "gather" -> channels.gather(group(slot, args));
            case "mark", "reset", "clear", "flip", "rewind", "compact", "arrayOffset", "hashCode",
                    "slice", "duplicate", "asReadOnlyBuffer" -> slot.call(name);
            case "position", "limit" -> slot.call(name, args.size());
            case "sliceAt" -> slot.call("slice", args.size(), args.size());
            case "array" -> Driver.arrayDigest(slot.buffer().array());
            case "arrayFill" -> fill(slot.buffer().array(), args.value(slot.kind()));
            case "equals" -> slot.buffer().equals(other(args));
            case "compareTo" -> Integer.signum((int) slot.call(name, other(args)));
            case "mismatch" -> slot.call(name, other(args));
            case "toString" -> Driver.arrayDigest(describe(slot).toCharArray());
            case "get" -> Kind.bits(slot.call("get"));
            case "getAt" -> Kind.bits(slot.call("get", args.size()));
            default -> name.startsWith("get") ? getArray(name, slot, args) : put(name, slot, args);
        };
    }

    private ByteBuffer[] group(Slot first, Args args) {
        ByteBuffer[] buffers = new ByteBuffer[1 + args.size()];
        for (int index = 0; index < buffers.length; index++) {
            buffers[index] = (ByteBuffer) (index == 0 ? first.buffer() : other(args));
        }
        return buffers;
    }

    private static String fill(Object array, Object value) {
        for (int index = 0; index < Array.getLength(array); index += 3) {
            Array.set(array, index, value);
        }
        return OK;
    }

    /** toString, less the class name and with the unpaired surrogates that Rust cannot hold replaced. */
    private static String describe(Slot slot) {
        String text = slot.buffer().toString();
        if (slot.kind() != Kind.Char) {
            return text.substring(text.indexOf('['));
        }
        int[] codes = text.codePoints().map(code -> code >> 11 == 0xD800 >> 11 ? 0xFFFD : code).toArray();
        return new String(codes, 0, codes.length);
    }

    private static String getArray(String name, Slot slot, Args args) throws Throwable {
        Object array = slot.kind().newArray(args.size());
        switch (name) {
            case "getArray" -> slot.call("get", array);
            case "getArrayAt" -> slot.call("get", args.size(), array);
            case "getRange" -> slot.call("get", array, args.size(), args.size());
            case "getRangeAt" -> {
                int offset = args.size(), length = args.size();
                slot.call("get", args.size(), array, offset, length);
            }
            default -> throw new AssertionError(name);
        }
        return Driver.arrayDigest(array);
    }

    private Object put(String name, Slot slot, Args args) throws Throwable {
        Kind kind = slot.kind();
        return switch (name) {
            case "put" -> slot.call("put", args.value(kind));
            case "putAt" -> slot.call("put", args.size(), args.value(kind));
            case "putArray" -> slot.call("put", args.array(kind));
            case "putArrayAt" -> slot.call("put", args.size(), args.array(kind));
            case "putRange" -> {
                int offset = args.size(), length = args.size();
                yield slot.call("put", args.array(kind), offset, length);
            }
            case "putRangeAt" -> {
                int index = args.size(), offset = args.size(), length = args.size();
                yield slot.call("put", index, args.array(kind), offset, length);
            }
            case "putBuffer" -> slot.call("put", other(args));
            case "putBufferAt" -> {
                Buffer source = other(args);
                yield asOnHeap(slot, () -> slot.call("put", args.size(), source, args.size(), args.size()));
            }
            default -> throw new AssertionError(name);
        };
    }

    private interface Put {
        Object run() throws Throwable;
    }

    /**
     * In some puts, read-only direct buffers and views report a bad range where read-only heap
     * buffers report that they are read-only. The crate follows the heap buffers.
     */
    private static Object asOnHeap(Slot slot, Put put) throws Throwable {
        try {
            return put.run();
        } catch (IndexOutOfBoundsException thrown) {
            boolean onHeap = slot.buffer().getClass().getSimpleName().startsWith("Heap");
            throw slot.buffer().isReadOnly() && !onHeap ? new ReadOnlyBufferException() : thrown;
        }
    }

    private static Object onBytes(String name, Slot slot, Args args) throws Throwable {
        ByteBuffer buffer = (ByteBuffer) slot.buffer();
        return switch (name) {
            case "order" -> buffer.order(args.size() == 0 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
            case "nativeOrder" -> ByteOrder.nativeOrder() == CharBuffer.allocate(0).order();
            case "alignmentOffset" -> buffer.alignmentOffset(args.size(), args.size());
            case "alignedSlice" -> buffer.alignedSlice(args.size());
            case "force" -> ((MappedByteBuffer) buffer).force();
            case "forceRange" -> ((MappedByteBuffer) buffer).force(args.size(), args.size());
            case "load" -> ((MappedByteBuffer) buffer).load().isLoaded();
            default -> onWide(name, slot, args.kind(), args);
        };
    }

    private static Object onWide(String name, Slot slot, Kind kind, Args args) throws Throwable {
        return switch (name) {
            case "get" -> Kind.bits(slot.call("get" + kind));
            case "getAt" -> Kind.bits(slot.call("get" + kind, args.size()));
            case "put" -> slot.call("put" + kind, args.value(kind));
            case "putAt" -> slot.call("put" + kind, args.size(), args.value(kind));
            case "view" -> slot.call("as" + kind + "Buffer");
            default -> throw new AssertionError(name);
        };
    }

    private Object onChars(String name, Slot slot, Args args) throws Throwable {
        CharBuffer buffer = (CharBuffer) slot.buffer();
        return switch (name) {
            case "length" -> buffer.length();
            case "isEmpty" -> buffer.isEmpty();
            case "charAt" -> (int) buffer.charAt(args.size());
            case "chars" -> Driver.arrayDigest(buffer.chars().toArray());
            case "subSequence" -> buffer.subSequence(args.size(), args.size());
            case "putText" -> buffer.put(args.text());
            case "putTextRange" -> {
                int start = args.size(), end = args.size();
                yield asOnHeap(slot, () -> buffer.put(args.text(), start, end));
            }
            case "appendChar" -> buffer.append((char) args.size());
            case "appendText" -> buffer.append(args.text());
            case "appendTextRange" -> {
                int start = args.size(), end = args.size();
                yield buffer.append(args.text(), start, end);
            }
            case "appendBuffer" -> buffer.append((CharBuffer) other(args));
            case "appendBufferRange" -> buffer.append((CharBuffer) other(args), args.size(), args.size());
            case "read" -> buffer.read((CharBuffer) other(args));
            default -> throw new AssertionError(name);
        };
    }
}
