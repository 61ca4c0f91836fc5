"""A message as an editor sends it, to the language server or to the debug adapter."""


def framed(content):
    return b"Content-Length: %d\r\n\r\n%s" % (len(content), content)
