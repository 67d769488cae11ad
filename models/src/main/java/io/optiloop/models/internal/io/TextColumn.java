package io.optiloop.models.internal.io;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.Objects;
import java.util.RandomAccess;

/** The cells of a column, kept end to end: a string for each would take five times the memory. */
final class TextColumn extends AbstractList<String> implements RandomAccess {
  private final StringBuilder text = new StringBuilder();
  private int[] ends = new int[16];
  private int size;

  @Override
  public boolean add(String cell) {
    if (size == ends.length) {
      ends = Arrays.copyOf(ends, size + size / 2);
    }
    ends[size++] = text.append(cell).length();
    return true;
  }

  @Override
  public String get(int row) {
    Objects.checkIndex(row, size);
    return text.substring(row == 0 ? 0 : ends[row - 1], ends[row]);
  }

  @Override
  public int size() {
    return size;
  }
}
