"""What a page that outlives its server may rely on, and what it gives to whatever takes the port."""

import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from bench.browser import workbench
from isakit.web.guard import Credentials
from web.pages import Workbench


@pytest.fixture
def secret(tmp_path, monkeypatch):
    monkeypatch.setattr("isakit.web.guard.user_state_path", lambda *_, **__: tmp_path / "state")
    return tmp_path / "state" / "workbench.key"


def test_a_key_is_for_one_port_and_folder_and_a_token_for_one_start(secret, tmp_path):
    first, again = Credentials(1, tmp_path), Credentials(1, tmp_path)
    assert (first.key == again.key, first.token == again.token) == (True, False)
    assert first.key not in (Credentials(2, tmp_path).key, Credentials(1, tmp_path / "other").key)
    assert first.token not in first.greeting("").values()
    assert secret.stat().st_mode & 0o777 == 0o600


def test_a_secret_that_others_can_read_is_not_used(secret, tmp_path):
    Credentials(1, tmp_path)
    os.chmod(secret, 0o644)
    assert Credentials(1, tmp_path).key != Credentials(1, tmp_path).key


def test_a_page_tells_another_server_nothing_and_reloads_on_its_own(page, tmp_path):
    for name in ("mine", "other"):
        (tmp_path / name).mkdir()
    (tmp_path / "mine/a.vas").write_text("HALT\n")
    with workbench(tmp_path / "mine/a.vas") as address:
        ui, port = Workbench(page, address), urlsplit(address).port
        ui.is_in("Ready")
    expect(page.locator("#offline")).to_be_visible()

    asked = []
    page.on("request", lambda request: asked.append(urlsplit(request.url).path))
    with workbench(tmp_path / "other", port=port):
        with page.expect_response(lambda response: response.ok):
            ui.click("Save")
        with page.expect_request("**/greeting*"):  # It has turned that answer down.
            pass
    assert set(asked) == {"/greeting"}

    with workbench(tmp_path / "mine/a.vas", port=port) as new_address:
        page.wait_for_url(new_address)
        assert new_address != address
        page.reload()
        ui.is_in("Ready")
