package io.optiloop.orchestrator.internal.record;

import com.fasterxml.jackson.databind.MappingIterator;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.io.CsvWriter;
import io.optiloop.models.internal.io.Place;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Appends to a trajectory.csv, which it keeps locked, after giving back the rows that it has. */
public final class Trajectory extends Writer {
  /** Takes a stored row, as a number for each of the present columns. */
  public interface RowReader {
    void read(double[] values, Place place);
  }

  private final Path path;
  private RandomAccessFile file;

  public Trajectory(Path path) throws IOException {
    this.path = path;
    file = Logs.open(path);
  }

  public synchronized boolean isEmpty() throws IOException {
    return file.length() == 0;
  }

  /** Reads every stored row. A file of an earlier release then gains the new columns, empty. */
  public synchronized void reopen(Columns columns, RowReader reader) throws IOException {
    if (!read(columns, reader)) {
      Disk.replace(
          path,
          out -> {
            CsvWriter csv = new CsvWriter(out);
            columns.names().forEach(csv::text);
            csv.endRow();
            read(
                columns,
                (values, place) -> {
                  columns.write(values, csv);
                  csv.endRow();
                });
          });
      file.close();
      file = Logs.open(path);
    }
    file.seek(file.length());
  }

  /** Returns whether the file has exactly these columns. */
  private boolean read(Columns columns, RowReader reader) throws IOException {
    file.seek(0);
    try (MappingIterator<String[]> rows = Logs.rows(file)) {
      List<String> names = columns.names();
      List<String> header =
          Stream.of(rows.nextValue())
              .map(name -> names.contains(name) ? name : name.replaceFirst("^'", ""))
              .toList();
      int[] places = header.stream().mapToInt(names::indexOf).toArray();
      for (int line = 2; rows.hasNextValue(); line++) {
        Place place = new Place(path.toString(), line, 0);
        String[] cells = rows.nextValue();
        double[] values = Points.of(names.size(), k -> Double.NaN);
        for (int k = 0; k < places.length; k++) {
          if (places[k] < 0 || cells.length != places.length) {
            throw damaged(place, "this row does not fit the experiment's columns");
          }
          try {
            values[places[k]] = columns.read(places[k], cells[k]);
          } catch (IllegalArgumentException e) {
            throw damaged(place, "'" + cells[k] + "' is no value of " + header.get(k));
          }
        }
        reader.read(values, place);
      }
      return header.equals(names);
    }
  }

  /** The error for a stored row that no run has written. */
  public static BadInputException damaged(Place place, String cause) {
    return place.error(
        cause
            + ", so the run cannot be resumed. The file was edited, or a later Optiloop wrote it."
            + " Run without --resume; the stored result is then moved aside.");
  }

  /** Takes whole rows, and hands them to the operating system at once. */
  @Override
  public synchronized void write(char[] text, int from, int length) throws IOException {
    Logs.append(file, new String(text, from, length).getBytes(StandardCharsets.UTF_8));
  }

  @Override
  public void flush() {}

  @Override
  public synchronized void close() throws IOException {
    file.close();
  }
}
