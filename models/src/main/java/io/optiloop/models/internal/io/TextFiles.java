package io.optiloop.models.internal.io;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.StringWriter;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.function.BiPredicate;

/** Reads text in the encodings in which people save it. */
public final class TextFiles {
  private static final String UTF_8_MARK = "\u00ef\u00bb\u00bf";
  private static final int BLOCK = 1 << 13;

  private TextFiles() {}

  /** A file that has been found to be text. */
  record Text(UserFile file, Charset charset) {
    /** Gives no byte-order mark, and ends every line with a line feed. */
    Reader reader() throws IOException {
      return new LineEnds(new InputStreamReader(unmarked(file), charset));
    }

    /** Hands over each line with its number, until the answer is false. */
    void lines(BiPredicate<String, Integer> more) {
      try (BufferedReader in = new BufferedReader(reader())) {
        String line = in.readLine();
        for (int number = 1; line != null && more.test(line, number); number++) {
          line = in.readLine();
        }
      } catch (IOException e) {
        throw UserFile.unreadable(file.place, e);
      }
    }
  }

  /**
   * The file's text, without a byte-order mark and with every line ended by a line feed.
   *
   * @throws BadInputException if it cannot be read, is over the limit, or is not text
   */
  public static String read(Path path, Limit limit) {
    UserFile file = new UserFile(path, limit);
    try (Reader in = open(file).reader()) {
      StringWriter text = new StringWriter();
      in.transferTo(text);
      return text.toString();
    } catch (IOException e) {
      throw UserFile.unreadable(file.place, e);
    }
  }

  /** Goes through the file once, to learn its encoding. */
  static Text open(UserFile file) {
    if (file.start.startsWith("PK\3\4")) {
      throw file.place.error(
          "this is an archive or a workbook, not text. Save it as plain text or CSV.");
    }
    Charset charset = unicode(file.start);
    try {
      if (charset.equals(StandardCharsets.UTF_8)) {
        try {
          requireText(new InputStreamReader(file.open(), charset.newDecoder()), file.place);
          return new Text(file, charset);
        } catch (CharacterCodingException e) {
          charset = Charset.forName("windows-1252");
        }
      }
      requireText(new InputStreamReader(file.open(), charset), file.place);
      return new Text(file, charset);
    } catch (IOException e) {
      throw UserFile.unreadable(file.place, e);
    }
  }

  private static void requireText(Reader in, Place place) throws IOException {
    try (in) {
      char[] block = new char[BLOCK];
      for (int count = in.read(block); count >= 0; count = in.read(block)) {
        for (int i = 0; i < count; i++) {
          if (block[i] == 0) {
            throw place.error("this is a binary file, not text. Save it as plain text in UTF-8.");
          }
        }
      }
    }
  }

  /** Editors also leave UTF-8's mark before text in a code page. */
  private static InputStream unmarked(UserFile file) throws IOException {
    InputStream in = file.open();
    in.skipNBytes(file.start.startsWith(UTF_8_MARK) ? UTF_8_MARK.length() : 0);
    return in;
  }

  private static Charset unicode(String start) {
    if (start.startsWith("\u00ff\u00fe\0\0") || start.startsWith("\0\0\u00fe\u00ff")) {
      return Charset.forName("UTF-32");
    }
    if (start.startsWith("\u00ff\u00fe") || start.startsWith("\u00fe\u00ff")) {
      return StandardCharsets.UTF_16;
    }
    // Without a mark, UTF-16 shows by the zero in every other byte of Latin text.
    int[] zeros = new int[2];
    for (int i = 0; i < start.length(); i++) {
      zeros[i % 2] += start.charAt(i) == 0 ? 1 : 0;
    }
    if (Math.abs(zeros[0] - zeros[1]) > start.length() / 4) {
      return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
    }
    return StandardCharsets.UTF_8;
  }

  /** Turns CR, CR LF and CR CR LF into LF, and drops what marks a file's beginning and end. */
  private static final class LineEnds extends Reader {
    private final Reader in;
    private final char[] block = new char[BLOCK];
    private int at;
    private int end;
    private boolean begun;

    LineEnds(Reader in) {
      this.in = in;
    }

    /** The character so far ahead, or -1 at the end. */
    private int peek(int ahead) throws IOException {
      while (at + ahead >= end) {
        System.arraycopy(block, at, block, 0, end - at);
        end -= at;
        at = 0;
        int count = in.read(block, end, block.length - end);
        if (count < 0) {
          return -1;
        }
        end += count;
      }
      return block[at + ahead];
    }

    @Override
    public int read(char[] out, int from, int most) throws IOException {
      int count = 0;
      while (count < most && peek(0) >= 0) {
        char c = block[at++];
        if (c == '\r') {
          int more = peek(0) == '\n' ? 1 : peek(0) == '\r' && peek(1) == '\n' ? 2 : 0;
          at += more;
          c = '\n';
        }
        // Old Windows tools end a file with Ctrl-Z.
        if ((begun || c != '\uFEFF') && (c != '\32' || peek(0) >= 0)) {
          out[from + count++] = c;
          begun = true;
        }
      }
      return count == 0 && most > 0 ? -1 : count;
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
