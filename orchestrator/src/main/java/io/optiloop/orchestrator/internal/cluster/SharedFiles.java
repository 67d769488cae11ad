package io.optiloop.orchestrator.internal.cluster;

import io.optiloop.orchestrator.internal.run.ResultFolder;
import io.optiloop.orchestrator.internal.study.Sink;
import io.optiloop.orchestrator.internal.study.Study;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The files of a study that a coordinator offers, by their hashes. Nothing else can be fetched. */
final class SharedFiles {
  private final Map<String, Path> files = new HashMap<>();
  private final Protocol.Contents contents;
  private final String hash;

  SharedFiles(Path folder) {
    try {
      List<Protocol.Item> sources = new ArrayList<>();
      if (Files.isDirectory(folder.resolve(ResultFolder.SOURCES))) {
        try (Stream<Path> all = Files.list(folder.resolve(ResultFolder.SOURCES))) {
          for (Path file : all.filter(Files::isRegularFile).sorted().toList()) {
            sources.add(offer(file));
          }
        }
      }
      contents =
          new Protocol.Contents(Protocol.VERSION, offer(folder.resolve(Study.FILE)), sources);
      hash =
          HexFormat.of()
              .formatHex(digest().digest(contents.toString().getBytes(StandardCharsets.UTF_8)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Protocol.Item offer(Path file) throws IOException {
    Protocol.Item item =
        new Protocol.Item(file.getFileName().toString(), hash(file), Files.size(file));
    files.put(item.hash(), file);
    return item;
  }

  static String hash(Path file) throws IOException {
    try (DigestInputStream in = new DigestInputStream(Files.newInputStream(file), digest())) {
      in.transferTo(OutputStream.nullOutputStream());
      return HexFormat.of().formatHex(in.getMessageDigest().digest());
    }
  }

  private static MessageDigest digest() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Of all the files and their names. */
  String hash() {
    return hash;
  }

  Protocol.Contents contents() {
    return contents;
  }

  /** Empty beyond a file's end, and for an unknown hash. */
  byte[] chunk(String hash, long offset, int most) {
    Path path = files.get(hash);
    if (path == null) {
      return new byte[0];
    }
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
      byte[] bytes =
          new byte[(int) Math.max(0, Math.min(Math.min(Sink.CHUNK, most), file.length() - offset))];
      file.seek(offset);
      file.readFully(bytes);
      return bytes;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
