-- What users call. See :help tagseek.
local M = {}

---@param options? tagseek.Config
function M.setup(options)
  require("tagseek.config").set(options or {})
  require("tagseek.client").send_settings()
end

--- For a status line: what is being indexed, or "".
---@return string
function M.status()
  return require("tagseek.messages").progress()
end

--- For other pickers: the results for the current buffer's project. Nil, with a message, if there is no server.
---@param mode? tagseek.Mode
---@return tagseek.Source?
function M.source(mode)
  return require("tagseek.source").new(mode)
end

return M
