package io.optiloop.fmus.internal.toolchain;

import io.optiloop.fmus.internal.description.Values;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** The compiler that CC names, or cc. It must take the options of GCC, as Clang does. */
public final class CCompiler {
  private static final Duration TIME_LIMIT = Duration.ofMinutes(20);

  private CCompiler() {}

  private static List<String> command() {
    List<String> given = Values.words(System.getenv().getOrDefault("CC", ""));
    return given.isEmpty() ? List.of("cc") : given;
  }

  /** Runs nothing. */
  public static boolean isPresent() {
    return !Programs.find(command().get(0)).isEmpty();
  }

  public static Programs.Exit run(List<String> arguments, Path folder) {
    List<String> command = new ArrayList<>(command());
    Programs.find(command.get(0)).stream()
        .findFirst()
        .ifPresent(found -> command.set(0, found.toString()));
    command.add("-fPIC");
    command.addAll(arguments);
    return Programs.run(command, folder, TIME_LIMIT);
  }
}
