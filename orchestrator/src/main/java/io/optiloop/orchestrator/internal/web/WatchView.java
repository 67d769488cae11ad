package io.optiloop.orchestrator.internal.web;

import io.optiloop.orchestrator.internal.report.Page;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The live page, as data. Its script draws it, and inserts every text as text.
 *
 * @param version grows with each sample
 * @param pulse when the last sample came
 * @param ended whether the run is over, so that the server will go
 * @param clock whether the charts run along the wall clock, in seconds since 1970
 * @param charts null if the page has this version's already
 */
record WatchView(
    String title,
    String subtitle,
    long version,
    Cell state,
    String reason,
    String pulse,
    boolean ended,
    List<Tile> tiles,
    List<Panel> panels,
    Panel events,
    boolean clock,
    @Nullable List<Page.Chart> charts) {

  /** Colour is kept for what needs attention, as on a control room's displays. */
  enum Tone {
    PLAIN,
    QUIET,
    NORMAL,
    NOTICE,
    WARNING,
    ALARM
  }

  /** A text, or with a gauge a picture. */
  record Cell(String text, Tone tone, @Nullable Gauge gauge) {
    Cell(String text, Tone tone) {
      this(text, tone, null);
    }

    static Cell of(String text) {
      return new Cell(text, Tone.PLAIN);
    }

    static Cell quiet(String text) {
      return new Cell(text, Tone.QUIET);
    }
  }

  /** Places between an input's bounds, from 0 to 1; NaN for one that is not known. */
  record Gauge(double low, double high, double value, double advice) {}

  /** One figure at the top. */
  record Tile(String label, String value, String note, Tone tone) {}

  /** A table, which is left out while it has no rows. */
  record Panel(String heading, List<String> columns, List<List<Cell>> rows) {}
}
