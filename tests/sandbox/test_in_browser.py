"""A tester walks a bank through the sandbox, in headless Chromium."""

import json
import os
import shutil
import threading
from base64 import b64decode
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from command_line import result_in, sep
from reports.browser import Browser
from sandbox.tester import BANK, Bank, sandbox

MARKUP = "<img src=x onerror=document.title=1>"[:35]


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if not (command := shutil.which("chromium")):
        pytest.skip("chromium is not on the path")
    started = Browser(command, tmp_path_factory.mktemp("chromium"))
    yield started
    started.close()


def press(browser, label, topic):
    before = browser.evaluate("document.querySelectorAll('.entry').length")
    browser.evaluate(f"[...document.querySelectorAll('button')].find(each => each.innerText == '{label}').click()")
    browser.wait_for(
        f"document.querySelectorAll('.entry').length > {before} && document.querySelector('article h3').innerText.startsWith('{topic}')"
    )


def verdict(browser, served):
    """Once the page has caught up with the record."""
    last = sorted(
        each.name
        for each in served.record.glob("*.xml")
        if BANK in (served.record / "index.csv").read_text().partition(each.name)[2][:60]
    )[-1]
    browser.wait_for(
        f"document.querySelector('[data-file=\"{last}\"]') && document.querySelector('[data-current=yes]')"
    )
    return browser.evaluate("document.querySelector('[data-verdict]').dataset.verdict")


def rules(browser, status):
    return set(
        browser.evaluate(f"[...document.querySelectorAll('[data-status={status}] code')].map(each => each.textContent)")
    )


def test_a_bank_from_a_payment_to_the_verdict_of_audit(browser, tmp_path):
    with sandbox(tmp_path / "record", "--code", BANK) as served:
        bank = Bank(served)
        browser.visit(served.page)
        browser.wait_for_text("Press “Send a deal”, and refuse the deal in your system.")

        press(browser, "Send a payment", "Payment")
        press(browser, "Send a faulty camt.087", "Case")
        bank.work()
        uetr = bank.pay(name=MARKUP)
        assert bank.send(bank.request(uetr)).status == 204
        assert verdict(browser, served) == "conforms"

        answer = bank.send(bank.request(uetr).replace(b"1250.50", b"1250.05"))
        assert (answer.status, b"RsltnOfInvstgtn" in answer.data) == (200, True)
        press(browser, "Send a deal", "Deal")
        (deal,) = (each for each in bank.work() if each.name == "camt.091")
        assert bank.send(bank.refuse_deal(deal.to_bytes(), "AM04", None)[0].xml).status == 204
        press(browser, "End the statement period", "Statement")
        (statement,) = bank.work()
        assert uetr.encode() in statement.to_bytes()

        assert verdict(browser, served) == "does_not_conform"
        browser.evaluate("document.querySelector('.entry .failed').click()")
        browser.wait_for("document.querySelector('#message .marked')?.offsetParent")
        assert "1250.05" in browser.evaluate("document.querySelector('#message .marked').innerText")
        assert "camt087.original.amount" in browser.evaluate(
            "document.querySelector('#message .marked + .finding').innerText"
        )
        assert MARKUP in browser.text()
        assert (
            browser.evaluate("document.images.length"),
            [each for each in browser.requests() if not each.startswith(served.url)],
        ) == (0, [])
        if picture := os.environ.get("SEP_CONFORMANCE_SCREENSHOT"):
            Path(picture).write_bytes(b64decode(browser.call("Page.captureScreenshot")["data"]))

        assert sep("audit", served.record, "--as", BANK, "--out", tmp_path / "out").returncode == 1
        audited = result_in(tmp_path / "out")["rules"]
        assert (
            rules(browser, "failed")
            == {each["id"] for each in audited if each["status"] == "failed"}
            == {"camt087.participant.send"}
        )
        assert (
            rules(browser, "passed")
            == {each["id"] for each in audited if each["status"] == "passed"}
            >= {"camt087.participant.amount", "camt092.participant.send"}
        )

        pasted = json.dumps(bank.request(uetr).replace(b"<Mod>", b"<Mod><Oops/>").decode())
        browser.evaluate(
            f"const files = new DataTransfer(); files.items.add(new File([{pasted}], 'мій.xml')); document.dispatchEvent(new DragEvent('drop', {{dataTransfer: files}}))"
        )
        browser.wait_for(
            "document.querySelector('#checked .finding')?.innerText.includes('Oops') && document.querySelector('#checked h3').innerText == 'мій.xml'"
        )
        browser.evaluate(
            "document.getElementById('pasted').value = '<a>'; document.getElementById('check-now').click()"
        )
        browser.wait_for_text("file.malformed")

        browser.visit(browser.evaluate("document.querySelector('a.action').href"))
        assert "Does not conform" in browser.text()
        browser.visit(f"{served.page}?lang=uk")
        browser.wait_for_text("Не відповідає")
        assert "Надіслати платіж" in browser.text()


def test_another_sites_page_can_neither_drive_it_nor_empty_a_mailbox(browser, tmp_path):
    with sandbox(tmp_path / "record", "--code", BANK) as served:
        served.press("payment")
        script = f"""
            const image = new Promise((done) => Object.assign(new Image(), {{onerror: done, referrerPolicy: "no-referrer", src: "{served.url}/mailbox/{BANK}"}}));
            const tries = [["/monitor/press/deal", "POST"], ["/?sender={BANK}", "POST", "<a/>"], ["/mailbox/{BANK}", "GET"]];
            const sent = tries.map(([path, method, body]) => fetch("{served.url}" + path, {{method, body, mode: "no-cors", referrerPolicy: "no-referrer"}}));
            const read = fetch("{served.url}/monitor/parts").then(() => "read", () => "not read");
            Promise.allSettled([image, ...sent]).then(() => read).then((outcome) => document.body.append("done, " + outcome));
        """

        class Site(BaseHTTPRequestHandler):
            def do_GET(self):
                self.send_response(200)
                self.send_header("Content-Type", "text/html")
                self.end_headers()
                self.wfile.write(f"<body><script>{script}</script>".encode())

            def log_message(self, *_):
                pass

        with ThreadingHTTPServer(("127.0.0.1", 0), Site) as site:
            threading.Thread(target=site.serve_forever, daemon=True).start()
            browser.visit(f"http://127.0.0.1:{site.server_port}/")
            browser.wait_for_text("done, not read")
            site.shutdown()
        assert (
            len(list(served.record.glob("*pacs*"))),
            len(list(served.record.glob("*camt.091*")) + list(served.record.glob("*other*"))),
            len(served.mail(BANK)) >= 1,
        ) == (2, 0, True)
