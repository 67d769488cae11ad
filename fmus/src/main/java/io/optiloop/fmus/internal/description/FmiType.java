package io.optiloop.fmus.internal.description;

import java.math.BigInteger;
import java.util.Optional;
import java.util.stream.Stream;

/** The types of FMI 3. The Real and Integer of earlier versions are FLOAT64 and INT32. */
public enum FmiType {
  FLOAT64("Float64", 0),
  FLOAT32("Float32", 0),
  INT8("Int8", 8),
  UINT8("UInt8", 8),
  INT16("Int16", 16),
  UINT16("UInt16", 16),
  INT32("Int32", 32),
  UINT32("UInt32", 32),
  INT64("Int64", 64),
  UINT64("UInt64", 64),
  ENUMERATION("Enumeration", 64),
  BOOLEAN("Boolean", 1),
  STRING("String", 0),
  BINARY("Binary", 0),
  CLOCK("Clock", 0);

  private final String label;
  private final int bits;

  FmiType(String label, int bits) {
    this.label = label;
    this.bits = bits;
  }

  static Optional<FmiType> ofElement(String name) {
    String label = name.equals("Real") ? "Float64" : name.equals("Integer") ? "Int32" : name;
    return Stream.of(values()).filter(type -> type.label.equals(label)).findFirst();
  }

  public boolean isReal() {
    return this == FLOAT64 || this == FLOAT32;
  }

  public boolean isNumeric() {
    return isReal() || bits > 0;
  }

  public boolean isSigned() {
    return this != BOOLEAN && !label.startsWith("U");
  }

  /** The width of a whole-number type, and otherwise 0. */
  public int bits() {
    return bits;
  }

  /** Whether a whole-number type holds this value. */
  public boolean holds(BigInteger value) {
    return isSigned() ? value.bitLength() < bits : value.signum() >= 0 && value.bitLength() <= bits;
  }

  /** The nearest value that a numeric type holds. */
  public double nearest(double value) {
    if (isReal()) {
      return this == FLOAT32 ? (float) value : value;
    }
    double bound = Math.scalb(1.0, isSigned() ? bits - 1 : bits);
    return Math.floor(Math.max(isSigned() ? -bound : 0, Math.min(bound - 1, value)) + 0.5);
  }

  /** The name that the standard gives it. */
  @Override
  public String toString() {
    return label;
  }
}
