"""A small LSP client that drives a real server process. The tests and the benchmarks share it."""

import json
import os
import subprocess
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import IO, Any, TypeVar

Json = Any
T = TypeVar("T")

# Nothing waits this long unless it is broken.
PATIENCE = float(os.environ.get("TAGSEEK_PATIENCE", 60))


class RpcError(Exception):
    def __init__(self, error: Json) -> None:
        super().__init__(error)
        self.code: int = error["code"]
        self.message: str = error["message"]
        self.data: Json = error.get("data")


def frame(message: Json) -> bytes:
    body = message if isinstance(message, bytes) else json.dumps(message).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


def read_body(stream: IO[bytes]) -> bytes | None:
    """The next message, or None at the end. Anything but a well-formed frame is an error."""
    header = stream.readline()
    if not header:
        return None
    name, _, length = header.partition(b": ")
    if name != b"Content-Length" or stream.readline() != b"\r\n":
        raise ValueError(f"not an LSP header: {header!r}")
    return stream.read(int(length))


def read_frame(stream: IO[bytes]) -> Json:
    body = read_body(stream)
    return body and json.loads(body.decode("utf-8"))


class Client:
    def __init__(self, command: Sequence[str], env: Mapping[str, str] | None = None,
                 stderr: IO[bytes] | None = None) -> None:
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=stderr, env=env)
        self.received: list[Json] = []
        self.methods: dict[int | str, str] = {}
        self.configuration: Json = None
        self.patience = PATIENCE
        self.fault: Exception | None = None
        self.last_arrival = 0.0
        self._responses: dict[int | str, Json] = {}
        self._ended = False
        self._changed = threading.Condition()
        self._writing = threading.Lock()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self) -> None:
        assert self.process.stdout
        try:
            while (body := read_body(self.process.stdout)) is not None:
                self.last_arrival = time.perf_counter()
                message = json.loads(body.decode("utf-8"))
                if "method" in message and "id" in message:
                    result = [self.configuration] if message["method"] == "workspace/configuration" else None
                    self.send({"jsonrpc": "2.0", "id": message["id"], "result": result})
                with self._changed:
                    self.received.append(message)
                    if "method" not in message:
                        self._responses[message["id"]] = message
                    self._changed.notify_all()
        except ValueError as fault:
            self.fault = fault
        with self._changed:
            self._ended = True
            self._changed.notify_all()

    def write(self, data: bytes) -> None:
        assert self.process.stdin
        with self._writing:
            try:
                self.process.stdin.write(data)
                self.process.stdin.flush()
            except (BrokenPipeError, ValueError):
                pass  # Whoever waits for an answer finds that the server has ended.

    def send(self, message: Json) -> None:
        self.write(frame(message))

    def notify(self, method: str, params: Json = None) -> None:
        self.send({"jsonrpc": "2.0", "method": method, "params": {} if params is None else params})

    def begin(self, method: str, params: Json = None) -> int:
        """Sends a request and returns its id."""
        number = len(self.methods) + 1
        self.methods[number] = method
        self.send({"jsonrpc": "2.0", "id": number, "method": method, "params": {} if params is None else params})
        return number

    def wait(self, find: Callable[[], T | None]) -> T:
        """Blocks until `find`, which is tried after every message, gives something."""
        with self._changed:
            self._changed.wait_for(lambda: find() or self._ended, self.patience)
            found = find()
        if not found:
            raise TimeoutError(f"the server {'ended' if self._ended else 'did not answer'} ({self.fault})")
        return found

    def result(self, number: int | str) -> Json:
        response: Json = self.wait(lambda: self._responses.get(number))
        del self._responses[number]
        if "error" in response:
            raise RpcError(response["error"])
        return response["result"]

    def request(self, method: str, params: Json = None) -> Json:
        return self.result(self.begin(method, params))

    def initialize(self, root: Path | None, **params: Json) -> Json:
        defaults: Json = {"processId": os.getpid(), "rootUri": root.as_uri() if root else None, "capabilities": {}}
        result = self.request("initialize", defaults | params)
        self.notify("initialized")
        return result

    def sync(self) -> None:
        self.request("tagseek/sync")

    def symbols(self, query: str) -> Json:
        return self.request("workspace/symbol", {"query": query})

    def search(self, query: str, **params: Json) -> Json:
        return self.request("tagseek/search", {"query": query} | params)

    def grep(self, pattern: str, **params: Json) -> Json:
        return self.request("tagseek/grep", {"pattern": pattern} | params)

    def notifications(self, method: str) -> list[Json]:
        return [message["params"] for message in self.received if message.get("method") == method]

    def wait_for_exit(self) -> int:
        try:
            return self.process.wait(self.patience)
        finally:
            self.process.kill()
            self.process.wait()
            self._reader.join()

    def close(self) -> int:
        """Shuts the server down, if it still runs, and returns its exit status."""
        try:
            if self.process.poll() is None:
                self.request("shutdown")
        except RpcError:
            pass  # It was never initialized, or is shut down already.
        finally:
            self.notify("exit")
            status = self.wait_for_exit()
        return status
