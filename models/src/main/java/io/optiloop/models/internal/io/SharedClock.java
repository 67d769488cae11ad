package io.optiloop.models.internal.io;

import io.optiloop.models.BadInputException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The one clock on which several series are read. Its zero is an origin, by default the earliest
 * timestamp of any series. Times that are plain numbers count from that zero already.
 */
public final class SharedClock {
  /** The origin at which each series counts from its own first row. */
  public static final String FIRST_ROW = "first-row";

  private static final Pattern WITH_REGION =
      Pattern.compile("(.+?)[\\[(\\h]++(\\p{L}++/[\\w/-]++)[\\])]?");

  private final List<Series> dated;
  private final boolean apart;
  private final boolean given;

  /** The zone of timestamps that name none. */
  private ZoneId zone = ZoneOffset.UTC;

  /** The zero as a clock in that zone shows it, and in nanoseconds since 1970. */
  private LocalDateTime wall = LocalDate.EPOCH.atStartOfDay();

  private long zero;

  /**
   * Finds the zero.
   *
   * @param origin a date with or without a time and a zone, {@link #FIRST_ROW}, or null
   * @param place where the origin is written, or would be
   */
  public SharedClock(
      List<Series> all, @Nullable String origin, Place place, Consumer<String> warnings) {
    apart = origin != null && origin.strip().equalsIgnoreCase(FIRST_ROW);
    given = origin != null && !apart;
    dated = apart ? List.of() : all.stream().filter(s -> s.times() instanceof Times.Dated).toList();
    Optional<Origin> parsed =
        Optional.ofNullable(origin).filter(text -> given).map(text -> Origin.parse(text, place));
    checkDoubts();
    zone = parsed.map(Origin::zone).orElseGet(() -> commonZone(place, warnings));
    if (parsed.isPresent()) {
      wall = parsed.get().wall;
      zero = moment(wall, zone);
    } else if (!dated.isEmpty()) {
      boolean fixedYear = dated.stream().anyMatch(series -> !dates(series).anyYear());
      zero =
          dated.stream()
              .filter(series -> !fixedYear || !dates(series).anyYear())
              .mapToLong(series -> Arrays.stream(moments(series)).min().orElseThrow())
              .min()
              .orElseThrow();
      wall = LocalDateTime.ofInstant(Instant.ofEpochSecond(0, zero), zone);
    } else {
      zero =
          all.stream()
              .map(Series::times)
              .filter(Times.OfDay.class::isInstance)
              .map(Times.OfDay.class::cast)
              .mapToLong(day -> day.nanoseconds()[0])
              .min()
              .orElse(0);
      wall = Times.wall(zero);
    }
  }

  /** The default origin, for series that no experiment names. */
  public static SharedClock of(List<Series> all, Place place, Consumer<String> warnings) {
    return new SharedClock(all, null, place, warnings);
  }

  private record Origin(LocalDateTime wall, @Nullable ZoneId zone) {
    static Origin parse(String text, Place place) {
      Matcher region = WITH_REGION.matcher(text.strip());
      boolean named = region.matches();
      Timestamp stamp = Timestamp.parse(named ? region.group(1) : text.strip()).orElse(null);
      LocalDate date = stamp == null ? null : stamp.dayFirst();
      if (stamp == null || date == null || !date.equals(stamp.monthFirst())) {
        throw place.error(
            ("'%s' is not a date as year-month-day. Write it like '2024-03-14 06:00' or"
                    + " '2024-03-14 06:00 Europe/Oslo', or write %s.")
                .formatted(text, FIRST_ROW));
      }
      try {
        return new Origin(
            date.atStartOfDay().plusNanos(stamp.clock()),
            named ? ZoneId.of(region.group(2)) : stamp.offset());
      } catch (DateTimeException e) {
        throw new BadInputException(
            "%s: there is no time zone '%s'. %s"
                .formatted(
                    place,
                    region.group(2),
                    Names.suggest(
                        region.group(2), ZoneId.getAvailableZoneIds().stream().sorted().toList())),
            e);
      }
    }
  }

  private static Times.Dated dates(Series series) {
    return (Times.Dated) series.times();
  }

  /** Which of 01/02 is the day does not matter while all files write the same date. */
  private void checkDoubts() {
    for (Series series : dated) {
      BadInputException doubt = dates(series).doubt();
      LocalDate first = dates(series).wall(0).toLocalDate();
      if (doubt != null
          && (given
              || dated.stream()
                  .map(SharedClock::dates)
                  .anyMatch(o -> o.doubt() == null || !o.wall(0).toLocalDate().equals(first)))) {
        throw doubt;
      }
    }
  }

  /** That of the files that name one, or else one that changes its clocks as some file does. */
  private ZoneId commonZone(Place place, Consumer<String> warnings) {
    Comparator<Series> changingFirst = Comparator.comparing(s -> !dates(s).changesClocks());
    List<Series> zoned =
        dated.stream().filter(s -> dates(s).declared()).sorted(changingFirst).toList();
    Optional<Series> local = dated.stream().filter(s -> !dates(s).declared()).min(changingFirst);
    if (zoned.isEmpty()) {
      return local.map(series -> dates(series).zone()).orElse(ZoneOffset.UTC);
    }
    Times.Dated first = dates(zoned.get(0));
    String remedy = "Give time.origin with its zone, as in '2024-03-14 00:00 Europe/Oslo'.";
    for (Series other : local.isPresent() || given ? zoned : List.<Series>of()) {
      Instant start = Instant.ofEpochSecond(0, dates(other).nanoseconds()[0]);
      if (!dates(other).anyYear()
          && !LocalDateTime.ofInstant(start, first.zone()).equals(dates(other).wall(0))) {
        throw place.error(
            "%s is in the time zone %s and %s in %s, so it is unclear which one %s is in. %s"
                .formatted(
                    file(zoned.get(0)),
                    name(first.zone()),
                    file(other),
                    name(dates(other).zone()),
                    local.map(SharedClock::file).orElse("the origin"),
                    remedy));
      }
    }
    local.ifPresent(
        series ->
            warnings.accept(
                "%s: these times name no zone, so they are taken to be in %s, as those of %s are. %s"
                    .formatted(series.place(), name(first.zone()), file(zoned.get(0)), remedy)));
    return first.zone();
  }

  private static String file(Series series) {
    return series.place().file();
  }

  private static String name(ZoneId zone) {
    return zone instanceof ZoneOffset offset
        ? ZoneId.ofOffset("UTC", offset).getId()
        : zone.getId();
  }

  private static long moment(LocalDateTime shown, ZoneId zone) {
    return Times.nanoseconds(shown, zone.getRules().getOffset(shown));
  }

  /** Nanoseconds since 1970. */
  private long[] moments(Series series) {
    Times.Dated times = dates(series);
    long[] own = times.nanoseconds();
    if (times.declared()) {
      return own;
    }
    if (times.changesClocks()) {
      // Its rows show how its clocks change, so it lacks only the offset from UTC.
      LocalDateTime known = given ? wall : times.wall(0);
      long shift = moment(known, zone) - moment(known, times.zone());
      return Arrays.stream(own).map(time -> time + shift).toArray();
    }
    return new DaylightSaving(own, series::isFilled)
        .moments(zone, new ZoneOffset[own.length], series.timeErrors());
  }

  /** The time of each of a series' rows, in seconds since the zero. */
  public double[] seconds(Series series) {
    Times times = series.times();
    if (times instanceof Times.Elapsed) {
      return times.seconds();
    }
    return Arrays.stream(nanoseconds(series)).mapToDouble(time -> time / 1e9).toArray();
  }

  /** Likewise in nanoseconds, which are exact for timestamps. */
  public long[] nanoseconds(Series series) {
    Times times = series.times();
    long[] moments;
    long from = zero;
    if (times instanceof Times.OfDay day) {
      moments = day.nanoseconds();
      from = wall.toLocalTime().toNanoOfDay();
    } else if (times instanceof Times.Dated dates) {
      moments = apart ? dates.nanoseconds() : dates.anyYear() ? inYear(dates) : moments(series);
    } else {
      return Arrays.stream(times.seconds()).mapToLong(time -> Math.round(time * 1e9)).toArray();
    }
    long start = apart ? Arrays.stream(moments).min().orElse(0) : from;
    return Arrays.stream(moments).map(time -> time - start).toArray();
  }

  /**
   * A leap day that the zero's year lacks is passed over, by giving its rows the next day's start.
   */
  private long[] inYear(Times.Dated times) {
    return IntStream.range(0, times.nanoseconds().length)
        .mapToObj(times::wall)
        .mapToLong(
            shown -> {
              LocalDateTime moved = shown.withYear(wall.getYear());
              boolean lost = moved.getDayOfMonth() != shown.getDayOfMonth();
              return moment(
                  lost ? moved.toLocalDate().plusDays(1).atStartOfDay() : moved, times.zone());
            })
        .toArray();
  }

  /** What the files' own clock shows at a time since the zero; empty if they have no dates. */
  public Optional<LocalDateTime> shown(long nanoseconds) {
    return dated.isEmpty()
        ? Optional.empty()
        : Optional.of(LocalDateTime.ofInstant(Instant.ofEpochSecond(0, zero + nanoseconds), zone));
  }

  /** The zero as a user would write it. */
  String origin() {
    if (apart) {
      return "each file's first row";
    }
    String shown = dated.isEmpty() && !given ? wall.toLocalTime().toString() : wall.toString();
    boolean zoned = dated.stream().anyMatch(series -> dates(series).declared());
    return shown.replace('T', ' ') + (zoned ? " " + name(zone) : "");
  }
}
