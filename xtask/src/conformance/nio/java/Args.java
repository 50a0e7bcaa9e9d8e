import java.lang.reflect.Array;

/** The numbers of a step, taken from left to right. */
final class Args {
    private final String[] words;
    private int next = 1;

    Args(String[] words) {
        this.words = words;
    }

    long number() {
        return Long.parseLong(words[next++]);
    }

    int size() {
        return Math.toIntExact(number());
    }

    Kind kind() {
        return Kind.values()[size()];
    }

    Object value(Kind kind) {
        return kind.box(number());
    }

    /** A length, an increment and a pattern that repeats, incremented each time round. */
    Object array(Kind kind) {
        int length = size();
        long increment = number();
        int period = words.length - next;
        Object array = kind.newArray(length);
        for (int index = 0; index < length; index++) {
            long bits = Long.parseLong(words[next + index % period]) + index / period * increment;
            Array.set(array, index, kind.box(bits));
        }
        return array;
    }

    String text() {
        StringBuilder text = new StringBuilder();
        while (next < words.length) {
            text.appendCodePoint(size());
        }
        return text.toString();
    }
}
