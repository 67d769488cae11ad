package io.optiloop.orchestrator.internal.record;

import io.optiloop.control.internal.loop.Event;
import io.optiloop.experiments.internal.files.Keys;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.internal.io.CsvWriter;
import io.optiloop.models.internal.io.Durations;
import java.io.Writer;
import java.util.List;
import java.util.stream.Stream;

/**
 * Writes a run's events, and keeps the latest. Those of a real plant are told to the user at once.
 */
final class EventLog {
  private final Setup setup;
  private final EventHistory history;
  private final CsvWriter csv;

  EventLog(Setup setup, Writer out, EventHistory history) {
    this.setup = setup;
    this.history = history;
    csv = new CsvWriter(out);
    List.of(Columns.TIME, "subject", "event", "kind", "since").forEach(csv::text);
    csv.endRow();
  }

  void add(long step, Event event) {
    history.add(step, event);
    csv.number(step * setup.sample() / 1e9);
    csv.text(event.subject());
    csv.text(event.text());
    csv.text(Keys.of(event.kind()));
    csv.number(event.since() * setup.sample() / 1e9);
    csv.endRow();
    if (!setup.plant().simulated()) {
      setup
          .warnings()
          .accept(
              "at %s, %s: %s"
                  .formatted(Durations.text(step * setup.sample()), event.subject(), event.text()));
    }
  }

  /**
   * Takes a row that the file has already. One that is no event, such as the header, is passed
   * over.
   */
  void restore(String[] cells) {
    int kind = cells.length == 5 ? Keys.choices(Event.Kind.class).indexOf(cells[3]) : -1;
    if (kind >= 0
        && Stream.of(cells[0], cells[4])
            .allMatch(cell -> cell.matches("-?\\d+(\\.\\d+)?(E-?\\d+)?"))) {
      history.add(
          step(cells[0]), new Event(cells[1], Event.Kind.values()[kind], cells[2], step(cells[4])));
    }
  }

  private long step(String seconds) {
    return Math.round(Double.parseDouble(seconds) * 1e9 / setup.sample());
  }
}
