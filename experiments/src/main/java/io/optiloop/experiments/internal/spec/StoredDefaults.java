package io.optiloop.experiments.internal.spec;

import io.optiloop.experiments.internal.files.Node;
import io.optiloop.models.internal.io.SharedClock;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Keeps the meaning of experiments that were stored before loops were chosen, units were converted
 * and files shared a clock. Whatever is stored now has the key {@code units}, so such a one is
 * known by lacking it.
 */
public final class StoredDefaults {
  private StoredDefaults() {}

  /** Whether it has the keys that a results folder fills in, and that nobody writes all of. */
  static boolean isStored(Node.Mapping root) {
    return root.get("format").isPresent()
        && root.get("seed").isPresent()
        && below(root, "time", "deadline").isPresent()
        && below(root, "objective", "per").isPresent()
        && below(root, "model", "start").isPresent()
        && below(root, "controller", "method").isPresent();
  }

  /** A stored experiment, with the keys that say what was the rule when it was stored. */
  public static Node.Mapping migrated(Node.Mapping stored) {
    if (stored.get("units").isPresent()) {
      return stored;
    }
    boolean files =
        Stream.of("disturbances", "constants")
            .flatMap(key -> stored.get(key).stream())
            .anyMatch(
                section ->
                    section instanceof Node.Mapping all
                        && all.entries().keySet().stream()
                            .anyMatch(name -> below(all, name, "csv").isPresent()));
    Node.Mapping kept =
        stored
            .with("units", word("as-written", stored))
            .with("loops", stored.get("loops").orElse(Node.Mapping.empty(stored.place())));
    return files && below(stored, "time", "origin").isEmpty()
        ? withOrigin(kept, word(SharedClock.FIRST_ROW, stored))
        : kept;
  }

  /** An experiment that is about to be stored as it is written. */
  public static Node.Mapping marked(Node.Mapping root) {
    return root.get("units").isPresent() ? root : root.with("units", word("convert", root));
  }

  /** An experiment that resumes a stored one, and so goes on under its rules unless it has any. */
  public static Node.Mapping resuming(Node.Mapping now, Node.Mapping written, Node.Mapping stored) {
    Node.Mapping same =
        stored
            .get("units")
            .filter(units -> written.get("units").isEmpty())
            .map(units -> now.with("units", units))
            .orElse(now);
    return below(stored, "time", "origin")
        .filter(
            origin ->
                origin instanceof Node.Scalar text && text.text().equals(SharedClock.FIRST_ROW))
        .filter(origin -> below(written, "time", "origin").isEmpty())
        .map(origin -> withOrigin(same, origin))
        .orElse(same);
  }

  private static Node.Mapping withOrigin(Node.Mapping root, Node origin) {
    return root.get("time").orElse(null) instanceof Node.Mapping time
        ? root.with("time", time.with("origin", origin))
        : root;
  }

  private static Optional<Node> below(Node.Mapping root, String section, String key) {
    return root.get(section).orElse(null) instanceof Node.Mapping group
        ? group.get(key)
        : Optional.empty();
  }

  private static Node word(String text, Node.Mapping root) {
    return new Node.Scalar(text, true, root.place());
  }
}
