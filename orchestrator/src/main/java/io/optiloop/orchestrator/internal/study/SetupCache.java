package io.optiloop.orchestrator.internal.study;

import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.orchestrator.internal.run.ResultFolder;
import java.io.File;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A stored study, ready for any number of threads to play. Runs that differ only in their noise
 * share a setup, which lives while a thread has it. Threads share none that has an FMU file, since
 * its instances share a process, and one run's crash must not end another.
 */
public final class SetupCache {
  private static final int MAX_WARNINGS = 20;

  private final Path folder;
  private final Study study;
  private final Consumer<String> warnings;
  private final Set<String> warned = new HashSet<>();
  private final Map<Key, Lease> leases = new HashMap<>();
  private final boolean foreignCode;

  private record Key(int family, @Nullable Thread thread) {}

  /** The folder has the study's file and its sources. */
  public SetupCache(Path folder, Consumer<String> warnings) {
    this.folder = folder.toAbsolutePath().normalize();
    this.warnings = warnings;
    study = Study.stored(this.folder);
    foreignCode =
        Stream.ofNullable(this.folder.resolve(ResultFolder.SOURCES).toFile().list())
            .flatMap(Stream::of)
            .anyMatch(name -> name.matches("(?i).*\\.(fmu|ssp)"));
  }

  Study study() {
    return study;
  }

  boolean isSource(Path file) {
    return file.startsWith(folder.resolve(ResultFolder.SOURCES));
  }

  /** A message without the folder, which differs between machines. */
  String portable(String message) {
    return message
        .replace(folder.resolve(ResultFolder.SOURCES) + File.separator, ResultFolder.SOURCES + "/")
        .replace(folder + File.separator, "");
  }

  private synchronized void warn(String warning) {
    if (warned.size() < MAX_WARNINGS && warned.add(warning)) {
      warnings.accept(portable(warning));
    }
  }

  synchronized Lease lease(int run) {
    Key key = new Key(study.family(run), foreignCode ? Thread.currentThread() : null);
    Lease lease = leases.computeIfAbsent(key, unused -> new Lease(run, key));
    lease.holders++;
    return lease;
  }

  /** A thread's hold on a setup. */
  final class Lease {
    private final int run;
    private final Key key;
    private int holders;
    private @Nullable Setup setup;

    private Lease(int run, Key key) {
      this.key = key;
      this.run = run;
    }

    synchronized Setup setup() {
      if (setup == null) {
        setup = study.setUp(run, SetupCache.this::warn);
      }
      return setup;
    }

    void release() {
      synchronized (SetupCache.this) {
        if (--holders > 0) {
          return;
        }
        leases.remove(key);
      }
      if (setup != null) {
        setup.close();
      }
    }
  }
}
