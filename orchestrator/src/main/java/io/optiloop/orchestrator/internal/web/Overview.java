package io.optiloop.orchestrator.internal.web;

import io.optiloop.control.internal.loop.Event;
import io.optiloop.experiments.internal.files.Keys;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.orchestrator.internal.record.BatchHistory;
import io.optiloop.orchestrator.internal.record.Entry;
import io.optiloop.orchestrator.internal.record.EventHistory;
import io.optiloop.orchestrator.internal.report.Figures;
import io.optiloop.orchestrator.internal.score.Summary;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The top of the live page: the run's state, its heartbeat, its earnings and its events. */
final class Overview {
  /**
   * A real plant's loop is late after this many samples, as a watchdog would count, and a moment.
   */
  private static final int LATE_SAMPLES = 3;

  private static final double LATE_SECONDS = 5;
  private static final int AVERAGED = 30;
  private static final int MAX_EVENTS = 50;
  private static final Pattern LONG_NUMBER = Pattern.compile("^-?\\d{5,}");

  private final Setup setup;
  private final WatchedRun.Moment now;
  private final @Nullable Entry last;

  private Overview(Setup setup, WatchedRun.Moment now) {
    this.setup = setup;
    this.now = now;
    last = now.recent().isEmpty() ? null : now.recent().get(now.recent().size() - 1);
  }

  static WatchView of(Setup setup, WatchedRun.Moment now, boolean withCharts) {
    Overview overview = new Overview(setup, now);
    Entry last = overview.last;
    Trends trends = new Trends(setup, now);
    State state = overview.state();
    return new WatchView(
        setup.name(),
        (setup.plant().simulated() ? "Simulated plant" : "Plant behind a server")
            + " · "
            + String.join(" + ", setup.methods().names()),
        now.version(),
        new WatchView.Cell(state.word, state.tone),
        state.reason,
        overview.pulse(),
        now.summary() != null,
        last == null ? List.of() : overview.tiles(last),
        last == null ? List.of() : new Panels(setup, now, last).all(),
        overview.events(),
        trends.onWallClock(),
        withCharts ? trends.charts() : null);
  }

  private record State(String word, WatchView.Tone tone, String reason) {}

  private State state() {
    Summary summary = now.summary();
    if (summary != null) {
      String report = "The report is in the result's folder.";
      return summary.status() == Summary.Status.FAILED
          ? new State("Failed", WatchView.Tone.ALARM, String.valueOf(summary.error()))
          : new State(
              summary.status() == Summary.Status.COMPLETED ? "Completed" : "Stopped",
              WatchView.Tone.QUIET,
              report);
    }
    if (last == null) {
      return new State("Starting", WatchView.Tone.QUIET, "No sample has come yet.");
    }
    if (last.step() + 1 >= setup.samples()) {
      return new State("Finishing", WatchView.Tone.QUIET, "The last sample is done.");
    }
    if (now.silence() / 1e9 > LATE_SECONDS + LATE_SAMPLES * interval()) {
      return new State(
          "Late", WatchView.Tone.ALARM, "Samples have stopped coming, so nothing is written.");
    }
    return switch (last.supervision().state()) {
      case HELD -> new State("Held", WatchView.Tone.WARNING, "Nothing is written. " + cause());
      case ADVISING ->
          new State(
              "Advising",
              WatchView.Tone.NOTICE,
              "Nothing is written. The operators have the plant.");
      default -> new State("Controlling", WatchView.Tone.NORMAL, "");
    };
  }

  /**
   * The seconds between samples on the wall clock; infinite for a simulation, which sets its own.
   */
  private double interval() {
    return setup.plant().servers().stream()
        .mapToDouble(
            server -> setup.sample() / 1e9 / Objects.requireNonNullElse(server.spec().speed(), 1.0))
        .max()
        .orElse(Double.POSITIVE_INFINITY);
  }

  /** The latest trouble that has not ended. */
  private String cause() {
    Map<String, Event> open = new LinkedHashMap<>();
    for (EventHistory.Noticed noticed : now.events()) {
      Event event = noticed.event();
      switch (event.kind()) {
        case HELD, LOST, REFUSED -> {
          open.remove(event.subject());
          open.put(event.subject(), event);
        }
        case RELEASED, BACK -> open.remove(event.subject());
        default -> {}
      }
    }
    return open.values().stream()
        .reduce((earlier, later) -> later)
        .map(event -> event.subject() + ": " + event.text())
        .orElse("");
  }

  private String pulse() {
    return last == null
        ? ""
        : "Sample " + (last.step() + 1) + ", " + length(now.silence() / 1e9) + " ago";
  }

  /** In its two largest units. */
  static String length(double seconds) {
    long whole = (long) seconds;
    if (whole < 60) {
      return (seconds < 10 ? Figures.digits(Math.floor(10 * seconds) / 10, 2) : whole) + " s";
    }
    if (whole < 3600) {
      return whole / 60 + " min" + rest(whole % 60, " s");
    }
    return whole < 86_400
        ? whole / 3600 + " h" + rest(whole / 60 % 60, " min")
        : whole / 86_400 + " d" + rest(whole / 3600 % 24, " h");
  }

  private static String rest(long count, String unit) {
    return count == 0 ? "" : " " + count + unit;
  }

  private String time(long step) {
    return length(step * setup.problem().sample());
  }

  private List<WatchView.Tile> tiles(Entry entry) {
    Experiment.Objective objective = setup.filled().objective();
    String name = setup.problem().economics().maximize() ? "Profit" : "Cost";
    boolean batches = setup.filled().batches().isPresent();
    List<Entry> scored =
        batches ? now.batches().stream().map(BatchHistory.Batch::end).toList() : now.recent();
    List<Entry> lately =
        scored.subList(
            batches ? Math.max(0, scored.size() - 1) : Math.max(0, scored.size() - AVERAGED),
            scored.size());
    double mean =
        lately.stream()
            .mapToDouble(Entry::objective)
            .filter(Double::isFinite)
            .average()
            .orElse(Double.NaN);
    double samples =
        batches
            ? 1
            : setup.problem().sample() / (Objects.requireNonNull(objective.per()).toNanos() / 1e9);
    List<WatchView.Tile> tiles = new ArrayList<>();
    tiles.add(
        new WatchView.Tile(
            batches ? name + " of the last batch" : name,
            grouped(Figures.quantity(batches ? mean : entry.objective(), objective.unit())),
            batches
                ? "batch " + (entry.step() / setup.filled().samplesPerBatch() + 1) + " is under way"
                : grouped(Figures.digits(mean, 6)) + " over the last " + lately.size() + " samples",
            WatchView.Tone.PLAIN));
    if (!setup.methods().evaluates()) {
      tiles.add(
          new WatchView.Tile(
              name + " so far",
              grouped(Figures.digits(now.total() * samples, 6)),
              "over the whole run",
              WatchView.Tone.PLAIN));
    }
    tiles.add(limits(entry));
    tiles.add(
        new WatchView.Tile(
            "Plant time",
            time(entry.step()),
            setup.filled().time().endless()
                ? "the run has no end"
                : "of " + time(setup.samples() - 1),
            WatchView.Tone.PLAIN));
    return tiles;
  }

  /** With narrow spaces between the thousands of the number that it begins with. */
  private static String grouped(String text) {
    return LONG_NUMBER
        .matcher(text)
        .replaceFirst(found -> found.group().replaceAll("(?<=\\d)(?=(?:\\d{3})+$)", "\u202f"));
  }

  private WatchView.Tile limits(Entry entry) {
    int count = entry.excesses().size();
    long broken = IntStream.range(0, count).filter(c -> Panels.isBroken(setup, entry, c)).count();
    boolean known = entry.excesses().stream().noneMatch(excess -> Double.isNaN(excess.value()));
    return new WatchView.Tile(
        "Constraints",
        count == 0 ? "none" : broken > 0 ? broken + " broken" : known ? "all kept" : "unknown",
        count == 0 ? "" : "of " + count,
        broken > 0 ? WatchView.Tone.ALARM : known ? WatchView.Tone.PLAIN : WatchView.Tone.WARNING);
  }

  private WatchView.Panel events() {
    List<List<WatchView.Cell>> rows = new ArrayList<>();
    for (int k = now.events().size() - 1; k >= 0 && rows.size() < MAX_EVENTS; k--) {
      EventHistory.Noticed noticed = now.events().get(k);
      Event event = noticed.event();
      WatchView.Tone tone =
          switch (event.kind()) {
            case INVALID, SPIKE, FROZEN, LOST, HELD, REFUSED, SKIPPED, DISK ->
                WatchView.Tone.WARNING;
            case RECOVERED, BACK, RELEASED -> WatchView.Tone.NORMAL;
            default -> WatchView.Tone.NOTICE;
          };
      rows.add(
          List.of(
              WatchView.Cell.of(time(noticed.step())),
              WatchView.Cell.quiet(
                  last == null || last.step() <= noticed.step()
                      ? "now"
                      : time(last.step() - noticed.step()) + " ago"),
              new WatchView.Cell(Keys.of(event.kind()), tone),
              WatchView.Cell.of(event.subject()),
              WatchView.Cell.of(event.text())));
    }
    return new WatchView.Panel(
        "Events", List.of("plant time", "", "kind", "subject", "what happened"), rows);
  }
}
