import java.lang.invoke.MethodType;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.Buffer;
import java.nio.ByteOrder;
import java.nio.InvalidMarkException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A buffer of any element type. The seven classes share method names but no interface. */
record Slot(Buffer buffer, boolean isView) {
    private static final Map<List<Object>, Method> METHODS = new HashMap<>();

    /** Calls the public method that takes exactly these arguments; static if there is no target. */
    static Object invoke(Kind kind, Buffer target, String name, Object... args) throws Throwable {
        Class<?>[] types = new Class<?>[args.length];
        for (int index = 0; index < args.length; index++) {
            types[index] = args[index] instanceof Buffer
                    ? kind.buffer
                    : MethodType.methodType(args[index].getClass()).unwrap().returnType();
        }
        List<Object> key = new ArrayList<>(List.of(kind, name));
        key.addAll(List.of(types));
        if (!METHODS.containsKey(key)) {
            METHODS.put(key, kind.buffer.getMethod(name, types));
        }
        try {
            return METHODS.get(key).invoke(target, args);
        } catch (InvocationTargetException thrown) {
            throw thrown.getCause();
        }
    }

    Kind kind() {
        return Kind.of(buffer);
    }

    Object call(String name, Object... args) throws Throwable {
        return invoke(kind(), buffer, name, args);
    }

    /** Every element up to the capacity. */
    long[] content() throws Throwable {
        Object array = kind().newArray(buffer.capacity());
        invoke(kind(), buffer.duplicate().clear(), "get", array);
        return Kind.allBits(array);
    }

    long[] numbers() throws Throwable {
        return new long[] {
            kind().ordinal(), mark(), buffer.position(), buffer.limit(), buffer.capacity(),
            buffer.remaining(), buffer.hasRemaining() ? 1 : 0, buffer.isReadOnly() ? 1 : 0,
            buffer.isDirect() ? 1 : 0, buffer.hasArray() ? 1 : 0, order(),
        };
    }

    String state() throws Throwable {
        return mark() + "," + buffer.position() + "," + buffer.limit() + "," + buffer.capacity()
                + order() + (buffer.isReadOnly() ? "r" : "") + (buffer.isDirect() ? "d" : "")
                + (buffer.hasArray() ? "a" : "");
    }

    private int mark() {
        int position = buffer.position();
        try {
            return buffer.reset().position();
        } catch (InvalidMarkException unset) {
            return -1;
        } finally {
            buffer.position(position);
        }
    }

    private char order() throws Throwable {
        Object order = call("order");
        if (order == ByteOrder.nativeOrder() && kind() != Kind.Byte && !isView) {
            return 'N';
        }
        return order == ByteOrder.BIG_ENDIAN ? 'B' : 'L';
    }
}
