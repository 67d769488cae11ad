package io.optiloop.orchestrator.internal.results;

import io.optiloop.actors.internal.Row;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.text.CsvWriter;
import io.optiloop.orchestrator.internal.setup.Setup;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.List;
import java.util.function.Consumer;

/** Writes each row of a run as it comes, and keeps its history. */
public final class Recorder implements Consumer<Row> {
  private static final Outcome[] OUTCOMES = Outcome.values();

  private final Columns columns;
  private final History history;
  private final Writer out;
  private final CsvWriter csv;
  private final Consumer<Entry> listener;

  /** Writes the header. The writer is flushed after every row, and stays open. */
  public Recorder(Setup setup, List<Variable> states, Writer out, Consumer<Entry> listener) {
    this.out = out;
    this.listener = listener;
    columns = new Columns(setup, states);
    history = new History(columns.names(), setup.problem().economics().constraints().size());
    csv = new CsvWriter(out);
    columns.names().forEach(csv::text);
    endRow();
  }

  public History history() {
    return history;
  }

  @Override
  public void accept(Row row) {
    Entry entry = columns.entry(row);
    double[] values = entry.values();
    int failed = 0;
    for (int column = 0; column < values.length; column++) {
      if (columns.isStatus(column)) {
        Outcome outcome = OUTCOMES[(int) values[column]];
        failed += outcome == Outcome.FAILED ? 1 : 0;
        csv.text(outcome.label());
      } else {
        csv.number(values[column]);
      }
    }
    endRow();
    history.add(entry, failed);
    listener.accept(entry);
  }

  private void endRow() {
    csv.endRow();
    try {
      out.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
