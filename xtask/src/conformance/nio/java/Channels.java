import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ReadOnlyBufferException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileChannel.MapMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;

/** Mapping, scattering and gathering, all on real files. */
final class Channels {
    private static final List<MapMode> MODES =
            List.of(MapMode.READ_ONLY, MapMode.READ_WRITE, MapMode.PRIVATE);
    private static final List<Set<StandardOpenOption>> ACCESS =
            List.of(Set.of(), Set.of(READ), Set.of(WRITE), Set.of(READ, WRITE));

    private final Path folder;
    private final FileChannel stream;
    private Path mapped;

    Channels(Path folder) throws IOException {
        this.folder = folder;
        stream = FileChannel.open(folder.resolve("stream"), CREATE, READ, WRITE);
    }

    ByteBuffer map(Args args) throws IOException {
        MapMode mode = MODES.get(args.size());
        Set<StandardOpenOption> access = ACCESS.get(args.size());
        long offset = args.number();
        long size = args.number();
        mapped = Files.createTempFile(folder, "mapped", "");
        Files.write(mapped, (byte[]) args.array(Kind.Byte), WRITE);
        try (FileChannel channel = FileChannel.open(mapped, access)) {
            return channel.map(mode, offset, size);
        }
    }

    String fileDigest() throws IOException {
        return describe(Files.readAllBytes(mapped));
    }

    long scatter(ByteBuffer[] buffers, byte[] content) throws IOException {
        // The stream ends where the content does, without the cost of truncating each time.
        long start = stream.size();
        stream.write(ByteBuffer.wrap(content), start);
        try {
            return stream.position(start).read(buffers);
        } catch (IllegalArgumentException thrown) {
            // Channels have an exception of their own for this.
            throw "Read-only buffer".equals(thrown.getMessage()) ? new ReadOnlyBufferException() : thrown;
        }
    }

    String gather(ByteBuffer[] buffers) throws IOException {
        long start = stream.size();
        long total = stream.position(start).write(buffers);
        ByteBuffer written = ByteBuffer.allocate((int) (stream.size() - start));
        stream.read(written, start);
        return total + ":" + describe(written.array());
    }

    private static String describe(byte[] bytes) {
        return bytes.length + Driver.arrayDigest(bytes);
    }
}
