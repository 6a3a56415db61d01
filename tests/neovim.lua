-- Edits `m.live` in Neovim as a user would. `tests/cli/lsp.rs` writes the model and runs this.

---@param what string
---@param holds fun(): any
local function soon(what, holds)
  assert(vim.wait(60000, function() return holds() and true or false end, 10), "never seen: " .. what)
end

--- Puts the cursor on the first match of a pattern.
---@param pattern string
local function go_to(pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern, "c") > 0, pattern)
end

---@param pattern string
---@return string
local function highlight(pattern)
  go_to(pattern)
  return vim.fn.synIDattr(vim.fn.synID(vim.fn.line("."), vim.fn.col("."), 1), "name")
end

--- The text under each diagnostic, in order.
---@return string
local function marked()
  local words = vim.tbl_map(function(mark)
    return vim.fn.getline(mark.lnum + 1):sub(mark.col + 1, mark.end_col)
  end, vim.diagnostic.get(0))
  table.sort(words)
  return table.concat(words, "|")
end

---@param text string
---@return boolean
local function is_in_a_popup(text)
  return #vim.tbl_filter(function(window)
    local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false)
    return vim.api.nvim_win_get_config(window).relative ~= "" and table.concat(lines):find(text, 1, true) ~= nil
  end, vim.api.nvim_list_wins()) > 0
end

local function main()
  local shown, model = "", vim.api.nvim_get_current_buf()
  vim.lsp.handlers["window/showMessage"] = function(_, params) shown = params.message end
  vim.ui.select = function(actions, _, choose) choose(actions[1]) end
  assert(highlight("liveness") == "rankcertDeclaration" and highlight("∀") == "rankcertQuantifier")

  vim.fn.append(2, { "safety ∀ w. ¬dne(w)", "init ∃ w. ¬done(w) ∧ askd(w)" })
  soon("two errors", function() return marked() == "askd|dne" end)
  vim.cmd("silent 3,4delete")
  soon("no error", function() return marked() == "" end)

  go_to("asked")
  vim.lsp.buf.definition()
  soon("the declaration", function() return vim.fn.expand("%:t") == "system.live" and vim.fn.expand("<cword>") == "asked" end)
  vim.api.nvim_set_current_buf(model)
  go_to("weak")
  vim.lsp.buf.hover()
  soon("when work is enabled", function() return is_in_a_popup("asked(w) & !done(w)") end)
  go_to("done(h)")
  local completions = select(2, next(vim.lsp.buf_request_sync(0, "textDocument/completion", vim.lsp.util.make_position_params(0, "utf-16"), 60000)))
  assert(completions.result[1].label == "h")
  vim.lsp.buf.document_symbol()
  soon("the outline", function() return vim.inspect({ vim.fn.getqflist(), vim.fn.getloclist(0) }):find("finish") end)
  vim.cmd("cclose | lclose")

  vim.fn.append(2, "proof { invariant ¬asked(W) }")
  vim.cmd("RankcertProve --timeout 60")
  soon("a failed line", function() return marked():find("invariant ¬asked(W)", 1, true) end)
  assert(vim.diagnostic.get(0)[1].message:find("ask(worker0)", 1, true))
  vim.cmd("silent 3delete")
  vim.cmd("RankcertProve")
  soon("a proof", function() return shown:find("^proved") end)
  vim.lsp.buf.code_action()
  soon("the found ranking", function() return vim.fn.search("^  rank ", "w") > 0 end)
  vim.cmd("silent write")
end

local succeeded, why = pcall(main)
io.stdout:write(succeeded and "all seen" or why)
vim.cmd(succeeded and "qall!" or "cquit")
