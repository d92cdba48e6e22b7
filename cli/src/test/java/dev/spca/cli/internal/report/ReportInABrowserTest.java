package dev.spca.cli.internal.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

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
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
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
  void anyOfAThousandKeysCanBeFoundAndLinkedTo() throws IOException {
    List<OutputRecord> records = new ArrayList<>(Stories.learned("zulu", SENSORS));
    IntStream.range(0, 1_000).forEach(i -> records.add(Stories.dense("pump-" + i, 200, 2)));
    assertThat(Files.size(open(records))).isLessThan(10 << 20);
    assertThat(browser.findElement(By.tagName("h2")).getText()).as("most alarms").isEqualTo("zulu");

    browser.findElement(By.id("search")).sendKeys("p-987");
    browser.findElement(By.cssSelector("nav button")).click();
    browser.navigate().refresh();
    assertThat(browser.findElement(By.tagName("h2")).getText()).isEqualTo("pump-987");
    assertThat(labels("PC 2")).hasSize(24);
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

  private Path open(List<OutputRecord> records) throws IOException {
    Report report = new Report("test", Set.of());
    records.forEach(report::add);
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
