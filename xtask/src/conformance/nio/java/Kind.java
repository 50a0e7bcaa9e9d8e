import java.lang.reflect.Array;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.nio.IntBuffer;
import java.nio.LongBuffer;
import java.nio.ShortBuffer;

/** An element type. Elements travel as their bits, sign-extended except for a char. */
enum Kind {
    Byte(byte.class, ByteBuffer.class),
    Char(char.class, CharBuffer.class),
    Short(short.class, ShortBuffer.class),
    Int(int.class, IntBuffer.class),
    Long(long.class, LongBuffer.class),
    Float(float.class, FloatBuffer.class),
    Double(double.class, DoubleBuffer.class);

    final Class<?> element;
    final Class<? extends Buffer> buffer;

    Kind(Class<?> element, Class<? extends Buffer> buffer) {
        this.element = element;
        this.buffer = buffer;
    }

    static Kind of(Buffer buffer) {
        for (Kind kind : values()) {
            if (kind.buffer.isInstance(buffer)) {
                return kind;
            }
        }
        throw new NullPointerException("the slot is empty");
    }

    Object box(long bits) {
        return switch (this) {
            case Byte -> (Object) (byte) bits;
            case Char -> (Object) (char) bits;
            case Short -> (Object) (short) bits;
            case Int -> (Object) (int) bits;
            case Long -> (Object) bits;
            case Float -> (Object) java.lang.Float.intBitsToFloat((int) bits);
            case Double -> (Object) java.lang.Double.longBitsToDouble(bits);
        };
    }

    static long bits(Object value) {
        if (value instanceof Character unit) {
            return unit;
        }
        if (value instanceof java.lang.Float number) {
            return java.lang.Float.floatToRawIntBits(number);
        }
        if (value instanceof java.lang.Double number) {
            return java.lang.Double.doubleToRawLongBits(number);
        }
        return ((Number) value).longValue();
    }

    static long[] allBits(Object array) {
        long[] bits = new long[Array.getLength(array)];
        for (int index = 0; index < bits.length; index++) {
            bits[index] = bits(Array.get(array, index));
        }
        return bits;
    }

    Object newArray(int length) {
        return Array.newInstance(element, length);
    }
}
