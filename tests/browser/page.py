#!/usr/bin/env python3
"""Tests the page of `dump --html` in Chromium, with real pointer and key events.

    tests/browser/page.py ESOJIT [FOLDER]

With a FOLDER, a screenshot of each language's page is left there.
"""

import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
from chromium import Chromium

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
STAGES = ["ir", "opt", "clif", "asm"]
IN_VIEW = """(([row, list]) => row.top >= list.top - 1 && row.bottom <= list.bottom + 1)(
    [it, it.closest('.list')].map(box => box.getBoundingClientRect()))"""


class Page(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.browser = Chromium()
        cls.addClassCleanup(cls.browser.close)

    def setUp(self):
        signal.alarm(300)
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def tearDown(self):
        self.assert_quiet()

    def assert_quiet(self):
        """The page threw nothing, logged nothing and asked for nothing but itself."""
        for event in ["Runtime.exceptionThrown", "Log.entryAdded"]:
            self.assertEqual(self.browser.heard(event), [])
        self.assertEqual(len(self.browser.heard("Network.requestWillBeSent")), 1)

    def show(self, file, text=None, *flags, scheme="light"):
        folder = EXAMPLES if text is None else self.folder
        if text is not None:
            (folder / file).parent.mkdir(exist_ok=True)
            (folder / file).write_text(text, encoding="utf-8")
        page = self.folder / "page.html"
        subprocess.run([ESOJIT, "dump", file, "--html", "-o", page, *flags], cwd=folder, check=True)
        self.browser.open(page, scheme)
        return self.browser

    def test_pointing_lights_the_counterparts_and_no_others(self):
        page = self.show("a.b", "é𝄞 ,\n.\n")
        page.point("#source .command", 1)
        for stage in STAGES:
            self.assertTrue(page.all(f"#{stage} .pointed"), stage)
        self.assertRegex("\n".join(page.all("#asm .pointed")), "; write_byte")
        self.assertNotRegex("\n".join(page.all("#ir .pointed")), "read")
        page.point("#ir .row", ["read" in line for line in page.all("#ir .row")].index(True))
        self.assertEqual(page.all("#source .command.pointed"), [","])
        page.point("h1")
        self.assertEqual(page.all(".pointed"), [])

    def test_a_click_brings_the_counterparts_into_view(self):
        page = self.show("a.b", ",." * 24 + "\n" + ",." * 24 + "\n,\n")
        page.click("#source .gutter", 2)
        page.point("h1")
        for stage in STAGES:
            self.assertTrue(page.all(f"#{stage} .selected", IN_VIEW)[0], stage)
        self.assertEqual(page.all("#status"), ["a.b:3:1"])

    def test_the_keyboard_does_what_the_pointer_does(self):
        page = self.show("a.b", ",\n.,\n")
        page.press("ArrowDown", "ArrowDown")
        self.assertEqual(page.all("#source .row.selected"), ["2.,"])
        page.press(".", ".", ",")
        self.assertEqual(page.all("#source .command.selected"), ["."])
        page.press("ArrowRight", "ArrowUp")
        self.assertEqual(page.value("document.activeElement.ariaLabel"), "IR")
        self.assertEqual(page.all("#source .row.selected"), ["1,"])
        page.press("Tab", "Tab", "Tab")
        first = page.all("#asm [aria-selected=true]")
        page.press("n")
        self.assertEqual([first, page.all("#asm [aria-selected=true]")], [[line] for line in page.all("#asm .selected")[:2]])
        page.press("Escape")
        self.assertEqual(page.all(".selected"), [])

    def test_markup_in_a_source_or_its_name_stays_text(self):
        comment = "# </script><img src=x onerror=alert(1)><!--<script>&amp;"
        name = "<i></script>.ringcode"
        page = self.show(name, f"{comment}\nDR. DRC^")
        self.assertEqual(page.all("h1"), [name])
        self.assertEqual("".join(page.all("#source .row")[:2]), f"1{comment}")
        self.assertEqual((page.all("img"), len(page.all("script"))), ([], 2))

    def test_tengwar_are_drawn(self):
        page = self.show("grid-tengwar.ringcode")
        widths = page.all("#source use", "it.getBBox().width")
        self.assertTrue(widths and min(widths) > 0)
        page.click("#source .tengwa.command")
        self.assertTrue(page.all("#ir .selected"))

    def test_the_colours_follow_the_system_and_the_button(self):
        ink = "getComputedStyle(document.body).color"
        light = self.show("hello.b").value(ink)
        page = self.show("hello.b", scheme="dark")
        self.assertNotEqual(page.value(ink), light)
        page.click("#theme")
        self.assertEqual(page.value(ink), light)
        page.click("#toggles button", 3)
        self.assertEqual(page.all("#clif", "it.offsetWidth"), [0])

    def test_the_legend_opens_and_closes(self):
        page = self.show("a.b", ",.[>]")
        shown = lambda: [text for text in page.all("#legend dt", "it.offsetWidth ? it.textContent : ''") if text]
        self.assertEqual(shown(), [])
        page.click("#explain")
        self.assertLessEqual({"[3]", "scan", "write_byte"}, set(shown()))
        page.press("Escape")
        self.assertEqual(shown(), [])

    def test_passes_follow_one_another(self):
        page = self.show("a.b", ",[->+<]>.", "--passes")
        self.assertRegex("\n".join(page.all("#opt .comment")), r"(?s)after guards.*after counted-loops")

    def test_a_profile_shades_the_hot_loop_and_tells_of_its_tiers(self):
        page = self.show("a.b", "+\n[>+<]", "--profile", "--timeout", "1")
        self.assertIn("[", page.all("#source .warm"))
        self.assertRegex("\n".join(page.all("#decisions button")), r"(?s)2:1.*is hot.*2:1compiled")
        self.assertRegex(page.all("#spots button")[0], "%2:1machine code")
        page.click("#spots button")
        self.assertEqual(page.all("#source .row.selected"), ["2[>+<]"])

    def test_a_large_source_keeps_the_document_small(self):
        for text, last in [("+[->+<]>.," * 200_000 + "\nend", "2end"), (".\n" * 1_000_000 + "end", "1000001end")]:
            page = self.show("a.b", text)
            page.press("End")
            self.assertEqual(page.all("#source .row.selected", f"[it.textContent, {IN_VIEW}]"), [[last, True]])
            self.assertLess(len(page.all(".row")), 500)
            self.assertEqual(len(page.all(".note")), len(STAGES))

    def test_an_empty_source_has_a_page(self):
        self.show("a.b", "", "--profile").press("ArrowDown", ".", "n", "End")
        self.assertEqual(self.browser.all("#source .row"), [])

    def test_every_language_has_every_stage(self):
        files = ["mandelbrot.row", "hello.b", "grid-life.ringcode", "meltdown.idtm", "ring-odometer.ry", "latin-automaton.larc"]
        for index, file in enumerate(files):
            given = (EXAMPLES / file).with_suffix(".in")
            flags = ["--profile", "--timeout", "2", "--max-output", "100k"] + ["--input", given] * given.exists()
            page = self.show(file, None, *flags, scheme=["light", "dark"][index % 2])
            for stage in STAGES:
                self.assertTrue(page.all(f"#{stage} .operation"), (file, stage))
            page.click("#spots button" if page.all("#spots button") else "#source .gutter")
            if SCREENSHOTS:
                page.screenshot(Path(SCREENSHOTS[0], f"{file}.png"))
            self.assert_quiet()


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    ESOJIT, SCREENSHOTS = Path(sys.argv[1]).resolve(), sys.argv[2:]
    unittest.main(argv=sys.argv[:1])
