package io.optiloop.orchestrator.internal.study;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Failed runs, grouped by cause. Messages that differ only in their numbers have one cause. */
final class Failures implements Consumer<FinishedRun> {
  private static final Pattern NUMBER =
      Pattern.compile("(?<![\\w.])-?\\d[\\d.]*+([eE][-+]?\\d++)?( (ms|s|min|h|d)\\b)?");
  private static final int MAX_CAUSES = 200;
  private static final int MAX_NAMED = 5;
  private static final String OTHERS = "Other causes; see runs.csv.";

  private static final class Group {
    private final String example;
    private final List<String> runs = new ArrayList<>();
    private int count;

    Group(String example) {
      this.example = example;
    }

    List<String> row() {
      String named = String.join(", ", runs) + (count > MAX_NAMED ? ", ..." : "");
      return List.of(example, Integer.toString(count), named);
    }
  }

  private final Map<String, Group> groups = new LinkedHashMap<>();

  @Override
  public void accept(FinishedRun run) {
    String error = Objects.requireNonNull(run.error());
    String cause = NUMBER.matcher(error).replaceAll("#");
    Group group =
        groups.size() < MAX_CAUSES || groups.containsKey(cause)
            ? groups.computeIfAbsent(cause, key -> new Group(error))
            : groups.computeIfAbsent(OTHERS, Group::new);
    if (group.count++ < MAX_NAMED) {
      group.runs.add(Integer.toString(run.run() + 1));
    }
  }

  /** A header and a row for each cause, the commonest first; empty if no run failed. */
  List<List<String>> table() {
    List<List<String>> rows = new ArrayList<>();
    if (!groups.isEmpty()) {
      rows.add(List.of("cause, as in the first of its runs", "count", "runs"));
    }
    groups.values().stream()
        .sorted(Comparator.comparingInt(group -> -group.count))
        .forEachOrdered(group -> rows.add(group.row()));
    return rows;
  }
}
