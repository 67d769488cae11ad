package io.optiloop.orchestrator.internal.record;

import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.dataformat.csv.CsvMapper;
import com.fasterxml.jackson.dataformat.csv.CsvParser;
import io.optiloop.models.internal.io.Place;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;

/** Files that grow by whole lines, with one writer at a time. */
public final class Logs {
  private Logs() {}

  /** Opens or makes a file, locks it until it is closed, and drops a torn last line. */
  public static RandomAccessFile open(Path path) throws IOException {
    RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw");
    try {
      if (held(file)) {
        throw Place.of(path.toString())
            .error("another Optiloop is writing this. Stop it, or choose a folder with --out.");
      }
      long end = file.length();
      for (; end > 0; end--) {
        file.seek(end - 1);
        if (file.read() == '\n') {
          break;
        }
      }
      if (end < file.length()) {
        file.setLength(end);
      }
      file.seek(0);
      return file;
    } catch (IOException | RuntimeException e) {
      file.close();
      throw e;
    }
  }

  private static boolean held(RandomAccessFile file) {
    try {
      // Past any content, since on Windows a lock also keeps readers out.
      return file.getChannel().tryLock(Long.MAX_VALUE - 1, 1, false) == null;
    } catch (OverlappingFileLockException e) {
      return true;
    } catch (IOException noLocksOnThisFileSystem) {
      return false;
    }
  }

  /** Reads on from the file's position. Opening the file a second time would release the lock. */
  public static InputStream reader(RandomAccessFile file) {
    return new BufferedInputStream(
        new InputStream() {
          @Override
          public int read() throws IOException {
            return file.read();
          }

          @Override
          public int read(byte[] bytes, int from, int length) throws IOException {
            return file.read(bytes, from, length);
          }
        });
  }

  /** Likewise, as rows of CSV. */
  static MappingIterator<String[]> rows(RandomAccessFile file) throws IOException {
    return new CsvMapper()
        .enable(CsvParser.Feature.WRAP_AS_ARRAY)
        .readerFor(String[].class)
        .readValues(reader(file));
  }

  /** Writes at the file's position, which is its end. On a full disk, nothing is added. */
  public static void append(RandomAccessFile file, byte[] lines) throws IOException {
    long end = file.getFilePointer();
    try {
      file.write(lines);
    } catch (IOException e) {
      file.setLength(end);
      throw e;
    }
  }
}
