-- The calls that differ between versions of Neovim. Each uses the newest form that there is.
local M = {}

---@alias tagseek.Client table a vim.lsp.Client

---@param buffer? integer
---@return tagseek.Client[]
function M.clients(buffer)
  if vim.lsp.get_clients then
    return vim.lsp.get_clients({ bufnr = buffer })
  end
  return vim.tbl_values(buffer and vim.lsp.buf_get_clients(buffer) or vim.lsp.get_active_clients())
end

--- Calls one of a client's functions, which became methods in 0.11.
---@param client tagseek.Client
---@param name string
function M.call(client, name, ...)
  if vim.fn.has("nvim-0.11") == 1 then
    return client[name](client, ...)
  end
  return client[name](...)
end

--- Starts a client, and attaches it to nothing.
---@param config table
---@return integer? id
function M.start(config)
  if vim.fn.has("nvim-0.11") == 1 then
    return vim.lsp.start(config, { attach = false })
  end
  return vim.lsp.start_client(config)
end

---@param client tagseek.Client
---@param method string
---@param buffer integer
---@return boolean
function M.supports(client, method, buffer)
  return M.call(client, "supports_method", method, vim.fn.has("nvim-0.11") == 1 and buffer or { bufnr = buffer })
end

--- Runs a command in a terminal, in the current buffer.
---@param command string[]
---@param options table as for jobstart()
---@return integer job
function M.terminal(command, options)
  if vim.fn.has("nvim-0.11") == 1 then
    return vim.fn.jobstart(command, vim.tbl_extend("error", options, { term = true }))
  end
  return vim.fn.termopen(command, options)
end

---@return table<"start"|"ok"|"warn"|"error", fun(text: string)>
function M.health()
  local health, found = vim.health or require("health"), {}
  for _, name in ipairs({ "start", "ok", "warn", "error" }) do
    found[name] = health[name] or health["report_" .. name]
  end
  return found
end

return M
