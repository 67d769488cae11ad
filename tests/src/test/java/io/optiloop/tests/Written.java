package io.optiloop.tests;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Writes an experiment whose plant and model are one text with two values. */
final class Written {
  private Written() {}

  /** The text has one {@code %s}. */
  static Path experiment(Path folder, String keys, String text, Object inPlant, Object inModel) {
    try {
      Files.writeString(folder.resolve("plant.mo"), text.formatted(inPlant));
      Files.writeString(folder.resolve("model.mo"), text.formatted(inModel));
      return Files.writeString(
          folder.resolve("e.yaml"),
          keys + "plant: {equations: plant.mo}\nmodel: {equations: model.mo}\n");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
