package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;

import io.optiloop.models.internal.io.CsvTable;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The archive, unpacked in a folder with spaces far from the checkout, and the manual run on it.
 */
class DistributionTest {
  @TempDir static Path shared;
  @TempDir Path scratch;

  private static Path home;

  @BeforeAll
  static void unpack() throws IOException {
    Path archive = Cli.ROOT.resolve("orchestrator/target/optiloop-1.0.0.zip");
    org.junit.jupiter.api.Assumptions.assumeTrue(
        Files.exists(archive) || System.getenv("CI") != null,
        "only 'mvn verify' makes the archive");
    Path folder = shared.resolve("program files");
    try (var zip = FileSystems.newFileSystem(archive);
        Stream<Path> entries = Files.walk(zip.getPath("/"))) {
      for (Path entry : entries.toList()) {
        Files.copy(entry, folder.resolve(entry.toString().substring(1)));
      }
    }
    home = folder.resolve("optiloop-1.0.0");
    assertThat(home.resolve("bin/optiloop").toFile().setExecutable(true)).isTrue();
  }

  private Cli shell(String script, String... classPath) throws IOException, InterruptedException {
    return Tools.run(
        scratch,
        Map.of(
            "PATH",
            home.resolve("bin") + File.pathSeparator + System.getenv("PATH"),
            "OPTILOOP_CLASSPATH",
            String.join(File.pathSeparator, classPath)),
        List.of(Tools.require("sh").toString(), "-ec", script));
  }

  @Test
  void runsTheMainJob() throws Exception {
    Cli run = shell("optiloop run williams-otto").done();
    assertThat(run.out()).contains("reached its true optimum");
    assertThat(run.err().lines()).allMatch(line -> line.matches("williams-otto: \\d+ of 151.*"));
    assertThat(scratch.resolve("results/williams-otto/report.html")).exists();
    assertThat(home)
        .isDirectoryContaining("glob:**LICENSE")
        .isDirectoryContaining("glob:**THIRD-PARTY.md");
    assertThat(home.resolve("bin/optiloop.cmd")).exists();
  }

  @Test
  void opensAnyNameUnderTheCLocale() throws Exception {
    // In octal, so that this JVM's own locale plays no part.
    assertThat(
            shell(
                    "export LC_ALL=C; f=$(printf 'K\\303\\274hler'); optiloop init three-tank $f;"
                        + " optiloop check $f; rm -r $f")
                .done()
                .out())
        .contains("K\u00fchler is valid");
  }

  @Test
  @Tag("long")
  void theTutorialWorksAsWritten() throws Exception {
    for (Manual.Block block : Manual.of("docs/tutorial.md").blocks()) {
      if (block.file() == null) {
        shell(block.text()).done();
      } else {
        Manual.write(block, scratch);
      }
    }
    assertThat(new Stored(scratch.resolve("first")).gap()).isLessThan(0.5);
    assertThat(new Stored(scratch.resolve("compared/none")).gap()).isGreaterThan(5);
    assertThat(CsvTable.read(scratch.resolve("sweep/runs.csv")).rows()).isEqualTo(20);
  }

  @Test
  void theLibraryPageWorksAsWritten() throws Exception {
    String classes = scratch.resolve("src/main/resources").toString();
    String jar = home.resolve("lib/optiloop.jar").toString();
    List<String> compile = new ArrayList<>(List.of("-proc:none", "-cp", jar, "-d", classes));
    for (Manual.Block block : Manual.of("docs/library.md").blocks()) {
      Path file = Manual.write(block, scratch);
      if (block.language().equals("java")) {
        compile.add(file.toString());
      }
    }
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, compile.toArray(String[]::new)))
        .isZero();
    Cli main =
        Tools.run(
                scratch,
                Map.of(),
                List.of(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                    "-cp",
                    jar + File.pathSeparator + classes,
                    "demo.Main"))
            .done();
    assertThat(Double.parseDouble(main.out())).isLessThan(0.5);
    assertThat(
            shell(
                    "optiloop run tank.yaml --set 'adaptation={method: secant, hold: 0}' || true",
                    classes)
                .err())
        .contains("adaptation.hold must be at least 1");
  }

  @Test
  void completionKnowsTheCommands() throws Exception {
    Tools.require("bash");
    assertThat(
            shell(
                    "optiloop completion > complete.sh; bash -c '. ./complete.sh;"
                        + " COMP_WORDS=(optiloop opt); COMP_CWORD=1; COMP_LINE=\"optiloop opt\";"
                        + " _complete_optiloop; echo $COMPREPLY'")
                .done()
                .out())
        .isEqualTo("optimum\n");
  }

  @Test
  void aLongRunStartsAnewWithTheOptimizingCompiler() throws Exception {
    Cli run =
        shell(
                "export OPTILOOP_JAVA_OPTS=-XX:+PrintCommandLineFlags; optiloop run williams-otto"
                    + " --set 'time.end=1100 min' --set adaptation=none --out 'long run'")
            .done();
    assertThat(
            run.out()
                .lines()
                .filter(line -> line.contains("UseSerialGC"))
                .map(flags -> flags.contains("TieredStopAtLevel=1")))
        .containsExactly(true, false);
    assertThat(CsvTable.read(scratch.resolve("long run/trajectory.csv")).rows()).isEqualTo(551);
  }
}
