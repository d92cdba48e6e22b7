package dev.spca.cli.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spca.cli.internal.Tables;
import dev.spca.core.Incident;
import dev.spca.core.Score;
import dev.spca.core.SolverReport;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.Origin;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.PathRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.RejectionCause;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.LongUnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogType;

class ReportInABrowserTest {
  private static final List<String> SENSORS =
      List.of("flow", "power", "rpm", "current", "hum", "pH");

  private static final long NOON = Instant.parse("2026-03-01T12:00:00Z").toEpochMilli();

  private static ChromeDriver browser;

  @TempDir Path folder;

  @BeforeAll
  static void startBrowser() {
    Optional<File> chromium = installed("chromium", "chromium-browser", "google-chrome");
    Optional<File> driver = installed("chromedriver");
    if (chromium.isEmpty() || driver.isEmpty()) {
      assertThat(System.getenv("CI")).as("CI needs chromium and chromedriver").isNull();
      return;
    }
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(chromium.get())
            .addArguments(
                "--headless", "--no-sandbox", "--disable-dev-shm-usage", "--window-size=1440,1700");
    browser =
        new ChromeDriver(
            new ChromeDriverService.Builder().usingDriverExecutable(driver.get()).build(), options);
  }

  @BeforeEach
  void needsABrowser() {
    assumeTrue(browser != null, "chromium and chromedriver are not installed");
  }

  /** A script's error, and any request or script that the page's policy blocks, would be here. */
  @AfterEach
  void theConsoleIsSilent() {
    if (browser != null) {
      assertThat(browser.manage().logs().get(LogType.BROWSER).getAll()).isEmpty();
    }
  }

  @AfterAll
  static void stopBrowser() {
    if (browser != null) {
      browser.quit();
    }
  }

  @Test
  void aStreamsPageShowsItsLoadingsItsHistoryAndTheCulprit() throws IOException {
    open(Stories.learned("pump", SENSORS));
    assertThat(labels("PC 1")).contains("flow", "power", "rpm", "current").doesNotContain("hum");
    assertThat(labels("Loadings")).contains("flow", "PC 1");
    assertThat(labels("Anomaly")).contains("limit", "alarm", "flow");
    for (String title : List.of("Average regret", "Subspace change", "Explained variance")) {
      assertThat(labels(title)).as(title).hasSizeGreaterThan(3);
    }
    assertThat(card("Strongest alarms").findElement(By.cssSelector("tr + tr")).getText())
        .startsWith("1,500")
        .contains("flow");
  }

  @Test
  void eachIncidentUnfoldsIntoItsCulpritsReadingsBesideWhatWasExpected() throws IOException {
    List<OutputRecord> records =
        new ArrayList<>(Stories.incident("pump", 1, "<img src=x>", Incident.Reason.LEARNED));
    for (int id = 2; id <= 4; id++) {
      records.addAll(Stories.incident("pump", id, "flow", Incident.Reason.RECOVERED));
    }
    open(records);
    List<WebElement> incidents = card("Incidents").findElements(By.tagName("details"));
    assertThat(incidents.get(0).getText())
        .contains("#4", "rows 400–409", "flow 80%", "reading", "expected", "70", "90");

    WebElement mildest = incidents.get(3);
    assertThat(mildest.findElements(By.tagName("svg"))).isEmpty();
    mildest.findElement(By.tagName("summary")).click();
    await()
        .pollInSameThread()
        .untilAsserted(
            () -> assertThat(mildest.getText()).contains("<img src=x>", "as normal", "reading"));
    assertThat(browser.findElements(By.tagName("img"))).isEmpty();
  }

  @Test
  void rowsThatHaveTimesAreDrawnByThem() throws IOException {
    open(dated(row -> NOON + 60_000 * row));
    assertThat(labels("Anomaly")).contains("18:00", "Mar 2", "Mar 3").doesNotContain("row");
    assertThat(labels("Subspace change")).contains("time, from 2026-03-01 16:10:00 UTC");
    assertThat(card("Strongest alarms").findElement(By.cssSelector("tr + tr")).getText())
        .startsWith("1,500 2026-03-02 13:00:00 UTC");
  }

  @Test
  void timesThatGoBackAreNoAxis() throws IOException {
    open(dated(row -> NOON + 60_000 * (row % 1000)));
    assertThat(labels("Anomaly")).contains("row").noneMatch(label -> label.startsWith("time"));
  }

  @Test
  void anIncidentsCulpritsShareOneAxis() throws IOException {
    Score.Culprit first =
        new Score.Culprit(
            "flow", 0.6, OptionalDouble.of(9), OptionalDouble.of(1), List.of(1.0, 2.0));
    Score.Culprit later = new Score.Culprit("rpm", 0.4, OptionalDouble.of(7), OptionalDouble.of(2));
    open(Stories.openIncident(first, later));

    assertThat(labels("Incidents")).filteredOn("row"::equals).hasSize(3);
    assertThat(labels("Incidents")).noneMatch(label -> label.startsWith("time"));
  }

  private static List<OutputRecord> dated(LongUnaryOperator timeOfRow) {
    return Stories.learned("pump", SENSORS, row -> OptionalLong.of(timeOfRow.applyAsLong(row)));
  }

  @Test
  void namesStayTextEverywhere() throws IOException {
    String key = "</script><b>{{script}}";
    List<String> names =
        List.of("<script>", "<img src=x>", "__proto__", "{a|b}{c}", "<!--", "$1\\");
    open(Stories.learned(key, names));
    assertThat(browser.findElement(By.tagName("h2")).getText()).isEqualTo(key);
    assertThat(labels("PC 1")).containsAll(names.subList(0, 4));

    WebElement bars = card("PC 1").findElement(By.className("chart"));
    for (int bar = 0; bar < 4; bar++) {
      new Actions(browser).moveToElement(bars, 0, 22 * bar - 33).perform();
      String name = labels("PC 1").get(bar);
      await()
          .pollInSameThread()
          .untilAsserted(
              () ->
                  assertThat(bars.findElement(By.xpath("./div[2]")).getDomProperty("textContent"))
                      .startsWith(name));
    }
    assertThat(browser.findElements(By.cssSelector("img, h2 b, nav b, main script"))).isEmpty();
  }

  @Test
  void aWideBatchFitShowsItsConvergenceAndAWindowOfItsLoadings() throws IOException {
    List<OutputRecord> records = new ArrayList<>(Stories.rounds("fit", 200));
    records.add(Stories.dense("fit", 5_000, 5));
    for (double lambda : new double[] {0.9, 0.7, 0.8, 0.4}) {
      records.add(new PathRecord("fit", 0, lambda, 7, 0.5, SolverReport.Status.CONVERGED));
    }
    open(records);
    assertThat(card("Penalty path").getText()).contains("0.8 7 50.0%", "0.4").doesNotContain("0.9");
    assertThat(card("Convergence").getText()).contains("200 rounds", "16 MB");
    assertThat(card("PC 5").getText()).contains("5,000 features, top 12");
    assertThat(browser.findElements(By.cssSelector("svg path"))).hasSizeBetween(5 * 30, 1_500);
  }

  @Test
  void aFitWithOneRoundRecordShowsItsFiguresAndNoEmptyCurve() throws IOException {
    open(Stories.rounds("fit", 1));
    assertThat(card("Convergence").getText()).contains("1 round", "objective 8", "residual 0.9");
  }

  @Test
  void anyOfAThousandKeysCanBeFoundAndLinkedTo() throws IOException {
    List<OutputRecord> records = new ArrayList<>(Stories.learned("zulu", SENSORS));
    IntStream.range(0, 1_000).forEach(i -> records.add(Stories.dense("pump-" + i, 200, 2)));
    assertThat(Files.size(open(records))).isLessThan(10 << 20);
    assertThat(browser.findElement(By.tagName("main")).getText())
        .contains("Overview", "1,001 keys");

    browser.findElement(By.id("search")).sendKeys("p-987");
    browser.findElement(By.cssSelector("nav button")).click();
    browser.navigate().refresh();
    assertThat(browser.findElement(By.tagName("h2")).getText()).isEqualTo("pump-987");
    assertThat(labels("PC 2")).hasSize(24);
  }

  @Test
  void aFleetOpensOnAnOverviewThatCanBeSearchedAndSorted() throws IOException {
    String hostile = "<img src=x>" + "-and-a-long-name".repeat(8);
    List<OutputRecord> records = new ArrayList<>();
    Stream.of("a", "b", hostile).forEach(key -> records.add(Stories.dense(key, 6, 1)));
    records.addAll(Stories.incident("b", 1, "flow", Incident.Reason.RECOVERED));
    records.add(Stories.incident(hostile, 2, "<b>rpm", Incident.Reason.RECOVERED).get(0));
    open(records);

    assertThat(listedKeys()).containsExactly(hostile, "b", "a");
    assertThat(
            card("Incidents of all keys")
                .findElements(By.cssSelector("svg path[stroke-width='1.5']")))
        .as("an open bar and a closed one")
        .map(bar -> bar.getDomAttribute("fill"))
        .hasSize(2)
        .containsOnlyOnce("#fff");
    card("Keys").findElement(By.xpath(".//button[.='Key']")).click();
    assertThat(listedKeys()).containsSubsequence("a", "b");
    browser.findElement(By.id("filter")).sendKeys("<b>rpm");
    assertThat(listedKeys()).containsExactly(hostile);
    assertThat(browser.findElements(By.cssSelector("img, main b"))).isEmpty();
    card("Keys").findElement(By.cssSelector("td button")).click();
    assertThat(browser.findElement(By.tagName("h2")).getText()).isEqualTo(hostile);
  }

  private static List<String> listedKeys() {
    return card("Keys").findElements(By.cssSelector("td button")).stream()
        .map(WebElement::getText)
        .toList();
  }

  @Test
  void aCcaShowsBothSidesOfEachPair() throws IOException {
    open(List.of(Stories.cca("default")));
    assertThat(labels("Pair 1")).contains("x: a", "y: a");
    assertThat(labels("Correlations")).contains("0.9");
  }

  @Test
  void aKeyWithoutAModelSaysWhy() throws IOException {
    Origin origin = Origin.line("plant.csv", 7);
    open(
        List.of(
            new NoticeRecord("new", 0, NoticeRecord.TOO_FEW_ROWS, "only 3 rows"),
            new RejectedRecord(
                "new", 0, RejectionCause.WRONG_WIDTH, "found 2", origin, new byte[0])));
    assertThat(browser.findElement(By.tagName("main")).getText())
        .contains("No model", "only 3 rows", "wrong-width", "plant.csv line 7: found 2");
  }

  @Test
  void theScreePlotGoesPastTheComponentsAndNoiseIsNoGroup() throws IOException {
    open(List.of(Stories.withNoise("k")));
    assertThat(labels("Scree plot")).contains("in the model", "further", "50.0%", "5.0%");
    assertThat(card("PC 3").getText()).contains("only noise");
    assertThat(labels("Loadings")).contains("x1", "x2");
    assertThat(browser.findElement(By.tagName("main")).getText())
        .contains("95.5%")
        .doesNotContain("x3", "x4");
  }

  @Test
  void rowsArePlottedOnTheChosenComponentsWithTheirLabelsAsText() throws IOException {
    openWithRows(
        "k,2,ann,red,-1,-1,5\nk,3,'=<img src=x>,red,0,0,6\nk,4,bob,blue,1,1,7\nk,5,cy,blue,1,-1,8\n");
    assertThat(labels("Rows")).contains("PC 1", "PC 2", "red", "blue");
    WebElement plot = card("Rows").findElement(By.className("chart"));
    WebElement second = plot.findElements(By.cssSelector("path[fill-opacity='0.65']")).get(3);
    new Actions(browser).moveToElement(second).perform();
    await()
        .pollInSameThread()
        .untilAsserted(() -> assertThat(plot.getText()).contains("name: =<img src=x>", "line 3"));
    assertThat(browser.findElements(By.tagName("img"))).isEmpty();

    card("Rows").findElement(By.xpath(".//label[2]//option[3]")).click();
    assertThat(labels("Rows")).contains("PC 1", "PC 3 (noise)", "8").doesNotContain("PC 2");
    assertThat(labels("Scree plot")).as("the other charts stay").isNotEmpty();
  }

  @Test
  void aLongFileIsSampledAndItsOutlierStays() throws IOException {
    StringBuilder rows = new StringBuilder();
    for (int line = 2; line < 20_002; line++) {
      boolean far = line == 12_345;
      rows.append(
          "k,%d,%s,red,%s,%s,0\n"
              .formatted(
                  line, far ? "outlier" : "r" + line, Math.sin(line), far ? 900 : Math.cos(line)));
    }
    assertThat(openWithRows(rows.toString())).content(UTF_8).contains("\"outlier\"");
    assertThat(card("Rows").getText()).contains("of the 20,000 rows");
    assertThat(browser.executeScript("return document.querySelectorAll('svg path').length"))
        .isInstanceOfSatisfying(Long.class, marks -> assertThat(marks).isBetween(1_500L, 3_200L));
  }

  private Path openWithRows(String rows) throws IOException {
    Tables.write(folder.resolve("estimates.jsonl"), List.of(Stories.withNoise("k")));
    Files.writeString(folder.resolve("scores.csv"), "key,line,name,kind,PC1,PC2,PC3\n" + rows);
    return open(Report.ofFolders(List.of(folder), Set.of(), record -> {}));
  }

  private Path open(List<OutputRecord> records) throws IOException {
    Report report = new Report("test", Set.of(), record -> {});
    records.forEach(report::add);
    return open(report);
  }

  private Path open(Report report) throws IOException {
    Path page = folder.resolve("report.html");
    report.write(page);
    browser.get(page.toUri().toString());
    return page;
  }

  private static WebElement card(String title) {
    return browser.findElement(By.xpath("//section[h3='" + title + "']"));
  }

  private static List<String> labels(String title) {
    return card(title).findElements(By.cssSelector("svg text")).stream()
        .map(label -> label.getDomProperty("textContent"))
        .toList();
  }

  private static Optional<File> installed(String... names) {
    return Pattern.compile(File.pathSeparator)
        .splitAsStream(System.getenv("PATH"))
        .flatMap(directory -> Stream.of(names).map(name -> new File(directory, name)))
        .filter(File::canExecute)
        .findFirst();
  }
}
