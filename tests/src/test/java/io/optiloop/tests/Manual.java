package io.optiloop.tests;

import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.io.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The fenced blocks of a page of the manual. */
record Manual(Path page) {
  private static final Pattern BLOCK =
      Pattern.compile("(?ms)^```(\\w*)(?: file=(\\S+))?\\n(.*?)^```");

  /** A block; its file is null unless it names one. */
  record Block(String language, String file, String text) {}

  static Manual of(String name) {
    return new Manual(Cli.ROOT.resolve(name));
  }

  static List<Manual> all() throws IOException {
    try (Stream<Path> pages = Files.list(Cli.ROOT.resolve("docs"))) {
      return Stream.concat(
              Stream.of(Cli.ROOT.resolve("README.md")),
              pages.filter(page -> page.toString().endsWith(".md")).sorted())
          .map(Manual::new)
          .toList();
    }
  }

  String text() {
    return TextFiles.read(page, Limit.FILE_BYTES);
  }

  /** The text outside the blocks. */
  String prose() {
    return BLOCK.matcher(text()).replaceAll("");
  }

  List<Block> blocks() {
    return BLOCK
        .matcher(text())
        .results()
        .map(found -> new Block(found.group(1), found.group(2), found.group(3)))
        .toList();
  }

  /** Writes a block's file below a folder. */
  static Path write(Block block, Path folder) throws IOException {
    Path file = folder.resolve(block.file);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, block.text);
  }
}
