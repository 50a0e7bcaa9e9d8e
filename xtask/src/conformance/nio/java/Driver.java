import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.nio.channels.NonReadableChannelException;
import java.nio.channels.NonWritableChannelException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * Prints the JDK's version, then answers each step on standard input with its outcome. An empty
 * line ends a sequence. The one argument is a folder for temporary files.
 */
final class Driver {
    public static void main(String[] arguments) throws Throwable {
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in));
        PrintWriter out = new PrintWriter(System.out);
        Channels channels = new Channels(Path.of(arguments[0]));
        Family family = new Family(channels);
        out.println(Runtime.version().feature());
        out.flush();
        for (String line = in.readLine(); line != null; line = in.readLine()) {
            if (line.isEmpty()) {
                out.flush();
                family = new Family(channels);
            } else {
                out.println(run(family, line.split(" ")));
            }
        }
    }

    private static String run(Family family, String[] words) throws Throwable {
        Args args = new Args(words);
        int index = args.size();
        Object result;
        try {
            result = words[0].equals("dump") ? dump(family) : family.run(words[0], index, args);
        } catch (Exception thrown) {
            result = name(thrown);
        }
        LongStream.Builder digests = LongStream.builder();
        for (Slot slot : family.slots) {
            if (slot != null) {
                digests.add(digest(slot.numbers())).add(digest(slot.content()));
            }
        }
        String state = family.slots[index] == null ? "-" : family.slots[index].state();
        return result + " " + state + " " + Long.toHexString(digest(digests.build().toArray()));
    }

    private static String dump(Family family) throws Throwable {
        StringBuilder text = new StringBuilder();
        for (int index = 0; index < family.slots.length; index++) {
            Slot slot = family.slots[index];
            if (slot != null) {
                text.append(index + ":" + slot.state() + Arrays.toString(slot.content()) + ";");
            }
        }
        return text.toString();
    }

    private static String name(Exception thrown) {
        if (thrown instanceof IndexOutOfBoundsException) {
            return "IndexOutOfBounds";
        }
        if (thrown instanceof NonReadableChannelException
                || thrown instanceof NonWritableChannelException) {
            return "ChannelAccess";
        }
        return thrown.getClass().getSimpleName().replace("Exception", "");
    }

    static long digest(long[] values) {
        long hash = 1;
        for (long value : values) {
            hash = Long.rotateLeft((hash ^ value) * 0x9E3779B97F4A7C15L, 29);
        }
        return (hash ^ hash >>> 32) & 0xFFFFFFFFL;
    }

    static String arrayDigest(Object array) {
        return "#" + Long.toHexString(digest(Kind.allBits(array)));
    }
}
