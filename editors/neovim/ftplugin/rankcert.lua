-- Attaches the buffer to `rankcert lsp`, which all models share, and adds the commands that prove.

vim.bo.commentstring = "# %s"
vim.bo.comments = ":#"
vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"

---@type string
local program = vim.g.rankcert_path or "rankcert"
if vim.fn.executable(program) == 0 then
  vim.notify(program .. " is not on the path; install it, or set g:rankcert_path", vim.log.levels.WARN)
  return
end

---@type { name: string, cmd: string[], init_options: table }
local server = {
  name = "rankcert",
  cmd = { program, "lsp" },
  init_options = { proveOnSave = vim.g.rankcert_prove_on_save == true or vim.g.rankcert_prove_on_save == 1, flags = vim.g.rankcert_flags },
}
if vim.lsp.start then
  vim.lsp.start(server)
else
  -- Before Neovim 0.8.
  if not (vim.g.rankcert_client and vim.lsp.get_client_by_id(vim.g.rankcert_client)) then
    vim.g.rankcert_client = vim.lsp.start_client(server)
  end
  vim.lsp.buf_attach_client(0, vim.g.rankcert_client)
end

---@param name string
---@param command string
local function define(name, command)
  ---@param call { args: string }
  vim.api.nvim_buf_create_user_command(0, name, function(call)
    local arguments = vim.list_extend({ vim.uri_from_bufnr(0) }, vim.split(call.args, "%s+", { trimempty = true }))
    vim.lsp.buf_request(0, "workspace/executeCommand", { command = command, arguments = arguments }, function() end)
  end, { nargs = "*" })
end
define("RankcertProve", "rankcert.prove")
define("RankcertCancel", "rankcert.cancel")
