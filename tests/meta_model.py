"""Checks a server's messages against the LSP meta model, strictly: a property that LSP lacks is a fault."""

import json
import re
from functools import cache
from pathlib import Path

MODEL_PATH = Path(__file__).parent.parent / "build/model/metaModel.json"

# Our one addition to a standard type. eglot sorts by it.
EXTENSIONS = {"SymbolInformation": [{"name": "score", "type": {"kind": "base", "name": "decimal"}, "optional": True}]}
OUR_NOTIFICATIONS = {"tagseek/savedMatch": {"name", "uris", "count", "total"}}

URI = re.compile(r"[a-z][a-z0-9+.-]*:([\w.~/:@!$&'()*+,;=-]|%[0-9a-fA-F]{2})*", re.ASCII)
BASE = {
    "string": lambda value: isinstance(value, str),
    "boolean": lambda value: isinstance(value, bool),
    "null": lambda value: value is None,
    "decimal": lambda value: type(value) in (int, float),
    "integer": lambda value: type(value) is int and -2**31 <= value < 2**31,
    "uinteger": lambda value: type(value) is int and 0 <= value < 2**31,
    "DocumentUri": lambda value: isinstance(value, str) and URI.fullmatch(value),
    "URI": lambda value: isinstance(value, str) and URI.fullmatch(value),
}


@cache
def section(name):
    return {item.get("method", item.get("name")): item for item in json.loads(MODEL_PATH.read_text())[name]}


def reference(name):
    return {"kind": "reference", "name": name}


def properties_of(type_):
    if type_["kind"] == "literal":
        return type_["value"]["properties"]
    if type_["kind"] == "and":
        return [each for item in type_["items"] for each in properties_of(item)]
    if type_["name"] in section("typeAliases"):
        return properties_of(section("typeAliases")[type_["name"]]["type"])
    structure = section("structures")[type_["name"]]
    inherited = [each for parent in structure["extends"] for each in properties_of(parent)]
    return inherited + structure["properties"] + EXTENSIONS.get(type_["name"], [])


def conforms(value, type_):
    kind = type_["kind"]
    if kind == "base":
        return bool(BASE[type_["name"]](value))
    if kind.endswith("Literal"):
        return json.dumps(value) == json.dumps(type_["value"])
    if kind == "or":
        return any(conforms(value, item) for item in type_["items"])
    if kind == "array":
        return isinstance(value, list) and all(conforms(item, type_["element"]) for item in value)
    if kind == "tuple":
        items = type_["items"]
        return isinstance(value, list) and len(value) == len(items) and all(map(conforms, value, items))
    if kind == "map":
        return isinstance(value, dict) and all(conforms(item, type_["value"]) for item in value.values())
    if kind == "reference" and type_["name"] == "LSPAny":
        return True
    if kind == "reference" and type_["name"] in section("typeAliases"):
        return conforms(value, section("typeAliases")[type_["name"]]["type"])
    if not isinstance(value, dict):
        return False
    known = {each["name"]: each for each in properties_of(type_)}
    return (all(each["optional"] or name in value for name, each in known.items())
            and all(name in known and conforms(item, known[name]["type"]) for name, item in value.items()))


def progress_conforms(params):
    value = params["value"]
    if not conforms(params["token"], reference("ProgressToken")) or set(params) != {"token", "value"}:
        return False
    # A partial result has the type of its request, and ours are not in the model.
    return "kind" not in value or conforms(value, reference("WorkDoneProgress" + value["kind"].title()))


def is_valid(message, methods):
    """`methods` has the method of each request that the client sent, by id."""
    if message.get("jsonrpc") != "2.0":
        return False
    if message.get("method") == "$/progress":
        return progress_conforms(message["params"])
    # The JSON-RPC package declares $/logTrace, so the derived model lacks it.
    if message.get("method") == "$/logTrace":
        return "id" not in message and {key: type(each) for key, each in message["params"].items()} == {"message": str}
    if message.get("method") in OUR_NOTIFICATIONS:
        return "id" not in message and set(message["params"]) == OUR_NOTIFICATIONS[message["method"]]
    if "method" in message:
        described = section("requests" if "id" in message else "notifications").get(message["method"])
        return described is not None and conforms(message["params"], described["params"])
    if "error" in message:
        error = message["error"]
        return "result" not in message and BASE["integer"](error["code"]) and BASE["string"](error["message"])
    described = section("requests").get(methods.get(message["id"]))
    return "result" in message and (described is None or conforms(message["result"], described["result"]))
