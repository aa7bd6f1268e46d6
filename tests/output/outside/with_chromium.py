"""Headless Chromium opens reports from disk: the plan's figures are there, users' text is text,
nothing overflows a phone, text stands out in light and dark, print stays light, and there is no
console message and no request."""
import json
import os
import select
import shutil
import subprocess
import tempfile
from typing import Any

import common

CHROMIUM = common.find_tool("chromium", "chromium-browser", "google-chrome")
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
         "--host-resolver-rules=MAP * ~NOTFOUND", "--disable-dev-shm-usage",
         "--remote-debugging-pipe"]
COMPLAINTS = ("Log.entryAdded", "Runtime.consoleAPICalled", "Runtime.exceptionThrown")

# What reaches past the window, out of its cell or tile, or out of its picture. Folds are opened.
OVERFLOWS = """(() => {
  document.querySelectorAll('details').forEach(e => e.open = true);
  const box = e => e.getBoundingClientRect();
  const spills = e => e.matches('svg text')
    ? box(e).left < box(e.ownerSVGElement).left - 1
      || box(e).right > box(e.ownerSVGElement).right + 1
    : box(e).right > document.documentElement.clientWidth || e.scrollWidth > e.clientWidth + 1;
  const found = [...document.querySelectorAll('main, main *:not(svg *), svg text')]
    .filter(e => box(e).width > 0 && spills(e)).map(e => e.outerHTML.slice(0, 120));
  document.querySelectorAll('details').forEach(e => e.open = false);
  return found;
})()"""

# Defines `behind(element)`, the colour that it is drawn on, and WCAG's `luminance` and `contrast`.
COLOURS = """
  const pen = new OffscreenCanvas(1, 1).getContext('2d', {willReadFrequently: true});
  const luminance = colour => {
    pen.fillStyle = colour;
    pen.fillRect(0, 0, 1, 1);
    const [r, g, b] = [...pen.getImageData(0, 0, 1, 1).data].map(v => v / 255)
      .map(v => v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b;
  };
  const contrast = (a, b) => {
    const [low, high] = [luminance(a), luminance(b)].sort((x, y) => x - y);
    return (high + 0.05) / (low + 0.05);
  };
  const behind = e => {
    if (!e) return 'white';
    const sheet = e.querySelector(e.matches('.marker') ? 'circle' : 'svg[xmlns]:scope > rect');
    if (sheet) return getComputedStyle(sheet).fill;
    const colour = getComputedStyle(e).backgroundColor;
    return colour == 'rgba(0, 0, 0, 0)' ? behind(e.parentElement) : colour;
  };"""

# Text with a contrast under 4.5, and marks that carry meaning with one under 3.
FAINT = "(() => {" + COLOURS + """
  const shown = query => [...document.querySelectorAll(query)]
    .filter(e => e.getBoundingClientRect().width > 0);
  const paint = (e, plain) => getComputedStyle(e)[e.closest('svg') ? 'fill' : plain];
  const texts = shown('main *').filter(e => [...e.childNodes].some(n => n.data?.trim()))
    .filter(e => contrast(paint(e, 'color'), behind(e)) < 4.5);
  const marks = shown('#fleet .dot, .marker circle, .backend').filter(
    e => contrast(paint(e, 'backgroundColor'), behind(e.closest('svg, td'))) < 3);
  const lines = shown('.trace, path[fill=none]')
    .filter(e => contrast(getComputedStyle(e).stroke, behind(e)) < 3);
  return [...texts, ...marks, ...lines].map(e => e.outerHTML.slice(0, 120));
})()"""

# The luminance of the page, and of the ground of each chart and map.
GROUNDS = "(() => {" + COLOURS + """
  return [...document.querySelectorAll('main, svg')].map(e => luminance(behind(e)));
})()"""

# The height in pixels at which the smallest name or number of a picture is drawn.
SMALLEST_TEXT = """Math.min(99, ...[...document.querySelectorAll('svg text')]
  .filter(e => e.getBoundingClientRect().width > 0)
  .map(e => parseFloat(getComputedStyle(e).fontSize) * e.getScreenCTM().a))"""

# The text above the first section that is whole within 800 pixels.
FIRST_SCREEN = """[...document.querySelectorAll('main > :not(section)')]
  .filter(e => e.getBoundingClientRect().bottom <= 800).map(e => e.innerText).join(' ')"""


class Browser:
    """The DevTools protocol over pipes, so that no port is opened."""

    def __init__(self) -> None:
        self.profile = tempfile.mkdtemp(prefix="gwplace-")
        flags = FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else [])
        # Chromium reads descriptor 3 and writes descriptor 4.
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", CHROMIUM, *flags,
             f"--user-data-dir={self.profile}", "about:blank"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self.unread = b""
        self.session: dict[str, str] = {}
        self.events: list[Any] = []
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Network", "Log", "Runtime"):
            self.call(f"{domain}.enable")

    def close(self) -> None:
        self.session = {}
        try:
            self.call("Browser.close")
            self.process.communicate(timeout=30)
        finally:
            self.process.kill()
            shutil.rmtree(self.profile, ignore_errors=True)

    def receive(self) -> Any:
        assert self.process.stdout
        while b"\0" not in self.unread:
            assert select.select([self.process.stdout], [], [], 200)[0], "Chromium is silent"
            chunk = self.process.stdout.read(1 << 16)
            assert chunk, "Chromium has ended"
            self.unread += chunk
        text, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(text))
        return self.events[-1]

    def call(self, method: str, **parameters: object) -> Any:
        assert self.process.stdin
        request = {"id": 1, "method": method, "params": parameters, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        while "id" not in (message := self.receive()):
            pass
        assert "error" not in message, message
        return message["result"]

    def value(self, expression: str) -> Any:
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"]["value"]

    def emulate(self, media: str, scheme: str) -> None:
        self.call("Emulation.setEmulatedMedia", media=media,
                  features=[{"name": "prefers-color-scheme", "value": scheme}])

    def seen(self, *methods: str) -> list[Any]:
        return [event["params"] for event in self.events if event.get("method") in methods]

    def visit(self, url: str, width: int) -> None:
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=900,
                  deviceScaleFactor=1, mobile=False)
        self.events = []
        self.call("Page.navigate", url=url)
        while not self.seen("Page.loadEventFired"):
            self.receive()


class Reports(common.Case):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def shown(self, *arguments: str, status: int = 0, seconds: str = "10") -> str:
        """The text that a reader sees on a desk, after the checks that every report must pass."""
        self.gwplace("report", *arguments, "--output", "report.html", "--analysis-time", seconds,
                     status=status)
        url = (self.dir / "report.html").as_uri()
        for width in (320, 390, 1280):
            self.browser.visit(url, width)
            self.assertEqual(self.browser.value(OVERFLOWS), [], width)
            self.assertGreater(self.browser.value(SMALLEST_TEXT), 7.5, width)
            for media, scheme in (("print", "dark"), ("screen", "dark"), ("screen", "light")):
                self.browser.emulate(media, scheme)
                self.assertEqual(self.browser.value(FAINT), [], (width, media, scheme))
                for ground in self.browser.value(GROUNDS):
                    dark = (media, scheme) == ("screen", "dark")
                    self.assertTrue(ground < 0.05 if dark else ground > 0.8, (media, scheme))
            self.assertEqual(self.browser.seen(*COMPLAINTS), [])
            self.assertEqual([r["request"]["url"]
                              for r in self.browser.seen("Network.requestWillBeSent")], [url])
        self.assertEqual(self.browser.value("document.querySelectorAll('script,img,a').length"), 0)
        return str(self.browser.value("document.body.innerText"))

    def assert_first_screen(self, *phrases: str) -> None:
        """Of the last report, on a desk and on a phone."""
        for width in (390, 1280):
            self.browser.visit((self.dir / "report.html").as_uri(), width)
            text = self.browser.value(FIRST_SCREEN)
            for phrase in (*phrases, "Latency that users see", "Room for growth"):
                self.assertIn(phrase, text, width)
            self.assertNotRegex(text, r"\b[Gg]ap\b|solver|aws-")

    def test_an_error_and_a_request_would_be_seen(self) -> None:
        self.write("bad.html", '<img src="absent.png"><svg><path d="M nan"/></svg>')
        self.browser.visit((self.dir / "bad.html").as_uri(), 800)
        self.browser.value("1")
        self.assertTrue(self.browser.seen(*COMPLAINTS))
        self.assertEqual(len(self.browser.seen("Network.requestWillBeSent")), 2)

    def test_overflow_and_faint_text_would_be_seen(self) -> None:
        self.write("bad.html", '<main style="background:#111"><p style="color:#555">faint</p>'
                               '<p style="color:#eee;width:9px">spills</p></main>')
        self.browser.visit((self.dir / "bad.html").as_uri(), 320)
        for script, word in ((FAINT, "faint"), (OVERFLOWS, "spills")):
            (found,) = self.browser.value(script)
            self.assertIn(word, found)

    def test_the_canonical_report_shows_the_papers_figures(self) -> None:
        text = self.shown(str(common.DATA / "paper-canonical"))
        for figure in ("5,684.80", "Proved optimal", "7,501.52", "5,697.20", "aws-ap-south-1\t17"):
            self.assertIn(figure, text)

    def test_the_example_shows_its_plan_and_the_running_fleet(self) -> None:
        plan = self.solve(common.STOREFRONT)
        text = self.shown(common.STOREFRONT, "--plan", "plan.json", "--currency", "$")
        self.assertIn(f"${plan['cost']:,.2f}", text)
        self.assertIn("From the current fleet", text)
        for cluster in plan["clusters"]:
            self.assertIn(f"{cluster['id']}\t{cluster['replicas']}", text)

    def test_a_saved_proof_is_kept_only_for_its_own_instance(self) -> None:
        canonical = str(common.DATA / "paper-canonical")

        def header(*flags: str) -> str:
            self.gwplace("report", canonical, *flags, "--plan", "plan.json", "--output", "a.html",
                         "--analysis-time", "1e-9")
            self.browser.visit((self.dir / "a.html").as_uri(), 1280)
            return str(self.browser.value("document.body.innerText"))

        # Under looser limits the plan is valid at the same cost, and 5,684.80 is the least.
        plan = self.solve(canonical, "--sla-scale", "0.75") | {"solve_seconds": 12.5}
        self.assertGreater(plan["cost"], 5685)
        self.write("plan.json", json.dumps(plan))
        self.assertRegex(header("--sla-scale", "0.75"), r"(?s)Proved optimal.*12\.50 s")
        self.assertNotIn("Proved", header())
        del plan["instance_digest"]
        self.write("plan.json", json.dumps(plan))
        self.assertNotIn("Proved", header())

    def test_the_guides_example_shows_time_backends_and_reservations(self) -> None:
        helpdesk = str(common.DATA / "helpdesk")
        plan = self.solve(helpdesk, "--gap", "0.02")
        text = self.shown(helpdesk, "--plan", "plan.json", seconds="1")
        bill = plan["cost"] - plan["cost_breakdown"]["latency"]
        reserved = sum(cluster.get("reserved", 0) for cluster in plan["clusters"])
        for words in (f"The bill is {bill:,.2f}", f"Reserve {reserved} replicas", "db-eu",
                      "Against no autoscaling", "Demand and replicas over time", "Target: "):
            self.assertIn(words, text)
        self.assert_first_screen(f"{bill:,.2f}", "Frankfurt", "Any cluster")

    def test_a_drafted_plan_has_its_placeholders_and_places_on_the_first_screen(self) -> None:
        self.gwplace("init", "--output", "edge", "--clusters",
                     "aws-eu-central-1,gcp-europe-west3,aws-us-east-2,aws-us-west-2,"
                     "aws-ap-northeast-1,aws-ap-northeast-3")
        bill = self.solve("edge")["bill"]
        self.assertIn("What weights are worth", self.shown("edge", "--plan", "plan.json"))
        self.assert_first_screen(f"{bill:,.2f}", "This is not your bill yet", "Tokyo",
                                 "Egress is not in the bill", "Any zone or cluster")

    def test_a_broken_plan_shows_its_causes(self) -> None:
        text = self.shown(str(common.DATA / "helpdesk"), "--solver", "single-cheapest", status=5,
                          seconds="1")
        self.assertRegex(text, r"violations, from \d+ causes")

    def test_an_infeasible_instance_shows_its_diagnosis(self) -> None:
        text = self.shown(str(common.DATA / "paper-canonical"), "--sla-scale", "0.2", status=3)
        self.assertIn("No plan exists", text)
        self.assertIn("Why, and what would help", text)

    def test_hostile_ids_stay_text_on_the_map_and_in_the_flow_diagram(self) -> None:
        ids = ["<script>alert(1)</script>", '"><img src=absent.png>', "</svg></style>&amp;",
               "W" * 200, "東京 🙂"]
        places: list[list[int]] = [[], [50, 8]]
        for place in places:
            columns = ",lat,lon" if place else ""
            self.write_csv("odd/clusters.csv",
                           "id,provider,fixed_cost,replica_cost,replica_rps,max_replicas" + columns,
                           [[name, name, 1, 1, 100, 2, *place] for name in ids])
            self.write_csv("odd/regions.csv", "id,rps,sla_ms" + columns,
                           [[name, 50, 20, *place] for name in ids])
            self.write_csv("odd/latency.csv", "region,cluster,latency_ms",
                           [[name, name, 10] for name in ids])
            text = self.shown("odd", "--title", "</title>" + ids[0], "--currency", "<a>")
            for name in ids:
                self.assertIn(name, text)
            self.assertEqual(self.browser.value("document.title"), "</title>" + ids[0])


common.main()
