-- The options, from vim.g.tagseek and setup().
local M = {}

---@class tagseek.Config
---@field program? string
---@field autostart? boolean
---@field yield_to_others? boolean
---@field lsp_defaults? boolean
---@field settings? table the server's

---@type tagseek.Config
local given = {}
local this_file = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p")

---@param options tagseek.Config
function M.set(options)
  given = options
end

---@return tagseek.Config
function M.get()
  local defaults = { autostart = true, yield_to_others = true, lsp_defaults = false, settings = vim.empty_dict() }
  return vim.tbl_extend("force", defaults, vim.g.tagseek or {}, given)
end

--- The clone of tagseek's repository that holds this plugin, even if a plugin manager has linked to the plugin's files.
---@return string?
function M.checkout()
  local top = vim.fn.fnamemodify(vim.fn.resolve(this_file), ":h:h:h:h:h")
  return vim.fn.filereadable(top .. "/server/version.h") == 1 and top or nil
end

--- The server that was chosen, or else the one that the checkout built, or else that on PATH.
---@return string?
function M.program()
  local chosen, checkout = M.get().program, M.checkout()
  local names = chosen and { (chosen:gsub("^~", vim.env.HOME or "~")) }
    or checkout and { checkout .. "/build/tagseek", "tagseek" } or { "tagseek" }
  for _, name in ipairs(names) do
    if vim.fn.executable(name) == 1 then
      return vim.fn.exepath(name)
    end
  end
end

--- What to do when program() finds none.
---@return string
function M.advice()
  if M.get().program then
    return ("The program %s was not found. Correct `program` (:help tagseek-options)."):format(M.get().program)
  end
  return M.checkout() and "The server is not built yet. Run :Tagseek build."
    or "The tagseek program is not on PATH. Install it, or set `program` (:help tagseek-options)."
end

return M
