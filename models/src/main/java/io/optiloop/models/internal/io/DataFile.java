package io.optiloop.models.internal.io;

import io.optiloop.models.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The time series that are asked for in a file, however it lays them out: as columns, as columns
 * with a time each, as rows of time, tag and value, or in several sheets or tables. Only their
 * cells are kept, so the rest of the file takes no memory.
 */
public final class DataFile {
  /** What stands in the time column of the rows that sum up an export. */
  private static final Pattern SUMMARY =
      Pattern.compile("(?i)(?:totals?|sum(?:me)?|min(?:imum)?|max(?:imum)?|average|avg|mean):?");

  /** Names that do not say what a column holds, and so cannot say that it is another thing. */
  private static final Pattern UNNAMED =
      Pattern.compile("(?:values?|val|wert|data|tab|table)\\d*+");

  /** A column or a tag; its series is null unless it was asked for. */
  private record Entry(Heading heading, Header header, int column, @Nullable Series series) {}

  private final Place place;
  private final Set<String> wanted;
  private final Consumer<String> warnings;
  private final List<Entry> entries = new ArrayList<>();

  /** The entries that could be meant when no name fits: those that hold numbers. */
  private final List<Entry> candidates = new ArrayList<>();

  private DataFile(Path file, Collection<String> names, Consumer<String> warnings) {
    place = Place.of(file.toString());
    wanted = names.stream().map(name -> name.toLowerCase(Locale.ROOT)).collect(Collectors.toSet());
    this.warnings = warnings;
  }

  /** Reads the series of these names, as far as the file has them. */
  public static DataFile read(Path file, Collection<String> names, Consumer<String> warnings) {
    DataFile data = new DataFile(file, names, warnings);
    headers(file).forEach(data::add);
    return data;
  }

  /** The header of each table. Of several sheets, those without a time are notes or charts. */
  static List<Header> headers(Path file) {
    List<Rows> tables = TableFormats.open(file);
    List<Header> headers = new ArrayList<>();
    BadInputException failure = Place.of(file.toString()).error("every sheet is hidden. Show one.");
    for (Rows table : tables) {
      try {
        headers.add(new Header(table));
      } catch (BadInputException e) {
        if (!(table instanceof WorkbookRows) || e.getCause() != null) {
          throw e;
        }
        failure = e;
      }
    }
    if (headers.isEmpty()) {
      throw failure;
    }
    List<Header> filled =
        headers.stream().filter(each -> each.sample.stream().anyMatch(TableRow::hasValue)).toList();
    List<Header> timed =
        filled.stream().filter(each -> TimeColumns.find(each).isPresent()).toList();
    return !timed.isEmpty() ? timed : !filled.isEmpty() ? filled : headers.subList(0, 1);
  }

  private void add(Header header) {
    ColumnRoles roles = new ColumnRoles(header);
    boolean named = roles.others.stream().anyMatch(j -> header.headings.get(j).isAmong(wanted));
    Optional<Integer> tags = roles.tags();
    if (named || tags.isEmpty() || !addTags(header, roles, tags.get())) {
      addColumns(header, roles);
    }
  }

  private void addColumns(Header header, ColumnRoles roles) {
    Set<Character> marks = new HashSet<>();
    Map<Optional<TimeColumns>, List<Integer>> groups = new LinkedHashMap<>();
    for (int j : roles.others) {
      if (header.headings.get(j).isAmong(wanted) || roles.values().equals(Optional.of(j))) {
        groups.computeIfAbsent(roles.timeOf(j), time -> new ArrayList<>()).add(j);
      }
    }
    Map<Integer, CsvTable> tables = new HashMap<>();
    List<Consumer<TableRow>> takers = new ArrayList<>();
    groups.forEach(
        (time, columns) -> {
          Set<Integer> kept = kept(roles, columns);
          CsvTable table = new CsvTable(header, kept, marks);
          columns.forEach(column -> tables.put(column, table));
          // One tag's own pair of columns may end before the others do.
          takers.add(
              row -> {
                if (!isSummary(row, time)
                    && (time.isEmpty() || kept.stream().anyMatch(j -> !row.cell(j).isEmpty()))) {
                  table.add(row);
                }
              });
        });
    if (roles.isPlainlyLong()) {
      takers.add(warnerOfMixedTags(header, roles.tags().orElseThrow()));
    }
    if (!takers.isEmpty()) {
      scan(header, marks, row -> takers.forEach(taker -> taker.accept(row)));
    }
    for (int j : roles.others) {
      CsvTable table = tables.get(j);
      Heading heading = header.headings.get(j);
      Series series = table == null ? null : new Series(table, j, heading, roles, warnings);
      Entry entry = new Entry(heading, header, j, series);
      entries.add(entry);
      if (roles.values().map(only -> only == j).orElse(roles.numeric.contains(j))) {
        candidates.add(entry);
      }
    }
  }

  /** For when the column of values is asked for by its own name, and not by a tag. */
  private Consumer<TableRow> warnerOfMixedTags(Header header, int tags) {
    Set<String> seen = new LinkedHashSet<>();
    return row -> {
      if (seen.size() < 2
          && !row.cell(tags).isEmpty()
          && seen.add(row.cell(tags))
          && seen.size() == 2) {
        warnings.accept(
            "%s: the rows are for several tags, such as '%s', and all are read as one series. To take one tag, name it as the column."
                .formatted(
                    new Place(header.source.file(), row.line(), 0), String.join("' and '", seen)));
      }
    };
  }

  /** Returns false, having added nothing, if the rows turn out not to be told apart by tags. */
  private boolean addTags(Header header, ColumnRoles roles, int tags) {
    int column = roles.values().orElseThrow();
    Set<Integer> kept = kept(roles, List.of(column));
    Set<Character> marks = new HashSet<>();
    Map<String, Optional<CsvTable>> tables = new LinkedHashMap<>();
    scan(
        header,
        marks,
        row -> {
          String tag = row.cell(tags);
          if (isSummary(row, roles.timeOf(column))) {
            return;
          }
          if (!tables.containsKey(tag)) {
            Limit.DATA_COLUMNS.check(tables.size() + 1L, place);
            // The first may prove to be the only one.
            boolean keep = tables.isEmpty() || Heading.of(tag).isAmong(wanted);
            tables.put(
                tag, keep ? Optional.of(new CsvTable(header, kept, marks)) : Optional.empty());
          }
          tables.getOrDefault(tag, Optional.empty()).ifPresent(table -> table.add(row));
        });
    boolean asked = tables.keySet().stream().anyMatch(tag -> Heading.of(tag).isAmong(wanted));
    if (!asked && !roles.isPlainlyLong()) {
      return false;
    }
    tables.forEach(
        (tag, table) -> {
          if (tag.isEmpty()) {
            throw header.error(
                "some rows have nothing in the column '%s'. Give each row its tag."
                    .formatted(header.headings.get(tags).name()));
          }
          Heading heading = Heading.of(tag);
          Series series =
              table.map(own -> new Series(own, column, heading, roles, warnings)).orElse(null);
          entries.add(new Entry(heading, header, column, series));
          candidates.add(entries.get(entries.size() - 1));
        });
    return true;
  }

  private static void scan(Header header, Set<Character> marks, Consumer<TableRow> rows) {
    header.scan(
        row -> {
          row.cells().forEach(cell -> Numerals.addDecimalMark(cell, marks));
          rows.accept(row);
        });
  }

  private static boolean isSummary(TableRow row, Optional<TimeColumns> time) {
    return time.isPresent()
        && time.get().all().stream().anyMatch(j -> SUMMARY.matcher(row.cell(j)).matches());
  }

  /** These columns, and those that give their times, qualities and units. */
  private static Set<Integer> kept(ColumnRoles roles, List<Integer> columns) {
    Set<Integer> kept = new LinkedHashSet<>();
    for (int column : columns) {
      roles.timeOf(column).ifPresent(time -> kept.addAll(time.all()));
      kept.add(column);
      kept.addAll(roles.qualitiesOf(column));
      roles.unitOf(column).ifPresent(kept::add);
    }
    return kept;
  }

  /** Every column but the times, or every tag; without their units. */
  public List<String> names() {
    return entries.stream().map(entry -> entry.heading.name()).toList();
  }

  /** Of those, the ones that hold numbers and are neither qualities nor ends of intervals. */
  public List<String> numericNames() {
    return candidates.stream().map(entry -> entry.heading.name()).toList();
  }

  public boolean has(String name) {
    return !matches(name).isEmpty();
  }

  private List<Entry> matches(String name) {
    return Heading.find(entries.stream().map(Entry::heading).toList(), name).stream()
        .map(entries::get)
        .toList();
  }

  /** The series of a name that was asked for. Letter case counts only where it must. */
  public Series series(String name) {
    List<Entry> found = matches(name);
    if (found.size() > 1) {
      Entry a = found.get(0);
      Entry b = found.get(1);
      throw a.header.equals(b.header) && a.column != b.column
          ? CsvTable.twice(a.header, List.of(a.column, b.column), name)
          : a.header.error(
              "both '%s' here and '%s' at %s could be '%s'. Rename one, or hide its sheet."
                  .formatted(a.heading.whole(), b.heading.whole(), b.header.place, name));
    }
    Series series = found.isEmpty() ? null : found.get(0).series;
    if (series == null) {
      throw entries.isEmpty()
          ? place.error("there are no values for '" + name + "' here. Add them beside the times.")
          : entries
              .get(0)
              .header
              .error("there is no column '" + name + "'. " + Names.suggest(name, names()));
    }
    return series;
  }

  /** The series of a name, or else the file's only one. */
  public Series seriesOrOnly(String name) {
    Series only = candidates.size() == 1 ? candidates.get(0).series : null;
    if (has(name) || only == null) {
      return series(name);
    }
    String own = only.name().toLowerCase(Locale.ROOT);
    boolean alike = name.length() > 2 && own.contains(name.toLowerCase(Locale.ROOT));
    if (!alike && (entries.size() > 1 || !UNNAMED.matcher(own).matches())) {
      warnings.accept(
          "%s: there is no column '%s', so '%s' is taken, the only one with numbers. Give it as 'column:' to confirm that."
              .formatted(only.place(), name, only.name()));
    }
    return only;
  }
}
