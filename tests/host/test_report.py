"""The report, in a real browser."""

import re
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

from magnets import ROOT, Results


@pytest.fixture
def browser():
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not program or not driver:
        pytest.skip("there is no chromium with its driver")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in (
        "--headless",
        "--no-sandbox",
        "--disable-dev-shm-usage",
        "--window-size=1900,1000",
    ):
        options.add_argument(flag)
    options.add_argument("--disable-background-networking")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened


def shown_at(browser, element):
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
    webdriver.ActionChains(browser).move_to_element(element).perform()
    return browser.find_element(By.ID, "hover").text


def test_a_discharges_report_fills_the_page_and_answers_the_pointer(release, browser):
    case = (ROOT / "examples/cliq.yaml").read_text().replace("duration: 0.6", "duration: 0.02")
    (release.folder / "case.yaml").write_text(case)
    release("run", "case.yaml", "--out", "out")
    results = Results(release.folder / "out")
    browser.get((results.folder / "report.html").as_uri())

    charts = browser.find_elements(By.CSS_SELECTOR, ".charts > svg")
    assert max(chart.rect["x"] + chart.rect["width"] for chart in charts) > 0.9 * 1900

    # The values under the pointer are a row of the time series.
    chart = browser.find_element(By.CSS_SELECTOR, "g.chart[data-y^='current']")
    time, *currents = map(float, re.findall(r": (\S+)$", shown_at(browser, chart), re.MULTILINE))
    row = results.series[abs(results.series["time"] - time).argmin()]
    assert 0.005 < time < 0.015
    assert currents[0] == pytest.approx(row["current"], rel=1e-3)

    # The slider takes the temperature map back to the start.
    Select(browser.find_element(By.ID, "component")).select_by_visible_text("temperature")
    strand = browser.find_element(By.CSS_SELECTOR, "#strands circle")
    at_end = float(re.search(r"temperature: (\S+) K", shown_at(browser, strand))[1])
    browser.find_element(By.ID, "time").send_keys(Keys.HOME)
    assert "temperature: 1.9 K" in shown_at(browser, strand)
    assert at_end > 2.5

    browser.set_window_size(500, 800)
    assert browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []
