package io.optiloop.orchestrator.internal.cluster;

import io.optiloop.orchestrator.internal.study.FinishedRun;
import io.optiloop.orchestrator.internal.study.StudyProgress;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The runs that each claimed ticket stands for. */
final class Batches {
  /** A run that has cost this many workers is taken to be what ends them. */
  private static final int MAX_LOST = 3;

  /** The holders are the processes that had the first of the runs, and may have died of it. */
  private record Claimed(List<Integer> runs, Set<String> holders) {}

  private final StudyProgress progress;
  private final Map<Long, Claimed> claimed = new HashMap<>();
  private final Map<Protocol.Slot, Long> latest = new HashMap<>();
  private final Map<String, Integer> lives = new HashMap<>();

  Batches(StudyProgress progress) {
    this.progress = progress;
  }

  /** New runs for a new ticket; for one that comes again, those of its runs that are unfinished. */
  synchronized Protocol.Batch claim(long ticket, Protocol.Slot slot, int most) {
    Integer life = lives.put(slot.process(), slot.life());
    if (life != null && life != slot.life()) {
      // A worker that comes back was cut off by the network, and not ended by a run.
      claimed.values().forEach(batch -> batch.holders.remove(slot.process()));
    }
    Long before = latest.put(slot, ticket);
    if (before != null) {
      claimed.computeIfPresent(
          before, (number, batch) -> unfinished(batch).isEmpty() ? null : batch);
    }
    Claimed batch = claimed.get(ticket);
    boolean inherited = batch != null;
    List<Integer> runs = batch == null ? progress.take(most) : unfinished(batch);
    if (batch == null || !runs.equals(batch.runs)) {
      batch = new Claimed(runs, new HashSet<>());
      claimed.put(ticket, batch);
    }
    if (batch.holders.add(slot.process()) && batch.holders.size() > MAX_LOST && !runs.isEmpty()) {
      String error =
          MAX_LOST
              + " workers were lost while they had this run. If an FMU crashes them, give it"
              + " 'isolation: process'.";
      progress.sink(slot.name()).finish(FinishedRun.failed(runs.get(0), error, List.of()));
      return claim(ticket, slot, most);
    }
    return new Protocol.Batch(runs, inherited);
  }

  private List<Integer> unfinished(Claimed batch) {
    return batch.runs.stream().filter(run -> !progress.has(run)).toList();
  }

  /** For when the tickets are gone with their actor system. */
  synchronized void giveBack() {
    claimed.values().forEach(batch -> progress.giveBack(batch.runs));
    claimed.clear();
  }
}
