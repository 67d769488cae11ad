package io.optiloop.control.internal.gp;

public final class Tune {
  public static java.util.Map<String, Double> m = new java.util.HashMap<>();

  static {
    if (System.getProperty("trace") != null) {
      m.put("trace", 1.0);
    }
  }

  public static double of(String name, double standard) {
    Double v = m.get(name);
    return v == null ? standard : v;
  }
}
