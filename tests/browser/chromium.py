"""Drives a headless Chromium over its DevTools pipe."""

import base64
import json
import os
import shutil
import signal
import tempfile

FLAGS = """--headless --remote-debugging-pipe --disable-gpu --disable-quic --no-first-run --disable-dev-shm-usage
    --disable-background-networking --disable-component-update --disable-sync""".split()
KEY_CODES = {"Tab": 9, "Enter": 13, "Escape": 27, "End": 35, "Home": 36, "ArrowLeft": 37, "ArrowUp": 38,
             "ArrowRight": 39, "ArrowDown": 40}


class Chromium:
    def __init__(self):
        program = shutil.which(os.environ.get("CHROMIUM", "chromium"))
        if not program:
            raise SystemExit("chromium is not on PATH; CHROMIUM may name another")
        self.folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        # Chromium has no sandbox for root, and will not start as root unless told so.
        flags = FLAGS + [f"--user-data-dir={self.folder.name}"] + ["--no-sandbox"] * (os.geteuid() == 0)
        (its_input, commands), (answers, its_output) = os.pipe(), os.pipe()
        # It reads descriptor 3 and writes 4, either of which a pipe may have now.
        moves = [(its_input, 100), (its_output, 101), (100, 3), (101, 4)]
        actions = [(os.POSIX_SPAWN_DUP2, *move) for move in moves] + [(os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0)]
        self.process = os.posix_spawn(program, [program, *flags], os.environ, file_actions=actions, setpgroup=0)
        os.close(its_input)
        os.close(its_output)
        self.commands, self.answers = open(commands, "wb"), open(answers, "rb", buffering=0)
        self.unread, self.count, self.session, self.events = b"", 0, {}, []
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ["Page", "Runtime", "Network", "Log"]:
            self.call(f"{domain}.enable")
        self.call("Emulation.setFocusEmulationEnabled", enabled=True)
        self.call("Emulation.setDeviceMetricsOverride", width=1600, height=860, deviceScaleFactor=1, mobile=False)

    def close(self):
        os.killpg(self.process, signal.SIGKILL)
        os.waitpid(self.process, 0)
        self.commands.close()
        self.answers.close()
        self.folder.cleanup()

    def receive(self):
        while b"\0" not in self.unread:
            more = self.answers.read(1 << 20)
            assert more, "Chromium has ended"
            self.unread += more
        message, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, **params):
        self.count += 1
        self.commands.write(json.dumps({"id": self.count, "method": method, "params": params, **self.session}).encode() + b"\0")
        self.commands.flush()
        while (answer := self.receive()).get("id") != self.count:
            pass
        assert "result" in answer, answer
        return answer["result"]

    def heard(self, method):
        """The events of one kind since the page was opened."""
        return [event["params"] for event in self.events if event.get("method") == method]

    def open(self, path, scheme="light"):
        self.call("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": scheme}])
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        while not self.heard("Page.loadEventFired"):
            self.receive()

    def value(self, expression):
        """The value of an expression, once pending input has been handled and drawn."""
        script = f"new Promise(done => requestAnimationFrame(() => setTimeout(done))).then(() => {expression})"
        answer = self.call("Runtime.evaluate", expression=script, awaitPromise=True, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def all(self, selector, expression="it.textContent"):
        return self.value(f"Array.from(document.querySelectorAll({json.dumps(selector)}), it => {expression})")

    def point(self, selector, index=0):
        box = self.all(selector, "it.getBoundingClientRect().toJSON()")[index]
        at = {"x": box["x"] + min(box["width"] / 2, 20), "y": box["y"] + box["height"] / 2}
        self.call("Input.dispatchMouseEvent", type="mouseMoved", **at)
        return at

    def click(self, selector, index=0):
        at = self.point(selector, index)
        for kind in ["mousePressed", "mouseReleased"]:
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **at)

    def press(self, *keys):
        for key in keys:
            about = {"key": key, "windowsVirtualKeyCode": KEY_CODES.get(key, 0)}
            self.call("Input.dispatchKeyEvent", type="keyDown", text="\r" * (key == "Enter"), **about)
            self.call("Input.dispatchKeyEvent", type="keyUp", **about)

    def screenshot(self, path):
        self.value("0")
        path.write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))
