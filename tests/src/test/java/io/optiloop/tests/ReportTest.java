package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Reports, as a real browser draws them. */
class ReportTest {
  @TempDir Path scratch;

  @Test
  void aRunsReportHasTheVerdictFirstAndThenEveryChart() throws Exception {
    Stored run = Cli.experiment(scratch, "williams-otto-constrained");
    assertThat(run.text("report.html")).doesNotContain("src=", "href=", "@import");
    String page = Tools.draw(run.folder().resolve("report.html"), scratch);
    assertThat(page)
        .contains("data-drawn=\"true\"")
        .containsSubsequence(
            "reached its true optimum",
            "Gap",
            "Settling",
            "Violations",
            "Failed solves",
            "Profit against the optimum",
            "time [min]",
            "Inputs",
            "XA &lt;= 0.8",
            "Estimates against measurements",
            "Modifiers",
            "Solver health",
            "class=\"map\"");
    assertThat(page.split("<canvas", -1)).hasSize(1 + 2 + 2 + 2 + 4 + 4 + 1 + 1 + 2);
  }

  @Test
  void aComparisonOverlaysTheMethodsAndPrintsATable() throws Exception {
    Cli compared =
        Cli.run("compare", "williams-otto", "--methods", "none,dme,gp", "--out", scratch).done();
    assertThat(compared.out())
        .containsPattern("none +completed +878\\d")
        .containsPattern("gp +completed +115\\d\\d");
    assertThat(new Stored(scratch.resolve("dme")).text("experiment.yaml")).contains("method: dme");
    assertThat(Tools.draw(scratch.resolve("report.html"), scratch))
        .contains("data-drawn=\"true\"", "optimum under dme, gp")
        .containsSubsequence("Steady", ">none<", ">dme<", ">gp<", ">optimum<");
  }

  @Test
  void aUsersTextStaysText() throws Exception {
    String name = "=</script><b>x";
    Stored run =
        Cli.experiment(
            scratch,
            Tank.write(scratch),
            "measurements={y: {}, '" + name + "': {plant: y, model: y}}",
            "objective.unit=<i>/*DATA*/");
    assertThat(run.text("trajectory.csv")).doesNotContain(",=", ",\"=");
    assertThat(run.column(name)).isEqualTo(run.column("y"));
    assertThat(Tools.draw(run.folder().resolve("report.html"), scratch))
        .contains("data-drawn=\"true\"", "=&lt;/script&gt;&lt;b&gt;x", "&lt;i&gt;/*DATA*/")
        .doesNotContain("<i>", "<b>x");
  }
}
