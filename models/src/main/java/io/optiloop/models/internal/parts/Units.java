package io.optiloop.models.internal.parts;

/** Compares declared units. */
public final class Units {
  private Units() {}

  /** Whether two units are one, allowing for the usual spellings. */
  public static boolean same(String a, String b) {
    return plain(a).equals(plain(b));
  }

  private static String plain(String unit) {
    return unit.replaceAll("[\\s^]", "")
        .replace('*', '.')
        .replace("\u00b0", "deg")
        .replace('\u00b2', '2')
        .replace('\u00b3', '3')
        .replaceAll("\\bL\\b", "l");
  }
}
