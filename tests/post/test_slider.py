"""The report in a real browser."""
import base64
import io
import os
import shutil

import numpy as np
import pytest
from PIL import Image
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

import synthetic

MARKUP = "</p><img src=x onerror=document.title=1>"


@pytest.fixture
def browser(tmp_path):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                 "disable-background-networking", "disable-component-update",
                 "window-size=1000,900", f"user-data-dir={tmp_path / 'profile'}",
                 *(["no-sandbox"] if os.geteuid() == 0 else [])]:
        options.add_argument("--" + flag)
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


def pixels(image):
    data = base64.b64decode(image.get_attribute("src").partition(",")[2])
    return np.array(Image.open(io.BytesIO(data)).convert("RGB"), dtype=int)


def test_the_slider_moves_the_field_and_the_marker(post, browser, tmp_path):
    run = synthetic.write_run(tmp_path / "run", synthetic.quadrilaterals(6, 40), synthetic.waves(5),
                              times=(0, 25, 50, 100), top=MARKUP, case="a.prm", warnings=[MARKUP])
    post("report", run, "--units", "mm")
    page = shutil.move(run / "report" / "index.html", tmp_path / "alone.html")
    shutil.rmtree(run)
    browser.get(page.as_uri())

    def shown(selector):
        element, = [part for part in browser.find_elements(By.CSS_SELECTOR, f".slider {selector}")
                    if part.is_displayed()]
        return element

    slider, curve = shown("input"), shown(".curve img")
    labels, colours = [], []
    for key in (Keys.END, Keys.LEFT, Keys.LEFT, Keys.LEFT):
        slider.send_keys(key)
        labels.append(shown("p").text)
        picture = pixels(shown(".body img"))
        colours.append(abs(picture[..., 0] - picture[..., 2]).mean())
        # The marker's centre lies on the blue line of the picture.
        marker, frame, drawing = shown(".marker").rect, curve.rect, pixels(curve)
        row, column = (round((marker[at] + marker[size] / 2 - frame[at]) / frame[size] * count)
                       for at, size, count in zip("yx", ("height", "width"), drawing.shape))
        near = drawing[row - 2:row + 3, column - 2:column + 3]
        assert (near[..., 2] - near[..., 0]).max() > 100
    assert labels == [f"Time {time} s: displacement {travel} mm, load {stress} MPa"
                      for time, travel, stress
                      in [(100, 18, 13.53), (50, 9, 11.39), (25, 4.5, 10.71), (0, 0, 0)]]
    assert np.all(np.diff(colours) < 0)
    assert browser.title == "a.prm – kinkband report"
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0
    assert browser.execute_script("return [...document.images].every(image => image.naturalWidth)")
