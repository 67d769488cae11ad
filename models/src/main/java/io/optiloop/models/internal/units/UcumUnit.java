package io.optiloop.models.internal.units;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A unit of Modelica, FMI or a file's heading, put into the Unified Code for Units of Measure. The
 * two have one grammar, but differ in symbols. Only those that process engineers use are passed on,
 * since the code would read "kph" as kilophot and "mt" as a thousandth of a tonne.
 *
 * @param code of the unit's steps, without what it counts
 * @param zero how many steps its zero lies above the absolute one
 * @param counted a currency or a standard volume, which converts only to itself; or empty
 * @param angular whether it counts angles, which the code takes for plain numbers
 */
record UcumUnit(String code, double zero, String counted, boolean angular) {
  private static final int LONGEST = 60;
  private static final double ATMOSPHERE = 101_325;
  private static final String RANKINE = "(5.K/9)";

  private static final Pattern FACTOR =
      Pattern.compile("([\\p{L}%]++(?:2O)?)([-+]?\\d(?!\\d))?|[()./]|1(?!\\d)");
  private static final Pattern COUNTED =
      Pattern.compile(
          "(EUR|USD|GBP|CHF|SEK|NOK|DKK|PLN|CZK|JPY|CNY|INR|CAD|AUD|\\$|[NS]m3)(/.++)?");
  private static final Pattern SHARED =
      Pattern.compile(
          "(?:[GMkhdcmun]|da)?(?:m|g|s|A|K|mol|Hz|N|Pa|J|W|C|V|F|Ohm|S|Wb|l|L|bar|cal|eV|rad)"
              + "|[mu]?[TH]|c(?:P|St)|[kM]?t|T[WJ]|min|h|d|a|deg|%|atm|cd");
  private static final Pattern JOINED = Pattern.compile("[kMGT]?Wh|m?Ah|k?Nm|[kM]?VA");

  /** In a product or a quotient, a temperature is a difference. */
  private static final Map<String, String> SYMBOLS =
      Map.ofEntries(
          Map.entry("degC", "K"),
          Map.entry("degK", "K"),
          Map.entry("degF", RANKINE),
          Map.entry("degR", RANKINE),
          Map.entry("degRk", RANKINE),
          Map.entry("bara", "bar"),
          Map.entry("psi", "[psi]"),
          Map.entry("psia", "[psi]"),
          Map.entry("mmHg", "mm[Hg]"),
          Map.entry("mmH2O", "mm[H2O]"),
          Map.entry("lb", "[lb_av]"),
          Map.entry("ft", "[ft_i]"),
          Map.entry("in", "[in_i]"),
          Map.entry("gal", "[gal_us]"),
          Map.entry("gpm", "([gal_us]/min)"),
          Map.entry("bbl", "[bbl_us]"),
          Map.entry("Btu", "[Btu_IT]"),
          Map.entry("ppm", "[ppm]"),
          Map.entry("ppb", "[ppb]"),
          Map.entry("rev", "circ"),
          Map.entry("rpm", "(circ/min)"),
          Map.entry("sec", "s"),
          Map.entry("hr", "h"),
          Map.entry("day", "d"),
          Map.entry("tph", "(t/h)"));

  /** The units whose zero is not absolute. A gauge is taken to stand in the standard atmosphere. */
  private static final Map<String, UcumUnit> SHIFTED =
      Map.of(
          "degC", new UcumUnit("K", 273.15, "", false),
          "degF", new UcumUnit(RANKINE, 459.67, "", false),
          "barg", new UcumUnit("bar", ATMOSPHERE / 1e5, "", false),
          "kPag", new UcumUnit("kPa", ATMOSPHERE / 1e3, "", false),
          "psig", new UcumUnit("[psi]", ATMOSPHERE / 6894.757293168362, "", false));

  /** What historians write in capitals throughout. */
  private static final List<String> CASELESS =
      List.of(
          ("degC degF K kg t lb g h hr min s sec d m mm cm l bar bara barg mbar Pa kPa MPa psi psia"
                  + " psig W kW kWh MW MWh kJ MJ GJ mol kmol ppm rpm gpm tph Btu Nm Sm EUR USD")
              .split(" "));

  /** One spelling for those that differ only in typography. */
  static String plain(String unit) {
    return unit.strip()
        .replace("\u2103", "degC")
        .replaceAll("[\u00b0\u00ba]\\h*+|(?i:deg)[\\h_]++(?=[CFK]\\b)", "deg")
        .replaceAll("\\h*+(?:\\^|\\*\\*)\\h*+", "")
        .replaceAll("\\h*+([/()])\\h*+", "$1")
        .replaceAll("[\\h*\u00b7\u22c5.]++", ".")
        .replace('\u00b9', '1')
        .replace('\u00b2', '2')
        .replace('\u00b3', '3')
        .replace('\u207b', '-')
        .replaceAll("[\u00b5\u03bc]", "u")
        .replaceAll("[\u03a9\u2126]", "Ohm")
        .replace("\u20ac", "EUR")
        .replace("\u00a3", "GBP")
        .replaceAll("(bar|psi|kPa)\\(([ag])\\)", "$1$2")
        .replaceAll("\\bL\\b", "l")
        .replaceAll("^-$", "1");
  }

  /** What a text may mean: as it is written, and then as people write it in a hurry. */
  static List<UcumUnit> readings(String unit) {
    if (unit.length() > LONGEST) {
      return List.of();
    }
    String plain = plain(unit);
    String loose =
        plain.matches("[CF]")
            ? "deg" + plain
            : Pattern.compile("\\p{L}++").matcher(plain).replaceAll(word -> cased(word.group()));
    return Stream.of(plain, loose).distinct().flatMap(text -> of(text).stream()).toList();
  }

  private static String cased(String word) {
    return SHARED.matcher(word).matches() && !word.equals(word.toUpperCase(Locale.ROOT))
        ? word
        : CASELESS.stream().filter(word::equalsIgnoreCase).findFirst().orElse(word);
  }

  private static Optional<UcumUnit> of(String plain) {
    if (SHIFTED.containsKey(plain)) {
      return Optional.of(SHIFTED.get(plain));
    }
    Matcher counted = COUNTED.matcher(plain);
    String what = counted.matches() ? counted.group(1) : "";
    String rest = what.isEmpty() ? plain : "1" + plain.substring(what.length());
    // Modelica forbids "J/kg.K", which the code reads as J.K/kg and people mean as J/(kg.K).
    if (rest.matches(".*/(?:[^()/.]++|\\([^()]*+\\))\\..*")) {
      return Optional.empty();
    }
    StringBuilder code = new StringBuilder();
    Matcher factor = FACTOR.matcher(rest);
    for (int at = 0; at < rest.length(); at = factor.end()) {
      if (!factor.region(at, rest.length()).lookingAt()) {
        return Optional.empty();
      }
      Optional<String> symbol =
          factor.group(1) == null ? Optional.of(factor.group()) : symbol(factor.group(1));
      if (symbol.isEmpty()) {
        return Optional.empty();
      }
      code.append(
          power(symbol.get(), factor.group(2) == null ? 1 : Integer.parseInt(factor.group(2))));
    }
    return Optional.of(
        new UcumUnit(code.toString(), 0, what, rest.matches(".*(rad|deg\\b|rev|rpm).*")));
  }

  private static Optional<String> symbol(String symbol) {
    Matcher joined = JOINED.matcher(symbol);
    if (joined.matches()) {
      int last = symbol.length() - 1;
      return Optional.of("(" + symbol.substring(0, last) + "." + symbol.charAt(last) + ")");
    }
    return SHARED.matcher(symbol).matches()
        ? Optional.of(symbol)
        : Optional.ofNullable(SYMBOLS.get(symbol));
  }

  /** The code has no power of a bracket. */
  private static String power(String symbol, int exponent) {
    if (exponent == 1 || !symbol.startsWith("(")) {
      return exponent == 1 ? symbol : symbol + exponent;
    }
    return "(1" + ((exponent < 0 ? "/" : ".") + symbol).repeat(Math.abs(exponent)) + ")";
  }
}
