package io.optiloop.fmus.internal.archive;

import io.optiloop.models.SimulationException;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.UserPrincipal;
import java.util.Comparator;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A private folder that is removed when it is closed, or else when the JVM ends. After a crash of
 * the JVM, the next one removes it.
 */
public final class TempFolder implements AutoCloseable {
  private static final Set<TempFolder> OPEN = ConcurrentHashMap.newKeySet();

  private static final Pattern NAME = Pattern.compile("optiloop-(\\d{1,10})-\\d+");
  private static final String LOCK = ".optiloop-lock";
  private static final Set<Path> SWEPT = ConcurrentHashMap.newKeySet();

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(() -> OPEN.forEach(TempFolder::close)));
  }

  private final Path path;
  private final FileChannel lock;
  private volatile Runnable beforeRemoval = () -> {};

  private TempFolder(Path path) throws IOException {
    this.path = path;
    lock =
        FileChannel.open(
            path.resolve(LOCK), StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    tryLock(lock);
  }

  public static TempFolder create() {
    Path base = base();
    try {
      String prefix = "optiloop-" + ProcessHandle.current().pid() + "-";
      TempFolder folder = new TempFolder(Files.createTempDirectory(base, prefix));
      OPEN.add(folder);
      if (SWEPT.add(base)) {
        sweep(base, Files.getOwner(folder.path));
      }
      return folder;
    } catch (IOException e) {
      throw new SimulationException(
          "Cannot make a folder in " + base + " to unpack an FMU. Set TMPDIR to another one.", e);
    }
  }

  /**
   * Removes this user's folders whose process is gone. The lock tells of one in another container.
   */
  private static void sweep(Path base, UserPrincipal user) {
    for (File found : Objects.requireNonNullElse(base.toFile().listFiles(), new File[0])) {
      Matcher name = NAME.matcher(found.getName());
      if (name.matches()
          && ProcessHandle.of(Long.parseLong(name.group(1))).isEmpty()
          && isAbandoned(found.toPath(), user)) {
        remove(found.toPath());
      }
    }
  }

  private static boolean isAbandoned(Path folder, UserPrincipal user) {
    try (FileChannel other =
        FileChannel.open(
            folder.resolve(LOCK), StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS)) {
      return Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)
          && Files.getOwner(folder).equals(user)
          && tryLock(other);
    } catch (IOException e) {
      return false;
    }
  }

  /** Some file systems have no locks; nothing is swept there. */
  private static boolean tryLock(FileChannel channel) {
    try {
      return channel.tryLock() != null;
    } catch (IOException | OverlappingFileLockException e) {
      return false;
    }
  }

  /** Prefers a path that needs no escapes in a URI and leaves room for a socket's name. */
  private static Path base() {
    String standard = System.getProperty("java.io.tmpdir", "/tmp");
    String chosen = standard.equals("/tmp") ? System.getenv("TMPDIR") : null;
    return Stream.of(chosen, standard, "/tmp", "/var/tmp")
        .filter(name -> name != null && name.matches("[\\w/\\\\:.~-]{1,60}"))
        .map(name -> Path.of(name).toAbsolutePath())
        .filter(folder -> Files.isDirectory(folder) && Files.isWritable(folder))
        .findFirst()
        .orElse(Path.of(standard).toAbsolutePath());
  }

  public Path path() {
    return path;
  }

  /** Names what must be stopped first, since it writes here. */
  public void beforeRemoval(Runnable action) {
    beforeRemoval = action;
  }

  @Override
  public synchronized void close() {
    if (OPEN.contains(this)) {
      beforeRemoval.run();
      if (unlock() && remove(path)) {
        OPEN.remove(this);
      }
    }
  }

  private boolean unlock() {
    try {
      lock.close();
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  /** Removes a tree without following links; false if something is left. */
  public static boolean remove(Path tree) {
    try (Stream<Path> paths = Files.walk(tree)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(path);
      }
      return true;
    } catch (IOException | UncheckedIOException e) {
      return !Files.exists(tree);
    }
  }
}
