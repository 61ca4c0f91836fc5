-- isakit's language server and debugger. Save this as plugin/isakit.lua in Neovim's configuration folder.
local command = $COMMAND
local machines = $MACHINES
-- Take out any extension that you use for another language.
local extensions = $EXTENSIONS

for _, extension in ipairs(extensions) do
  vim.filetype.add({ extension = { [extension] = "isakit" } })
end

local function joined(...)
  local all = {}
  for _, list in ipairs({ ... }) do
    vim.list_extend(all, list)
  end
  return all
end

local function about(buffer)
  return { uri = vim.uri_from_bufnr(buffer) }
end

vim.api.nvim_create_autocmd("FileType", {
  pattern = "isakit",
  callback = function(event)
    vim.lsp.start({
      name = "isakit",
      cmd = joined(command, { "lsp" }, machines),
      root_dir = vim.fs.root(event.buf, ".git") or vim.fs.dirname(vim.api.nvim_buf_get_name(event.buf)),
    }, { bufnr = event.buf })
  end,
})

-- Several machines share an extension, so the server says how this file writes a comment.
vim.api.nvim_create_autocmd({ "LspAttach", "DiagnosticChanged" }, {
  callback = function(event)
    if #vim.lsp.get_clients({ bufnr = event.buf, name = "isakit" }) > 0 then
      vim.lsp.buf_request(event.buf, "isakit/program", about(event.buf), function(_, program)
        if program and program.comment ~= "" and vim.api.nvim_buf_is_valid(event.buf) then
          vim.bo[event.buf].commentstring = program.comment .. " %s"
        end
      end)
    end
  end,
})

-- The debugger needs the plugin nvim-dap.
local has_dap, dap = pcall(require, "dap")
if has_dap then
  local function of_program(key)
    return function()
      local answers = vim.lsp.buf_request_sync(0, "isakit/program", about(0), 10000)
      for _, answer in pairs(answers or {}) do
        if answer.result then
          return answer.result[key]
        end
      end
      return key == "main" and vim.api.nvim_buf_get_name(0) or nil
    end
  end
  dap.adapters.isakit = { type = "executable", command = command[1], args = joined(vim.list_slice(command, 2), { "dap" }) }
  dap.configurations.isakit = {
    {
      type = "isakit",
      request = "launch",
      name = "Debug with isakit",
      program = of_program("main"),
      machine = of_program("option"),
      stopOnEntry = true,
    },
  }
end
