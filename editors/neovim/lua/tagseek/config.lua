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

M.install_advice = "The tagseek program was not found. Run `make` in the plugin's folder, or `sudo make install` in "
  .. "a clone of its repository, or set `program` (:help tagseek-options)."

---@param options tagseek.Config
function M.set(options)
  given = options
end

---@return tagseek.Config
function M.get()
  local defaults = { autostart = true, yield_to_others = true, lsp_defaults = false, settings = vim.empty_dict() }
  return vim.tbl_extend("force", defaults, vim.g.tagseek or {}, given)
end

--- The one that was chosen, or else that on PATH, or else one that was built beside the plugin.
---@return string?
function M.program()
  local beside = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h:h:h:h") .. "/build/tagseek"
  local chosen = M.get().program
  for _, name in ipairs(chosen and { (chosen:gsub("^~", vim.env.HOME or "~")) } or { "tagseek", beside }) do
    if vim.fn.executable(name) == 1 then
      return vim.fn.exepath(name)
    end
  end
end

return M
