package io.optiloop.orchestrator.internal.study;

import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.files.YamlReader;
import io.optiloop.experiments.internal.spec.StoredDefaults;
import io.optiloop.models.internal.io.Place;
import io.optiloop.orchestrator.internal.record.Bundle;
import io.optiloop.orchestrator.internal.record.Disk;
import io.optiloop.orchestrator.internal.record.Logs;
import io.optiloop.orchestrator.internal.run.ResultFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** Makes a study's folder ready: the stored study and its sources, from which every run is made. */
final class StudyFolder {
  static final String RANKING = "ranking.csv";

  private static final List<String> OWN =
      List.of(
          Study.FILE,
          ResultFolder.SOURCES,
          RunTable.FILE,
          RANKING,
          ResultFolder.SUMMARY,
          ResultFolder.REPORT,
          RunFolders.RUNS,
          RunFolders.DRAFTS,
          Journal.FILE);

  private StudyFolder() {}

  /** Checks that the folder's study is this one, or else stores it and moves any other aside. */
  static void prepare(Path path, Study study, boolean resume, Consumer<String> warnings)
      throws IOException {
    Bundle bundle = new Bundle();
    String yaml = study.yaml(bundle);
    Path stored = path.resolve(Study.FILE);
    Path journal = path.resolve(Journal.FILE);
    Path sources = path.resolve(ResultFolder.SOURCES);
    if (resume && Files.exists(journal) && Files.exists(stored)) {
      Node now = runsOf(YamlReader.parse(yaml, Study.FILE));
      bundle.requireUnchanged(
          stored,
          underRulesOf(now, runsOf(YamlReader.read(stored, stored.toString()))),
          now,
          sources);
      return;
    }
    List<String> present = OWN.stream().filter(name -> Files.exists(path.resolve(name))).toList();
    if (!present.isEmpty() && !present.contains(Journal.FILE)) {
      throw Place.of(path.toString())
          .error(
              "this folder holds "
                  + String.join(", ", present)
                  + ", but no study's result. Choose another folder with --out.");
    }
    if (resume) {
      warnings.accept(
          "there is no study to resume in " + path + ", so it starts from its first run.");
    }
    Files.createDirectories(path);
    // A study that is still running must not be moved.
    Logs.open(journal).close();
    // The sources may be the earlier result's own, so they are copied before that is moved.
    Path copies = path.resolve(ResultFolder.SOURCES + ".new");
    bundle.copyTo(copies);
    ResultFolder.moveAside(path, present, warnings);
    Files.write(journal, new byte[0]);
    if (Files.exists(copies)) {
      Files.move(copies, sources);
    }
    Disk.replace(stored, out -> out.write(yaml));
  }

  /**
   * A study that was stored before units were converted says nothing of them, the clock or loops.
   */
  private static Node underRulesOf(Node now, Node stored) {
    return stored instanceof Node.Mapping before
            && before.get("experiment").orElse(null) instanceof Node.Mapping old
            && now instanceof Node.Mapping study
            && study.get("experiment").orElse(null) instanceof Node.Mapping present
            && old.get("units").isEmpty()
        ? before.with(
            "experiment", withoutLoopsAs(present, StoredDefaults.resuming(old, old, present)))
        : stored;
  }

  private static Node.Mapping withoutLoopsAs(Node.Mapping present, Node.Mapping old) {
    return present.get("loops").orElse(null) instanceof Node.Mapping loops
            && loops.entries().isEmpty()
        ? old.with("loops", loops)
        : old;
  }

  /** Without the keys that change no run. */
  private static Node runsOf(Node study) {
    return study instanceof Node.Mapping keys ? keys.without(List.of("name", "rank")) : study;
  }
}
