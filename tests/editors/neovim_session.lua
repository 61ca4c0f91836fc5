-- What a user does with the open file. It prints what it saw, for check_neovim.py.
local function wait(what, condition)
  assert(vim.wait(60000, condition, 10), "gave up waiting for " .. what)
end

local function session()
  local seen = { lines = {} }
  wait("the comment", function() return vim.bo.commentstring ~= "" end)
  seen.comment = vim.bo.commentstring

  local errors = { severity = vim.diagnostic.severity.ERROR }
  vim.api.nvim_buf_set_lines(0, 0, 0, true, { "frob" })
  wait("a problem", function() return #vim.diagnostic.get(0, errors) > 0 end)
  seen.problems = vim.tbl_map(function(problem) return problem.lnum + 1 end, vim.diagnostic.get(0, errors))
  vim.cmd("silent undo")
  wait("no problem", function() return #vim.diagnostic.get(0, errors) == 0 end)

  local dap = require("dap")
  for _, move in ipairs({ dap.continue, dap.step_over, dap.step_back }) do
    local line
    dap.listeners.after.stackTrace.check = function(_, _, answer) line = answer.stackFrames[1].line end
    move()
    wait("a stop", function() return line and vim.fn.line(".") == line end)
    table.insert(seen.lines, line)
    if #seen.lines == 1 then
      dap.repl.execute(":input 1") -- for a program that reads at once
    end
  end
  dap.terminate()

  vim.cmd("normal! ^")
  wait("a colour", function() return #(vim.lsp.semantic_tokens.get_at_pos() or {}) > 0 end)
  vim.lsp.buf.hover()
  wait("the hover", function() return vim.b.lsp_floating_preview ~= nil end)
  seen.hover = table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(vim.b.lsp_floating_preview), 0, -1, true), "\n")
  io.stdout:write(vim.json.encode(seen))
end

local is_done, cause = pcall(session)
io.stderr:write(cause or "")
vim.cmd(is_done and "qall!" or "cquit!")
