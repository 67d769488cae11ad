package io.optiloop.models.internal.io;

import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Time zones as files name them. */
final class TimeZones {
  /** The abbreviations that mean one offset, with its hours. */
  private static final Map<String, Integer> ABBREVIATIONS =
      Map.ofEntries(
          Map.entry("Z", 0),
          Map.entry("UTC", 0),
          Map.entry("GMT", 0),
          Map.entry("WET", 0),
          Map.entry("CET", 1),
          Map.entry("MEZ", 1),
          Map.entry("WEST", 1),
          Map.entry("BST", 1),
          Map.entry("CEST", 2),
          Map.entry("MESZ", 2),
          Map.entry("EET", 2),
          Map.entry("EEST", 3),
          Map.entry("EDT", -4),
          Map.entry("EST", -5),
          Map.entry("CDT", -5),
          Map.entry("CST", -6),
          Map.entry("MDT", -6),
          Map.entry("MST", -7),
          Map.entry("PDT", -7),
          Map.entry("PST", -8));

  /** Above a column, markets write "CET" for their local time in summer too. */
  private static final Map<String, String> REGIONS =
      Map.ofEntries(
          Map.entry("CET", "Europe/Berlin"),
          Map.entry("MEZ", "Europe/Berlin"),
          Map.entry("EET", "Europe/Athens"),
          Map.entry("WET", "Europe/Lisbon"),
          Map.entry("BST", "Europe/London"),
          Map.entry("EDT", "America/New_York"),
          Map.entry("EPT", "America/New_York"),
          Map.entry("CDT", "America/Chicago"),
          Map.entry("CPT", "America/Chicago"),
          Map.entry("PDT", "America/Los_Angeles"),
          Map.entry("PPT", "America/Los_Angeles"));

  private static final Pattern WORD_BREAK = Pattern.compile("\\P{L}++");
  private static final Pattern REGION = Pattern.compile("[A-Z][a-z]++/[A-Z][\\w/-]++");
  private static final Pattern OFFSET =
      Pattern.compile(
          "(?:(?<!\\p{Lu})(?:UTC|GMT)|(?<!\\p{L})(?:utc|gmt))(?!\\p{L}) ?([-+][\\d:]++)?");

  private TimeZones() {}

  /** A zone for each offset and each way of changing the clocks that is widely used. */
  static List<ZoneId> withDaylightSaving() {
    return Stream.of(
            "Europe/Berlin",
            "Europe/London",
            "Europe/Athens",
            "America/New_York",
            "America/Chicago",
            "America/Denver",
            "America/Los_Angeles",
            "Australia/Sydney",
            "Pacific/Auckland")
        .map(ZoneId::of)
        .toList();
  }

  /**
   * An abbreviation, an offset, or both as in "UTC+1".
   *
   * @throws DateTimeException if either is unknown
   */
  static ZoneOffset offset(String abbreviation, String offset) {
    if (!offset.isEmpty()) {
      return ZoneOffset.of(
          offset.indexOf(':') == 2 ? offset.charAt(0) + "0" + offset.substring(1) : offset);
    }
    Integer hours = ABBREVIATIONS.get(abbreviation.toUpperCase(Locale.ROOT));
    if (hours == null) {
      throw new DateTimeException(abbreviation);
    }
    return ZoneOffset.ofHours(hours);
  }

  /** As in "MTU (CET/CEST)", "HourUTC" or "time [Europe/Oslo]". */
  static Optional<ZoneId> inHeading(String heading) {
    Matcher region = REGION.matcher(heading);
    if (region.find() && ZoneId.getAvailableZoneIds().contains(region.group())) {
      return Optional.of(ZoneId.of(region.group()));
    }
    Optional<String> abbreviated =
        WORD_BREAK
            .splitAsStream(heading.toUpperCase(Locale.ROOT))
            .filter(REGIONS::containsKey)
            .map(REGIONS::get)
            .findFirst();
    if (abbreviated.isPresent()) {
      return abbreviated.map(ZoneId::of);
    }
    Matcher fixed = OFFSET.matcher(heading);
    try {
      return fixed.find()
          ? Optional.of(offset("Z", fixed.group(1) == null ? "" : fixed.group(1)))
          : Optional.empty();
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }
}
