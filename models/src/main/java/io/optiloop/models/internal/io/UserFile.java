package io.optiloop.models.internal.io;

import io.optiloop.models.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A file within its limit, which can be read from its beginning again and again. */
final class UserFile {
  private static final int SNIFFED = 4096;

  final Path path;
  final Place place;

  /** The first bytes, one to a character. */
  final String start;

  /** What a pipe gave, since it gives it only once. */
  private final byte @Nullable [] piped;

  UserFile(Path path, Limit limit) {
    this.path = path;
    place = Place.of(path.toString());
    if (Files.isDirectory(path)) {
      throw place.error("this is a folder; give a file.");
    }
    try (InputStream in = Files.newInputStream(path)) {
      long size = Files.size(path);
      limit.check(size, place);
      // A pipe or a damaged archive does not tell its true size.
      boolean plain = Files.isRegularFile(path) && size > 0 && isOnDisk();
      byte[] bytes =
          in.readNBytes(
              plain ? SNIFFED : (int) Math.min(limit.value(), Integer.MAX_VALUE - 16) + 1);
      limit.check(bytes.length, place);
      piped = plain ? null : bytes;
      start = new String(bytes, 0, Math.min(bytes.length, SNIFFED), StandardCharsets.ISO_8859_1);
    } catch (IOException e) {
      throw unreadable(place, e);
    }
  }

  boolean isOnDisk() {
    return path.getFileSystem().provider().getScheme().equals("file") && Files.isRegularFile(path);
  }

  InputStream open() throws IOException {
    return piped == null ? Files.newInputStream(path) : new ByteArrayInputStream(piped);
  }

  static BadInputException unreadable(Place place, IOException e) {
    String problem =
        e instanceof NoSuchFileException
            ? "there is no such file. Check the path."
            : e instanceof AccessDeniedException
                ? "you have no permission to read this file."
                : "cannot read this file: " + e.getMessage();
    return new BadInputException(place + ": " + problem, e);
  }
}
