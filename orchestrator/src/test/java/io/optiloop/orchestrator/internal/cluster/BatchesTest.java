package io.optiloop.orchestrator.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.optiloop.orchestrator.internal.study.FinishedRun;
import io.optiloop.orchestrator.internal.study.Study;
import io.optiloop.orchestrator.internal.study.StudyProgress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BatchesTest {
  @TempDir Path scratch;

  private StudyProgress progress() throws IOException {
    Path file =
        Files.writeString(scratch.resolve("s.yaml"), "{experiment: williams-otto, seeds: 5}");
    return StudyProgress.open(
        scratch.resolve("out"),
        Study.read(file, List.of()),
        StudyProgress.Earlier.MOVE_ASIDE,
        warning -> {});
  }

  @Test
  void aTicketThatComesAgainHasItsUnfinishedRunsAndALateResultIsDropped() throws IOException {
    try (StudyProgress progress = progress()) {
      Batches batches = new Batches(progress);
      assertThat(batches.claim(0, slot("lost", 0), 3).runs()).containsExactly(0, 1, 2);
      progress.sink("lost").finish(FinishedRun.failed(0, "first", List.of()));
      assertThat(batches.claim(0, slot("heir", 0), 1).runs()).containsExactly(1, 2);
      progress.sink("heir").finish(FinishedRun.failed(1, "timely", List.of()));
      progress.sink("lost").finish(FinishedRun.failed(1, "late", List.of()));
      assertThat(progress.path().resolve("runs.csv"))
          .content()
          .hasLineCount(3)
          .endsWith("timely\n");

      batches.giveBack();
      assertThat(progress.take(9)).containsExactly(2, 3, 4);
    }
  }

  @Test
  void aRunThatCostsThreeWorkersFailsAndTheRestGoOn() throws IOException {
    try (StudyProgress progress = progress()) {
      Batches batches = new Batches(progress);
      for (String name : List.of("a", "a", "b", "c", "c")) {
        assertThat(batches.claim(0, slot(name, 0), 2).runs()).containsExactly(0, 1);
      }
      assertThat(batches.claim(0, slot("d", 0), 2).runs()).containsExactly(1);
      assertThat(progress.path().resolve("runs.csv")).content().contains("3 workers were lost");
    }
  }

  @Test
  void aRunIsNotBlamedForWorkersThatComeBack() throws IOException {
    try (StudyProgress progress = progress()) {
      Batches batches = new Batches(progress);
      for (String name : List.of("a", "b", "c", "d", "e")) {
        assertThat(batches.claim(0, slot(name, 0), 1).runs()).containsExactly(0);
        batches.claim(1, slot(name, 1), 0);
      }
      assertThat(progress.finished()).isZero();
    }
  }

  private static Protocol.Slot slot(String process, int life) {
    return new Protocol.Slot(process, life, 0);
  }
}
