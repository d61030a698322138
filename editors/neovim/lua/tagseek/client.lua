-- One server for each project, attached to every file in it.
local compat = require("tagseek.compat")
local config = require("tagseek.config")
local messages = require("tagseek.messages")

local M = {}

local PATIENCE = 10000

M.root_markers = { ".tagseek.json", ".git", ".hg", ".svn", ".jj" }

local shared_methods = {
  ["textDocument/definition"] = true,
  ["textDocument/declaration"] = true,
  ["textDocument/references"] = true,
  ["textDocument/documentHighlight"] = true,
  ["textDocument/documentSymbol"] = true,
  ["textDocument/hover"] = true,
  ["textDocument/completion"] = true,
  ["workspace/symbol"] = true,
}

---@type table<string, integer> by root, which is "" outside any project
local started = {}
local has_advised = false

---@param folder string
---@return string?
local function marked_root(folder)
  for _, marker in ipairs(M.root_markers) do
    if vim.fn.getftype(folder .. "/" .. marker) ~= "" then
      return folder
    end
  end
  local parent = vim.fn.fnamemodify(folder, ":h")
  return parent ~= folder and marked_root(parent) or nil
end

--- A file outside any project goes with the current folder. The home folder is nobody's project.
---@param buffer integer
---@return string
local function root_of(buffer)
  local name = vim.bo[buffer].buftype == "" and vim.api.nvim_buf_get_name(buffer) or ""
  local own = name:sub(1, 1) == "/" and marked_root(vim.fn.fnamemodify(name, ":h"))
  for _, root in ipairs({ own or "/", marked_root(vim.fn.getcwd()) or "/", vim.fn.getcwd() }) do
    if root ~= "/" and root ~= vim.env.HOME then
      return root
    end
  end
  return ""
end

--- Makes the client deny a feature in a buffer where another server has it.
---@param client tagseek.Client
local function yield_to_others(client)
  local own = client.supports_method
  client.supports_method = function(...)
    local method, where = select(type(...) == "table" and 2 or 1, ...)
    local buffer = type(where) == "table" and where.bufnr or tonumber(where) or 0
    buffer = buffer == 0 and vim.api.nvim_get_current_buf() or buffer
    for _, other in ipairs(shared_methods[method] and config.get().yield_to_others and compat.clients(buffer) or {}) do
      if other.name ~= client.name and compat.supports(other, method, buffer) then
        return false
      end
    end
    return own(...)
  end
end

local is_withholding = false

--- On attaching, Neovim gives K, 'omnifunc' and 'tagfunc' to the server, and has no option against that. Putting them
--- back would not do: they would then count as the user's own, and be denied to a server that attaches later.
local function withhold_defaults()
  local set_defaults = vim.lsp._set_defaults
  if set_defaults and not is_withholding then
    is_withholding = true
    vim.lsp._set_defaults = function(client, ...)
      if client.name ~= "tagseek" or config.get().lsp_defaults then
        return set_defaults(client, ...)
      end
    end
  end
end

--- Passes symbols on to Neovim's handler, or the user's, and corrects their columns: before 0.11 Neovim takes them for
--- bytes, and from then on it measures them in the current buffer, whatever file they are in.
local function list_symbols(failure, symbols, context, options)
  local columns = require("tagseek.places").byte_columns(require("tagseek.queries").symbol_hits(symbols or {}))
  if vim.fn.has("nvim-0.11") == 0 then
    for index, symbol in ipairs(symbols or {}) do
      symbol.location.range.start.character = columns[index]
    end
    return vim.lsp.handlers["workspace/symbol"](failure, symbols, context, options)
  end
  options = options or {}
  local function on_list(list)
    for index, item in ipairs(list.items) do
      item.col, item.end_lnum, item.end_col = columns[index] + 1, nil, nil
    end
    if options.on_list then
      options.on_list(list)
    elseif options.loclist then
      vim.fn.setloclist(0, {}, " ", list)
      vim.cmd("lopen")
    else
      vim.fn.setqflist({}, " ", list)
      vim.cmd("botright copen")
    end
  end
  return vim.lsp.handlers["workspace/symbol"](failure, symbols, context,
    vim.tbl_extend("force", options, { on_list = on_list }))
end

---@param root? string
---@return table config for vim.lsp
function M.describe(root)
  local capabilities = vim.lsp.protocol.make_client_capabilities()
  -- As most servers have it: older versions of Neovim send all of a buffer's servers the same columns.
  capabilities.general = vim.tbl_extend("force", capabilities.general or {}, { positionEncodings = { "utf-16" } })
  return {
    name = "tagseek",
    cmd = { config.program() or "tagseek", "--stdio" },
    root_dir = root,
    capabilities = capabilities,
    init_options = config.get().settings,
    settings = { tagseek = config.get().settings },
    handlers = vim.tbl_extend("error", messages.handlers, { ["workspace/symbol"] = list_symbols }),
    on_init = function(client)
      yield_to_others(client)
      withhold_defaults()
    end,
    on_exit = vim.schedule_wrap(function(status, signal, id)
      messages.set_progress(id, nil)
      messages.note(("stopped, with status %d and signal %d"):format(status, signal))
    end),
  }
end

---@param root string
---@return integer? id
local function start(root)
  for _, client in ipairs(compat.clients()) do
    started[root] = client.name == "tagseek" and client.config.root_dir == root and client.id or started[root]
  end
  local client = started[root] and vim.lsp.get_client_by_id(started[root])
  if (not client or compat.call(client, "is_stopped")) and config.program() then
    started[root] = compat.start(M.describe(root ~= "" and root or nil))
    messages.note(("started %s for %s"):format(config.program(), root ~= "" and root or "the open files"))
  end
  return config.program() and started[root]
end

---@param buffer integer
---@return integer? id
function M.attach(buffer)
  if not vim.api.nvim_buf_is_loaded(buffer) or vim.bo[buffer].buftype ~= "" then
    return nil
  end
  local is_file = vim.api.nvim_buf_get_name(buffer):sub(1, 1) == "/"
  local id = (is_file or marked_root(vim.fn.getcwd())) and start(root_of(buffer))
  if id and is_file then
    vim.lsp.buf_attach_client(buffer, id)
  elseif is_file and not has_advised then
    has_advised = true
    messages.tell(config.advice(), vim.log.levels.WARN)
  end
  return id
end

--- That of the current buffer, once it is ready; nil, with a message or an offer to build the server, if there
--- can be none.
---@return tagseek.Client?
function M.current()
  if not config.program() then
    require("tagseek.build").offer(M.restart)
    return nil
  end
  local buffer = vim.api.nvim_get_current_buf()
  local id = M.attach(buffer) or start(root_of(buffer))
  local client = id and vim.lsp.get_client_by_id(id)
  if client and vim.wait(PATIENCE, function()
    return client.initialized or compat.call(client, "is_stopped")
  end, 5) and client.initialized then
    return client
  end
  messages.tell("the server did not start; see :Tagseek log", vim.log.levels.ERROR)
end

--- The current buffer's URI, if it is a file's.
---@return string?
function M.current_uri()
  return vim.bo.buftype == "" and vim.api.nvim_buf_get_name(0):sub(1, 1) == "/" and vim.uri_from_bufnr(0) or nil
end

--- Tells the server that the user went to a result.
---@param client tagseek.Client
---@param result tagseek.Hit|tagseek.Item
function M.picked(client, result)
  compat.call(client, "notify", "tagseek/picked", { uri = result.uri, name = result.name })
end

--- `done` gets the result, or nil and a message.
---@param client tagseek.Client
---@param method string
---@param params table
---@param done fun(result: any, problem: string?)
---@return fun() cancel after which `done` is not called
function M.request(client, method, params, done)
  local wanted = true
  local sent, id = compat.call(client, "request", method, next(params) and params or vim.empty_dict(),
    function(failure, result)
      if wanted then
        wanted = false
        done(result, failure and failure.message)
      end
    end)
  if not sent then
    done(nil, "the server has stopped; see :Tagseek restart")
  end
  return function()
    if wanted and sent then
      compat.call(client, "cancel_request", id)
    end
    wanted = false
  end
end

---@return tagseek.Client[]
function M.all()
  return vim.tbl_filter(function(client)
    return client.name == "tagseek"
  end, compat.clients())
end

function M.send_settings()
  for _, client in ipairs(M.all()) do
    client.config.settings.tagseek = config.get().settings
    compat.call(client, "notify", "workspace/didChangeConfiguration", { settings = client.config.settings })
  end
end

function M.restart()
  for _, client in ipairs(M.all()) do
    compat.call(client, "stop")
  end
  vim.wait(PATIENCE, function()
    return #M.all() == 0
  end, 5)
  started = {}
  vim.tbl_map(M.attach, vim.api.nvim_list_bufs())
end

return M
