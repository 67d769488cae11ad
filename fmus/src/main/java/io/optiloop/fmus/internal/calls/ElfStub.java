package io.optiloop.fmus.internal.calls;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * An empty Linux library that needs another, and says where it lies. A running process cannot
 * change its search path, and a library that is loaded by its path is known by name only if it has
 * a SONAME. One that is loaded through this stub is known by the name that the FMU asks for.
 */
final class ElfStub {
  private static final int HEADER = 64;
  private static final int SEGMENT = 56;
  private static final int DYNAMIC = HEADER + 3 * SEGMENT;
  private static final int SYMBOLS = DYNAMIC + 7 * 16;
  private static final int STRINGS = SYMBOLS + 24;

  private static final int PT_LOAD = 1;
  private static final int PT_DYNAMIC = 2;
  private static final int PT_GNU_STACK = 0x6474E551;
  private static final int READ_WRITE = 6;

  private static final int DT_NEEDED = 1;
  private static final int DT_STRTAB = 5;
  private static final int DT_SYMTAB = 6;
  private static final int DT_STRSZ = 10;
  private static final int DT_SYMENT = 11;
  private static final int DT_RPATH = 15;

  private ElfStub() {}

  /** Writes it beside the library, and gives its path. */
  static Path write(Path library, InstanceLog log) {
    String search = "\0$ORIGIN\0";
    byte[] strings = (search + library.getFileName() + "\0").getBytes(StandardCharsets.UTF_8);
    ByteBuffer elf = ByteBuffer.allocate(STRINGS + strings.length).order(ByteOrder.nativeOrder());
    try (InputStream in = Files.newInputStream(library)) {
      // The library's own header says which processor and conventions this system has.
      elf.put(in.readNBytes(HEADER));
      elf.putLong(24, 0).putLong(32, HEADER).putLong(40, 0); // entry, segments, sections
      elf.putShort(56, (short) 3).putInt(60, 0); // how many of each
      elf.position(HEADER);
      segment(elf, PT_LOAD, 0, elf.capacity(), 0x10000);
      segment(elf, PT_DYNAMIC, DYNAMIC, SYMBOLS - DYNAMIC, 8);
      segment(elf, PT_GNU_STACK, 0, 0, 16);
      elf.putLong(DT_NEEDED).putLong(search.length()).putLong(DT_RPATH).putLong(1);
      elf.putLong(DT_STRTAB).putLong(STRINGS).putLong(DT_STRSZ).putLong(strings.length);
      elf.putLong(DT_SYMTAB).putLong(SYMBOLS).putLong(DT_SYMENT).putLong(STRINGS - SYMBOLS);
      elf.put(STRINGS, strings);
      return Files.write(
          Files.createTempFile(library.resolveSibling(""), "stub", ".so"), elf.array());
    } catch (IOException e) {
      throw log.refusal(
          "its library " + library.getFileName() + " cannot be loaded: " + e.getMessage());
    }
  }

  private static void segment(ByteBuffer elf, int type, long at, long size, long alignment) {
    elf.putInt(type).putInt(READ_WRITE).putLong(at).putLong(at).putLong(at);
    elf.putLong(size).putLong(size).putLong(alignment);
  }
}
