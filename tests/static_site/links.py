"""Share links, made and read as docs/site.md describes them."""

import base64
import json
import zlib


def fragment_of(shared):
    return "#v1=" + base64.urlsafe_b64encode(zlib.compress(json.dumps(shared).encode())).decode().rstrip("=")


def shared_in(link):
    return json.loads(zlib.decompress(base64.urlsafe_b64decode(link.partition("#v1=")[2] + "==")))
