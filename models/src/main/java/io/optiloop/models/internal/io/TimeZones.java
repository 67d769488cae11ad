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
  /** The abbreviations that mean one offset, by its hours. */
  private static final Map<Integer, String> ABBREVIATIONS =
      Map.of(
          0, "Z|UTC|GMT|WET",
          1, "CET|MEZ|WEST|BST",
          2, "CEST|MESZ|EET",
          3, "EEST",
          -4, "EDT",
          -5, "EST|CDT",
          -6, "CST|MDT",
          -7, "MST|PDT",
          -8, "PST");

  /** Above a column, markets write "CET" for their local time in summer too. */
  private static final Map<String, String> REGIONS =
      Map.of(
          "CET|MEZ", "Europe/Berlin",
          "EET", "Europe/Athens",
          "WET", "Europe/Lisbon",
          "BST", "Europe/London",
          "EDT|EPT", "America/New_York",
          "CDT|CPT", "America/Chicago",
          "PDT|PPT", "America/Los_Angeles");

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
      return ZoneOffset.of(offset.replaceFirst("^([-+])(\\d:)", "$10$2"));
    }
    if (abbreviation.equals("Z")) {
      return ZoneOffset.UTC;
    }
    for (Map.Entry<Integer, String> each : ABBREVIATIONS.entrySet()) {
      if (abbreviation.toUpperCase(Locale.ROOT).matches(each.getValue())) {
        return ZoneOffset.ofHours(each.getKey());
      }
    }
    throw new DateTimeException(abbreviation);
  }

  /** As in "MTU (CET/CEST)", "HourUTC" or "time [Europe/Oslo]". */
  static Optional<ZoneId> inHeading(String heading) {
    Matcher region = REGION.matcher(heading);
    if (region.find() && ZoneId.getAvailableZoneIds().contains(region.group())) {
      return Optional.of(ZoneId.of(region.group()));
    }
    for (Map.Entry<String, String> each : REGIONS.entrySet()) {
      if (heading.matches("(?is).*(?<!\\p{L})(?:" + each.getKey() + ")(?!\\p{L}).*")) {
        return Optional.of(ZoneId.of(each.getValue()));
      }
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
