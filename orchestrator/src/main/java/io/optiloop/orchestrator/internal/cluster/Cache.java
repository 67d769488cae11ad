package io.optiloop.orchestrator.internal.cluster;

import io.optiloop.models.BadInputException;
import io.optiloop.models.SimulationException;
import io.optiloop.orchestrator.internal.cluster.Protocol.Ticket;
import io.optiloop.orchestrator.internal.record.Disk;
import io.optiloop.orchestrator.internal.run.ResultFolder;
import io.optiloop.orchestrator.internal.study.SetupCache;
import io.optiloop.orchestrator.internal.study.Study;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A worker's copies of the coordinator's files. Each content is fetched once in its lifetime. */
final class Cache implements AutoCloseable {
  private final Path root;
  private final Consumer<String> notes;
  private String study = "";
  private @Nullable SetupCache setups;

  Cache(Consumer<String> notes) throws IOException {
    this.notes = notes;
    root = Files.createTempDirectory("optiloop-worker");
  }

  /** The ticket's study, with all its files here. */
  synchronized SetupCache setups(WorkerSession session, Ticket ticket) {
    if (setups != null && study.equals(ticket.study())) {
      return setups;
    }
    Protocol.Contents contents = session.ask(ticket, Protocol.Describe::new);
    if (!contents.version().equals(Protocol.VERSION)) {
      throw new BadInputException(
          "the coordinator is Optiloop %s, but this is %s. Use one version on all machines."
              .formatted(contents.version(), Protocol.VERSION));
    }
    try {
      Path folder = Files.createTempDirectory(root, "study");
      Disk.link(fetch(session, ticket, contents.study()), folder.resolve(Study.FILE));
      Path sources = Files.createDirectory(folder.resolve(ResultFolder.SOURCES));
      for (Protocol.Item item : contents.sources()) {
        Disk.link(fetch(session, ticket, item), Disk.child(sources, item.name()));
      }
      setups = new SetupCache(folder, warning -> notes.accept("warning: " + warning));
      study = ticket.study();
      return setups;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Path fetch(WorkerSession session, Ticket ticket, Protocol.Item item) throws IOException {
    Path file = Disk.child(root, item.hash());
    if (Files.exists(file)) {
      return file;
    }
    Path draft = root.resolve("draft");
    try (OutputStream out = Files.newOutputStream(draft)) {
      for (long at = 0; at < item.size(); ) {
        long offset = at;
        int size = (int) Math.min(session.downloads.pieceSize(), item.size() - at);
        Protocol.Chunk chunk =
            session.transfer(
                session.downloads,
                size,
                ticket,
                replyTo -> new Protocol.Fetch(item.hash(), offset, size, replyTo));
        out.write(chunk.bytes());
        at += size;
      }
    }
    if (!SharedFiles.hash(draft).equals(item.hash())) {
      throw new SimulationException(
          item.name()
              + " does not have its hash, so it was changed in the study's folder. Restore it, and"
              + " resume the study.");
    }
    notes.accept("Received " + item.name() + " (" + item.size() + " bytes).");
    return Files.move(draft, file);
  }

  @Override
  public void close() throws IOException {
    Disk.delete(root);
  }
}
