import pytest


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file in a fresh current folder, and gives its name back."""
    monkeypatch.chdir(tmp_path)

    def write_file(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return name

    return write_file
