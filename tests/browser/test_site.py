"""Every page of the built site, as a reader with a phone meets it."""

import json
import re
from types import SimpleNamespace
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from explorer_driver import Watch, read_all
from explorer_oracle import assert_right
from playwright.sync_api import expect

import qslib
from qslib.booktools.chapters import chapters

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("site")]

SIDEWAYS = "document.documentElement.scrollWidth - document.documentElement.clientWidth"
# An unknown command is no error to MathJax, which prints it in red.
BAD_FORMULAS = """() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const bad = [
    ...all(".math").filter((formula) => !formula.querySelector("mjx-container")),
    ...all("mjx-merror, merror, [data-mjx-error], mtext[mathcolor=red]"),
  ].map((element) => element.textContent);
  const prose = (document.querySelector("article") ?? document.body).cloneNode(true);
  const verbatim =
    "pre, code, script, style, .math, mjx-container, .qslib-explorer, .qslib-playground";
  for (const element of prose.querySelectorAll(verbatim)) element.remove();
  return [...bad, ...(prose.textContent.match(/\\$\\S[^$\\n]*\\$|\\\\[a-zA-Z]{2,}/g) ?? [])];
}"""


@pytest.fixture(scope="module")
def pages(site):
    """Each page's markup by its path. Folders such as _static hold templates, not pages."""
    found = {
        path.relative_to(site).as_posix(): BeautifulSoup(path.read_bytes(), "html.parser")
        for path in sorted(site.rglob("*.html"))
        if not path.relative_to(site).parts[0].startswith("_")
    }
    assert len(found) > 3, f"{site} holds no site"
    return found


def visit(page, watch, address):
    watch.clear()
    page.goto(address)
    page.evaluate("window.MathJax?.startup?.promise.then(() => document.fonts.ready).then(() => 0)")
    found = SimpleNamespace(formulas=page.evaluate(BAD_FORMULAS), sideways=page.evaluate(SIDEWAYS))
    found.views = read_all(page)
    page.evaluate("document.querySelectorAll('details').forEach((folded) => folded.open = true)")
    found.sideways = max(found.sideways, page.evaluate(SIDEWAYS))
    # A browser asks a server's root for its icon by itself.
    found.outside, found.failed = (
        [url for url in urls if not url.endswith("/favicon.ico")]
        for urls in (watch.outside, watch.failed)
    )
    found.errors = watch.errors
    return found


@pytest.fixture(scope="module")
def visits(browser, site, loopback, pages):
    """Every page from disk at 375 px; those with sliders also from a server, at 1280 px."""
    found = {}
    real = [name for name, soup in pages.items() if not soup.select("meta[http-equiv=Refresh i]")]
    sliding = [name for name in real if pages[name].select(".qslib-explorer")]
    for home, width, names in (site.as_uri() + "/", 375, real), (loopback, 1280, sliding):
        with browser.new_page(viewport={"width": width, "height": 800}) as page:
            watch, scheme = Watch(page, home), urlsplit(home).scheme
            found |= {(scheme, name): visit(page, watch, home + name) for name in names}
    return found


@pytest.mark.parametrize("fault", ["outside", "failed", "errors", "formulas", "sideways"])
def test_no_page_has_the_fault(visits, fault):
    faults = [f"{page}: {vars(seen)[fault]}" for page, seen in visits.items() if vars(seen)[fault]]
    assert not faults, "\n".join(faults)


def recorded(site, name):
    """What the explorers of one page solved, from the notebook that the build ran."""
    notebook = (site.parent / "jupyter_execute" / name).with_suffix(".ipynb")
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    return [r for output in outputs for r in output.get("metadata", {}).get("qslib_explorer", [])]


def test_every_slider_shows_qslibs_numbers_at_every_stop(site, visits):
    served = {name: seen.views for (scheme, name), seen in visits.items() if scheme == "http"}
    assert served
    for name, views in served.items():
        from_disk = visits["file", name].views
        for view, twin, record in zip(views, from_disk, recorded(site, name), strict=True):
            assert view["reading"] == twin["reading"], name
            assert view["visible"] and twin["visible"], name
            assert view["overflow"] == twin["overflow"] == 0, name
            assert_right(view["reading"], record)


@pytest.mark.parametrize("name", ["index", "playground", *(f"chapters/{c}" for c in chapters())])
def test_the_page_has_a_slider(pages, name):
    sliders = ".qslib-explorer input[type=range], .qslib-playground input[type=range]"
    assert pages[f"book/{name}.html"].select(sliders)


@pytest.mark.parametrize(("width", "height"), [(375, 667), (1280, 720)])
def test_the_first_screen_shows_genes_lost_one_after_another(browser, site, width, height):
    with browser.new_page(viewport={"width": width, "height": height}) as page:
        page.goto((site / "book" / "index.html").as_uri())
        slider, sentence = page.get_by_role("slider"), page.locator(".qp-sentence")
        expect(slider).to_have_value("0")
        assert page.locator("article :is(.math, pre)").count() == 0
        openings, places = [], set()
        while slider.input_value() != slider.get_attribute("max"):
            slider.press("PageUp")
            openings.append(re.sub(r"^.*%", "Some", sentence.locator("b").inner_text()))
            places.add(slider.bounding_box()["y"])
            for part in slider, sentence, page.locator(".qp-dish"):
                expect(part).to_be_in_viewport(ratio=0.99)
        assert page.evaluate("scrollY") == 0 and len(places) == 1
    assert list(dict.fromkeys(openings)) == [
        "Some of organisms carry a broken gene",
        "Gene A is lost",
        "Genes A and B are lost",
        "Every gene is lost",
    ]


def test_the_playgrounds_main_controls_fit_a_laptop_and_its_lines_start_on_a_phone(browser, site):
    address = (site / "book" / "playground.html").as_uri()
    with browser.new_page(viewport={"width": 1280, "height": 720}) as page:
        page.goto(address)
        controls = page.locator(".qp-dish, .qp-chart, .qp-whole input:visible, .qp-buttons button")
        for control in controls.all():
            expect(control).to_be_in_viewport(ratio=0.99)
        page.set_viewport_size({"width": 375, "height": 667})
        expect(page.locator(".qp-chart")).to_be_in_viewport()


def test_the_playgrounds_page_opens_a_link_and_keeps_its_anchors(browser, loopback):
    with browser.new_page() as page:
        watch = Watch(page, loopback)
        page.goto(f"{loopback}book/playground.html#fitness=10,8,4,1&lengths=10,30&mu=2")
        mean = qslib.equilibrium(qslib.Landscape([10, 8, 4, 1], [10, 30]), 2).mean_fitness
        expect(page.locator(".qp-mean")).to_have_text(f"{mean:.3f}")
        page.locator("#in-class h2").hover()
        page.locator("#in-class .headerlink").click()
        expect(page).to_have_url(re.compile("#in-class$"))
        expect(page.locator(".qp-mean")).to_have_text(f"{mean:.3f}")
        expect(page.locator(".qp-bad-link")).to_be_empty()
        assert watch.errors == []


def test_explorers_are_light_and_bring_no_widget_state(pages):
    for name, soup in pages.items():
        assert not soup.find("script", type=re.compile("jupyter.widget")), name
        for explorer in soup.select(".qslib-explorer"):
            has_second_slider = explorer.select_one(".qx-second")
            assert len(explorer.encode()) <= (250_000 if has_second_slider else 150_000), name
        for playground in soup.select(".qslib-playground"):
            assert len(playground.encode()) <= 80_000, name


def test_every_link_and_anchor_leads_somewhere(site, pages):
    anchors = {
        site / name: {e["id"] for e in soup.find_all(id=True)} for name, soup in pages.items()
    }
    broken, count = [], 0
    for name, soup in pages.items():
        for element in soup.select("a[href], link[href], img[src], script[src]"):
            link = urlsplit(element.get("href", element.get("src")))
            if link.scheme or link.netloc:
                continue
            count += 1
            here = site / name
            target = (here.parent / unquote(link.path)).resolve() if link.path else here
            anchored = not link.fragment or unquote(link.fragment) in anchors.get(target, ())
            anchored |= target.name == "playground.html" and link.fragment.startswith("fitness=")
            if not (target.is_file() and target.is_relative_to(site) and anchored):
                broken.append(f"{name}: {link.geturl()}")
    assert count and not broken, "\n".join(broken)


def test_every_image_is_described(pages):
    """Given no alt text, Sphinx puts the file's name there."""
    bare = [
        (name, image["src"])
        for name, soup in pages.items()
        for image in soup.select("img")
        if re.fullmatch(r"\s*|\S+\.\w+", image.get("alt", ""))
    ]
    assert bare == []
