"""Stands between an editor and the server. Arguments: a file for the editor's messages, then the server's command.

The answer to a query that ends in two spaces is marked incomplete, as one would be while a large tree is indexed.
"""
import json
import os
import subprocess
import sys
import threading


def messages(stream):
    while header := stream.readline():
        length = int(header.split(b":")[1])
        while stream.readline().strip():
            pass
        yield json.loads(stream.read(length))


def send(stream, message):
    body = json.dumps(message).encode()
    stream.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    stream.flush()


def forward_requests(server, log, incomplete):
    with open(log, "a", buffering=1) as record, server.stdin:
        for message in messages(sys.stdin.buffer):
            record.write(json.dumps(message) + "\n")
            if message.get("method") == "tagseek/find" and message["params"]["query"].endswith("  "):
                incomplete.add(message["id"])
            send(server.stdin, message)


def main(log, *command):
    server = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    incomplete = set()
    threading.Thread(target=forward_requests, args=(server, log, incomplete), daemon=True).start()
    for message in messages(server.stdout):
        if "result" in message and message["id"] in incomplete:
            message["result"] |= {"complete": False, "indexComplete": False}
        send(sys.stdout.buffer, message)
    # An ordinary exit would wait for the thread that reads stdin.
    os._exit(server.wait())


if __name__ == "__main__":
    main(*sys.argv[1:])
