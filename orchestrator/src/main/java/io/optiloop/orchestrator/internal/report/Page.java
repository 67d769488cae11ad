package io.optiloop.orchestrator.internal.report;

import io.optiloop.experiments.internal.files.NodeWriter;
import io.optiloop.experiments.internal.files.Unbinder;
import io.optiloop.orchestrator.internal.score.Landscape;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A report, as data. The page's script draws it, and inserts every text as text.
 *
 * @param table empty, or a header row and further rows
 */
public record Page(
    String title,
    String headline,
    boolean good,
    List<Verdict.Fact> facts,
    List<List<String>> table,
    List<Section> sections) {

  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/uPlot";

  /** A group of charts under a heading, with an optional table and map. */
  public record Section(
      String heading,
      String note,
      List<Chart> charts,
      List<List<String>> table,
      @Nullable Contours contours,
      List<Interval> intervals) {
    public Section(
        String heading,
        String note,
        List<Chart> charts,
        List<List<String>> table,
        @Nullable Contours contours) {
      this(heading, note, charts, table, contours, List.of());
    }

    public Section(String heading, String note, List<Chart> charts) {
      this(heading, note, charts, List.of(), null);
    }
  }

  /** A value with a margin on either side, drawn on one scale with the others of its section. */
  public record Interval(String label, double value, double margin) {}

  /** Series over one axis; the labels carry the units. */
  public record Chart(String title, String across, String up, double[] x, List<Series> series) {}

  /** How a series is drawn. */
  public enum Style {
    LINE,
    /** A value that holds until the next. */
    STEPS,
    POINTS,
    /** A limit or target, dashed. */
    LIMIT,
    /** With the next series, the edges of a shaded band. An empty label stays out of the legend. */
    BAND
  }

  /** One curve; the colour is an index into the page's palette, or -1 for a neutral one. */
  public record Series(String label, Style style, int colour, double[] values) {}

  /** Paths of two inputs over the plant's objective. */
  public record Contours(
      String across,
      String up,
      double[] bounds,
      boolean maximize,
      Landscape landscape,
      double[] optimum,
      List<Track> tracks) {}

  /** One run's path. */
  public record Track(String label, double[] x, double[] y) {}

  /** One file that needs nothing else. */
  public String html() {
    // Inside a script element, only '<' could end the data early.
    String data = NodeWriter.compactJson(Unbinder.of(this)).replace("<", "\\u003c");
    return resource("report.html")
        .replace("/*STYLE*/", style())
        .replace("/*SCRIPT*/", library() + resource("contours.js") + resource("report.js"))
        .replace("/*DATA*/", data);
  }

  /** The style sheet of every page. */
  public static String style() {
    return resource(UPLOT + ".min.css") + resource("report.css");
  }

  /** The script that draws a {@link Chart}. */
  public static String library() {
    return resource(UPLOT + ".iife.min.js") + resource("charts.js");
  }

  /** A text among the product's resources, by its path from this package or from the root. */
  public static String resource(String name) {
    try (InputStream in = Objects.requireNonNull(Page.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
