"""`isakit lsp`, under a real client."""

import asyncio
import shutil
import sys
from contextlib import asynccontextmanager
from pathlib import Path

import pytest
import pytest_asyncio
import pytest_lsp
from lsprotocol import types
from pygls.exceptions import JsonRpcException

LMC = Path(__file__).parents[2] / "examples" / "lmc" / "lmc.py"
pytestmark = pytest.mark.asyncio(loop_scope="module")


class Editor:
    def __init__(self, client, folder):
        self.client, self.folder, self.texts, self.version = client, folder, {}, 0

    def uri(self, name):
        return name if name.startswith("untitled:") else (self.folder / name).as_uri()

    def at(self, name, line, character):
        return {
            "text_document": types.TextDocumentIdentifier(self.uri(name)),
            "position": types.Position(line, character),
        }

    async def type(self, name, text, language="isakit"):
        """Opens or edits a document, and gives its problems."""
        uri, self.version = self.uri(name), self.version + 1
        self.client.diagnostics.pop(uri, None)
        if name in self.texts:
            document = types.VersionedTextDocumentIdentifier(self.version, uri)
            change = types.TextDocumentContentChangeWholeDocument(text)
            self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
        else:
            item = types.TextDocumentItem(uri, language, self.version, text)
            self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        self.texts[name] = text
        await self.until(lambda: uri in self.client.diagnostics)
        return self.problems(name)

    def problems(self, name):
        return [
            (*self.span(each.range), each.message) for each in self.client.diagnostics.get(self.uri(name), ())
        ]

    async def until(self, condition):
        async with asyncio.timeout(60):
            while not condition():
                await asyncio.sleep(0.005)

    def span(self, range):
        return range.start.line, range.start.character, range.end.character

    def place(self, uri, range):
        return uri.removeprefix(self.folder.as_uri() + "/"), *self.span(range)

    def edits(self, edit):
        return sorted(
            (*self.place(uri, each.range), each.new_text)
            for uri, edits in edit.changes.items()
            for each in edits
        )


@asynccontextmanager
async def editing(folder, *arguments, options=None):
    config = pytest_lsp.ClientServerConfig(server_command=[sys.executable, "-m", "isakit", "lsp", *arguments])
    client = await config.start()
    capabilities = pytest_lsp.client_capabilities("visual-studio-code")
    await client.initialize_session(
        types.InitializeParams(capabilities, root_uri=folder.as_uri(), initialization_options=options)
    )
    try:
        yield Editor(client, folder)
    finally:
        await client.shutdown_session()
        await client.stop()


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def editor(tmp_path_factory):
    async with editing(tmp_path_factory.mktemp("with space é"), "-m", "vamm", "-m", str(LMC)) as editor:
        yield editor


@pytest.mark.parametrize(
    ("name", "wrong", "right", "span"),
    [
        ("a.vas", "NOP\r\nHLT", "HALT", (1, 0, 3)),
        ("a.avm", "1 dupp", "dup", (0, 2, 6)),
        ("a.asm", "start: jump strat", "start", (0, 12, 17)),
        ("a.vsa", "LAOD #1\nHALT", "LOAD", (0, 0, 4)),
        ("b.asm", "@count\n MOV $cuont x\n HLT", "count", (1, 6, 11)),
        ("a.lmc", "LDA oen\nHLT\none: DAT 1", "one", (0, 4, 7)),
        ("a.vsl", 'FUNC f(total) PRINT "😀", totl', "total", (0, 26, 30)),
        ("c.vas", "\ufeffHLT", "HALT", (0, 1, 4)),
        ("d.vas", "\\ a page\fbreak\u2028\nHLT", "HALT", (1, 0, 3)),
    ],
)
async def test_a_problem_has_a_quick_fix(editor, name, wrong, right, span):
    (*place, message), *_ = await editor.type(name, wrong)
    assert (tuple(place), f"did you mean `{right}`?" in message) == (span, True)
    problem = editor.client.diagnostics[editor.uri(name)][0]
    document, context = types.TextDocumentIdentifier(editor.uri(name)), types.CodeActionContext([problem])
    [action] = await editor.client.text_document_code_action_async(
        types.CodeActionParams(document, problem.range, context)
    )
    assert editor.edits(action.edit) == [(name, *span, right)]


async def test_a_machine_that_does_not_exist_is_reported(editor):
    assert [each.message for each in editor.client.messages] == [
        "isakit: there is no machine `vamm`; did you mean `vam`?"
    ]


async def test_problems_come_and_go_with_the_edits(editor):
    assert await editor.type("edits.vas", "NOP\nHALT") == []
    assert await editor.type("edits.vas", "NOP\nBZE away") != []
    editor.client.text_document_did_close(
        types.DidCloseTextDocumentParams(types.TextDocumentIdentifier(editor.uri("edits.vas")))
    )
    await editor.until(lambda: editor.problems("edits.vas") == [])


async def test_a_text_with_no_file_is_read_by_its_language(editor):
    assert await editor.type("untitled:Untitled-1", "FUNC f() PRINT 1", "isakit-vsl") == []
    [(*_, message)] = await editor.type("untitled:Untitled-2", "HALT", "plaintext")
    assert "there is no machine `vamm`" in message


async def test_a_binary_image_is_read_from_the_disk(editor):
    (editor.folder / "halt.rom").write_bytes((2).to_bytes(8, "little"))
    assert await editor.type("halt.rom", "\ufffd garbled") == []


async def test_completion_hover_outline_and_tokens(editor):
    await editor.type("help.vas", 'go: MUL R1,R2 \\ é\n BNZ g\nHALT\ntext: DB "😀", 0')
    client, document = editor.client, types.TextDocumentIdentifier(editor.uri("help.vas"))
    items = await client.text_document_completion_async(types.CompletionParams(**editor.at("help.vas", 1, 6)))
    assert {each.label: editor.span(each.text_edit.range) for each in items}["go"] == (1, 5, 6)

    await editor.type("help.vas", 'go: MUL R1,R2 \\ é\n BNZ go\nHALT\ntext: DB "😀", 0')
    hover = await client.text_document_hover_async(types.HoverParams(**editor.at("help.vas", 0, 5)))
    assert "(`05 xy`): y = y \\* x" in hover.contents.value and "At 0x0000: `05 12`" in hover.contents.value

    outline = await client.text_document_document_symbol_async(types.DocumentSymbolParams(document))
    assert [(each.name, each.kind.name, each.range.end.line) for each in outline] == [
        ("go", "Function", 2),
        ("text", "Variable", 3),
    ]

    data = (await client.text_document_semantic_tokens_full_async(types.SemanticTokensParams(document))).data
    assert [data[at : at + 3] for at in range(len(data) - 20, len(data), 5)] == [
        (1, 0, 4),
        (0, 6, 2),
        (0, 3, 4),
        (0, 6, 1),
    ]


async def test_names_are_followed_across_includes_and_into_every_program(editor):
    (editor.folder / "lib").mkdir()
    (editor.folder / "lib" / "util.asm").write_text("#double\n ADD x step\n RET\n")
    for main in ("one.asm", "two.asm"):
        (editor.folder / main).write_text("!step = 2\n JSR double\n HLT\n< lib/util.asm\n")
    client, library = editor.client, "lib/util.asm"
    # Alone, it would not know `step`.
    assert await editor.type(library, "\n#double\n ADD x step\n RET\n") == []
    await editor.type("one.asm", (editor.folder / "one.asm").read_text())

    found = await client.text_document_definition_async(types.DefinitionParams(**editor.at("one.asm", 1, 7)))
    assert editor.place(found.uri, found.range) == (library, 1, 1, 7)
    context = types.ReferenceContext(include_declaration=False)
    uses = await client.text_document_references_async(
        types.ReferenceParams(context, **editor.at(library, 1, 2))
    )
    assert sorted(editor.place(each.uri, each.range) for each in uses) == [
        ("one.asm", 1, 5, 11),
        ("two.asm", 1, 5, 11),
    ]
    edit = await client.text_document_rename_async(
        types.RenameParams(**editor.at("one.asm", 1, 7), new_name="twice")
    )
    assert editor.edits(edit) == [
        (library, 1, 1, 7, "twice"),
        ("one.asm", 1, 5, 11, "twice"),
        ("two.asm", 1, 5, 11, "twice"),
    ]
    with pytest.raises(JsonRpcException, match="defined twice"):
        await client.text_document_rename_async(
            types.RenameParams(**editor.at("one.asm", 1, 7), new_name="step")
        )

    # Both programs define `step` for the one library, so it must change in both or in neither.
    edit = await client.text_document_rename_async(
        types.RenameParams(**editor.at("one.asm", 0, 2), new_name="by")
    )
    assert editor.edits(edit) == [
        (library, 2, 7, 11, "by"),
        ("one.asm", 0, 1, 5, "by"),
        ("two.asm", 0, 1, 5, "by"),
    ]

    assert [each[:3] for each in await editor.type(library, "#double\n FROB\n RET\n")] == [(1, 1, 5)]
    await editor.until(lambda: editor.problems("one.asm"))
    assert editor.problems("one.asm")[0] == (3, 2, 14, "util.asm:2: " + editor.problems(library)[0][3])
    program = await client.protocol.send_request_async("isakit/program", {"uri": editor.uri(library)})
    assert (Path(program.main).name, program.machine, program.comment) == ("one.asm", "fml:manual", "\\")


@pytest.mark.parametrize("trusted", [False, True])
async def test_a_workspaces_machine_is_run_only_if_the_user_trusts_it(tmp_path, trusted):
    shutil.copy(LMC, tmp_path / "own.py")
    with (tmp_path / "own.py").open("a") as file:
        file.write('print("noise")\nopen(__file__ + ".ran", "w").close()\n')
    async with editing(tmp_path, options={"machine": "own.py", "trusted": trusted}) as editor:
        problems = await editor.type("a.lmc", "; isakit: lmc\nHLT" if trusted else "; isakit: own.py\nHLT")
        warnings = [each.message for each in editor.client.messages]
    assert (tmp_path / "own.py.ran").exists() == trusted == (problems == []) == (warnings == [])
    assert trusted or "trust this workspace" in warnings[0]


async def test_a_long_file_gets_a_preview_and_then_its_whole_analysis(editor):
    code = "NOP\n" * 400 + "SUB R1,R2\nHALT\n"
    note, warning = await editor.type("long.vas", "BRA 5\n" + code)
    assert "using vam:original" in note[3] and warning[0] == 401
    # The warning about the dialect moves with its line, and stays until the dialect is weighed again.
    assert await editor.type("long.vas", "\nBZE 5\n" + code) == [note, (402, *warning[1:])]
    await editor.until(lambda: editor.problems("long.vas") == [])
