package io.optiloop.fmus.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.optiloop.fmus.internal.archive.FmuArchive;
import io.optiloop.fmus.internal.archive.Platform;
import io.optiloop.fmus.internal.archive.ZipWriter;
import io.optiloop.fmus.internal.toolchain.Programs;
import io.optiloop.models.BadInputException;
import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(StrictMock.class)
class ArchiveTest {
  private static final String XML = FmuArchive.DESCRIPTION;
  private static final StartValues ONE = StartValues.NONE.with("u", 1);

  @TempDir Path folder;

  @Test
  void backslashesAndAMisnamedBinaryAreWarnings() throws Exception {
    Mock mock = new Mock(2, folder).move("resources/k.txt", "resources\\k.txt");
    mock.move(mock.binary, mock.binary.replace("mock", "other").replace('/', '\\'));
    assertThat(mock.afterOneSecond(ONE, "resource")).containsExactly(2.5);
    assertThat(String.join("\n", mock.warnings)).contains("backslashes", "mock.so", "other.so");
  }

  @Test
  void namesThePlatformsThatArePresentAndTheOneNeeded() throws Exception {
    Mock mock = new Mock(2, folder);
    Path file = mock.move(mock.binary, "binaries/win64/mock.dll").file();
    assertThatThrownBy(mock::plant).hasMessageContainingAll("only win64", "linux");
    assertThat(FmuInfo.describe(file)).contains("win64", "no: this system needs", "offset");
    FmuArchive archive =
        new FmuArchive(
            mock.move("resources/k.txt", "binaries/aarch64-darwin/mock.dylib").file(), w -> {});
    assertThat(archive.binary("mock", 2, new Platform("windows", "x86_64"), w -> {}))
        .endsWith(".dll");
    assertThat(archive.binary("mock", 3, new Platform("darwin", "aarch64"), w -> {}))
        .endsWith(".dylib");
  }

  @Test
  void findsALibraryBesideTheBinaryAndNamesOneThatIsMissing() throws Exception {
    Mock mock = new Mock(2, folder);
    Path helper = folder.resolve("libbeside.so.3");
    Path source = Files.writeString(folder.resolve("helper.c"), "int helper(void) { return 42; }");
    // It has no SONAME, so loading it by its path beforehand would not do.
    FmuTools.compile("-shared", "-fPIC", "-o", helper.toString(), source.toString());
    mock.entries.put(
        mock.binary, Mock.compile(folder, "-DHELPER", "-L" + folder, "-l:libbeside.so.3"));
    assertThatThrownBy(() -> mock.afterOneSecond(ONE, "x"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("system library libbeside.so.3");
    mock.entries.put(mock.binary.replace("mock.so", "libbeside.so.3"), Files.readAllBytes(helper));
    assertThat(mock.afterOneSecond(ONE, "resource")).containsExactly(42);
  }

  @Test
  void bringsThePythonThatABinaryExpectsOfItsHost() throws Exception {
    String query = "import sysconfig; exit(not sysconfig.get_config_var('LDLIBRARY').count('.so'))";
    assumeTrue(
        Programs.find("python3").stream()
            .anyMatch(
                python ->
                    Programs.run(
                            List.of(python.toString(), "-c", query), folder, Duration.ofMinutes(1))
                        .succeeded()),
        "needs Python with its shared library");
    Mock mock = new Mock(2, folder);
    Path source =
        Files.writeString(
            folder.resolve("helper.c"),
            """
            extern char _Py_NoneStruct;
            int PyGILState_Ensure(void), PyRun_SimpleStringFlags(const char *, void *);
            void PyGILState_Release(int);
            int helper(void) {
              int state = PyGILState_Ensure();
              int status = PyRun_SimpleStringFlags("import math; assert math.factorial(4) == 24", 0);
              PyGILState_Release(state);
              return status == 0 && &_Py_NoneStruct ? 24 : -1;
            }
            """);
    mock.entries.put(mock.binary, Mock.compile(folder, "-DHELPER", source.toString()));
    PlantSource python = mock.isolated();
    for (int instance = 0; instance < 2; instance++) {
      try (Plant plant = python.start(ONE)) {
        assertThat(FmuTools.read(python, plant, "resource")).containsExactly(24);
      }
    }
  }

  @Test
  void namesAMissingFunctionOnlyWhenItIsNeeded() throws Exception {
    Mock mock = new Mock(2, folder);
    mock.entries.put(mock.binary, Mock.compile(folder, "-Dfmi2DoStep=other"));
    assertThatThrownBy(() -> mock.afterOneSecond(ONE, "x"))
        .hasMessageContaining("does not export fmi2DoStep");
    try (Plant plant = mock.plant(FmuOptions.Kind.ME).start(ONE)) {
      plant.step(0, 1);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,UTF-8,true",
    "UTF-16,UTF-16,false",
    "ISO-8859-1,ISO-8859-1,false",
    "UTF-8,ISO-8859-1,false"
  })
  void honoursTheEncoding(String declared, Charset actual, boolean mark) throws IOException {
    String xml =
        (mark ? "\uFEFF" : "")
            + "<?xml version=\"1.0\" encoding=\""
            + declared
            + "\"?>"
            + Mock.description(2).replace("\"K\"", "\"°C\"");
    Path file = zip(Map.of(XML, xml.getBytes(actual)));
    assertThat(Fmus.description(file, warning -> {}).numbers().get(0).unit()).isEqualTo("°C");
  }

  @Test
  void aDescriptionThatBreaksTheSchemaStillRuns() throws Exception {
    Mock mock =
        new Mock(2, folder).replace("index=\"6\"", "index=\"600\"").replace("\"steps\"", "\"pid\"");
    mock.replace("<DefaultExperiment", "<Vendor odd=\"1\"/><DefaultExperiment stepSize=\"\"");
    assertThat(mock.afterOneSecond(ONE, "y")).containsExactly(3);
    assertThat(mock.warnings).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"../out", "a/../../out", "..\\out", "/out", "C:\\out"})
  void refusesAnEntryOutsideItsFolder(String name) throws IOException {
    assertRefused(zip(Map.of(XML, new byte[0], name, new byte[1])), "outside");
  }

  @Test
  void refusesWhatIsNoUsableFmu() throws IOException {
    assertRefused(folder.resolve("absent.fmu"), "no such file");
    assertRefused(folder, "folder");
    assertRefused(Files.writeString(folder.resolve("text.fmu"), "hello"), "no zip archive");
    assertRefused(zip(Map.of("plant/" + XML, new byte[0])), "not at the top");
    assertRefused(described("<fmiModelDescription fmiVersion=\"4.0\"/>"), "FMI 4.0");
    assertRefused(described("<fmiModelDescription fmiVersion=\"3.0\"/>"), "neither");
    assertRefused(
        described("<fmiModelDescription fmiVersion=\"1.0\" modelIdentifier=\"m\"/>"),
        "FMI 1.0 Model Exchange");
    assertRefused(described("<a>\n<b></a>"), XML + ":2");
    assertRefused(described("<a>".repeat(300)), "OPTILOOP_MAX_NESTING");
    Path secret = Files.writeString(folder.resolve("secret"), "x");
    assertRefused(
        described("<!DOCTYPE a [<!ENTITY e SYSTEM '" + secret.toUri() + "'>]><a>&e;</a>"),
        "DOCTYPE");
  }

  @Test
  void refusesTooManyEntries() throws IOException {
    Path file = folder.resolve("many.fmu");
    try (ZipOutputStream zip =
        new ZipOutputStream(new java.io.BufferedOutputStream(Files.newOutputStream(file)))) {
      zip.setLevel(0);
      for (int i = 0; i <= 100_000; i++) {
        zip.putNextEntry(new ZipEntry("" + i));
      }
    }
    assertRefused(file, "OPTILOOP_MAX_FMU_ENTRIES");
  }

  @ParameterizedTest
  @CsvSource({"-2,OPTILOOP_MAX_FMU_BYTES", "10,larger than it declares"})
  void holdsEntriesToTheLimitAndToTheirDeclaredSize(int declared, String reason)
      throws IOException {
    byte[] bytes = ZipWriter.zip(Map.of(XML, new byte[100_000]));
    int directory = new String(bytes, StandardCharsets.ISO_8859_1).indexOf("PK\1\2");
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(directory + 24, declared);
    assertRefused(Files.write(folder.resolve("large.fmu"), bytes), reason);
  }

  private static void assertRefused(Path file, String reason) {
    assertThatThrownBy(() -> Fmus.plant(file, FmuOptions.defaults(warning -> {})))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(file.toString(), reason);
  }

  private Path described(String xml) throws IOException {
    return zip(Map.of(XML, xml.getBytes(StandardCharsets.UTF_8)));
  }

  private Path zip(Map<String, byte[]> entries) throws IOException {
    return Files.write(folder.resolve("made.fmu"), ZipWriter.zip(entries));
  }
}
